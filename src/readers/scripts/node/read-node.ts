import { noteGap } from '../../../gaps/notice.js';
import type { Host } from '../../../host/host.js';
import { type Account, isWhole } from '../../../spec/evidence.js';
import { accountsOf } from '../evaluate/outcome.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { helpSources, mentionsIn } from './help-sources.js';
import { declaredAccounts, parserLibraries } from './libraries.js';
import { Modules } from './modules.js';
import { dropParsersInDoubt, unfollowedArguments } from './unfollowed.js';

/** A bundle starts its program with one of its last calls. */
const LAST_CALLS = 3;

export function readNode(host: Host, script: ScriptSource, invokedAs = script.path, isSubcommand = false): CodeReading {
  const declared = declaredAccounts(host, script);
  if (declared.length > 0) return { accounts: declared, modules: [] };
  const read = (other: ScriptSource) => (isSubcommand ? [] : readNode(host, other, other.path, true).accounts);
  const modules = new Modules(host, invokedAs, parserLibraries({ host, path: script.path, read }));
  const { run } = modules;
  run.attempt(() => {
    modules.load(script);
    if (run.parses.length === 0) catchUp(modules);
  });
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

/** The call that starts the program may be among those put off, as in `var result = load(123)` at a bundle's end. */
function catchUp(modules: Modules): void {
  const { putOff, run } = modules;
  for (let calls = 0; calls < LAST_CALLS && run.parses.length === 0; ) {
    const call = putOff.pop();
    if (!call) return;
    if (!modules.isOwn(call.path)) continue;
    call.deferred.force();
    calls++;
  }
}
