import { isThorough } from '../../../gaps/effort.js';
import type { Gap } from '../../../gaps/gap.js';
import { collectingGaps, noteGap } from '../../../gaps/notice.js';
import type { Host } from '../../../host/host.js';
import { type Account, type CommandEvidence, isWhole } from '../../../spec/evidence.js';
import { gapsIn } from '../../../spec/warning.js';
import { accountsOf } from '../evaluate/outcome.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { once } from '../text.js';
import { copyValues } from './checks.js';
import { helpSources, mentionsIn } from './help-sources.js';
import { declaredAccounts, parserLibraries } from './libraries.js';
import { Modules } from './modules.js';
import { lookAgain } from './second-looks.js';
import { dropParsersInDoubt, unfollowedArguments } from './unfollowed.js';

/** How many times the steps a detour gets in a second evaluation, since one that was given up may hold the parser. */
const PATIENT_SCALE = 10;
const IMPATIENT: Gap = { cause: 'cut-short', text: 'some calls were followed only for a short way', lacks: 'details' };

interface Evaluation {
  reading: CodeReading;
  gaps: Gap[];
  /** Names are missing, and longer detours may find them. */
  mayGain: boolean;
}

export function readNode(host: Host, script: ScriptSource, invokedAs = script.path, isSubcommand = false): CodeReading {
  const declared = declaredAccounts(host, script);
  if (declared.length > 0) return { accounts: declared, modules: [] };
  const read = (other: ScriptSource) => (isSubcommand ? [] : readNode(host, other, other.path, true).accounts);
  const evaluate = (scale: number): Evaluation => {
    const modules = new Modules(host, invokedAs, parserLibraries({ host, path: script.path, read }), scale);
    return follow(modules, script);
  };
  let best = evaluate(1);
  if (best.mayGain && !isThorough()) best.gaps.push(IMPATIENT);
  else if (best.mayGain) {
    const second = evaluate(PATIENT_SCALE);
    if (countNames(second.reading.accounts) > countNames(best.reading.accounts)) best = second;
  }
  for (const gap of best.gaps) noteGap(gap);
  return best.reading;
}

function countNames(commands: readonly CommandEvidence[]): number {
  return commands.reduce(
    (sum, { options, subcommands, branches = [] }) =>
      sum + 1 + options.length + countNames([...subcommands, ...branches]),
    0,
  );
}

function follow(modules: Modules, script: ScriptSource): Evaluation {
  const { run, checks } = modules;
  const noted: Gap[] = [];
  const evaluation = once((): Evaluation => {
    const gaps = [...noted];
    const reading = collectingGaps(gaps, () => conclude(modules, script));
    const all = [...gaps, ...reading.accounts.flatMap((account) => gapsIn(account))];
    return { reading, gaps, mayGain: run.hasCutDetour && all.some(({ cause }) => cause !== 'cut-short') };
  });
  checks.onLastParse = evaluation;
  collectingGaps(noted, () =>
    run.attempt(() => {
      modules.load(script);
      if (run.parses.length === 0) lookAgain(modules);
    }),
  );
  const { reading, gaps } = evaluation();
  for (const checked of checks.settle() ? collectingGaps([], () => accountsOf(run, script.path)) : []) {
    const account = reading.accounts.find(({ origin }) => origin === checked.origin);
    if (account) copyValues(checked, account);
  }
  if (checks.isCutShort && !isThorough()) gaps.push(IMPATIENT);
  return evaluation();
}

function conclude(modules: Modules, script: ScriptSource): CodeReading {
  const { run } = modules;
  modules.comparisons.settle(run);
  const doubt = dropParsersInDoubt(modules);
  const accounts = accountsOf(run, script.path);
  const asksHelp = ({ options }: Account): boolean => options.some(({ needsDocumenting }) => needsDocumenting);
  const isComplete = accounts.some((account) => isWhole(account) && !asksHelp(account));
  const texts = isComplete ? [] : helpSources(modules, script);
  const gap = doubt ?? (isComplete ? undefined : unfollowedArguments(modules, accounts, [script, ...texts]));
  if (gap) noteGap(gap);
  const withMentions = (account: Account): Account =>
    asksHelp(account) ? { ...account, mentions: mentionsIn([script, ...texts]) } : account;
  return {
    accounts: accounts.map(withMentions),
    modules: texts,
    handoff: run.parses.length > 0 ? undefined : run.handoff,
  };
}
