import { type Account, fromCode } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import { Draft } from '../draft.js';
import { Mentions } from '../mentions.js';
import type { Handoff } from '../model.js';
import type { Sources } from './loading/sources.js';
import { type Parse, RubyRun } from './ruby-run.js';

const STEPS = {
  /** For the first run. It gets one more for each character of the script, so that a long table is read to its end. */
  program: 150_000,
  /** What a subcommand's run gets once it has reached the operand. */
  subcommand: 25_000,
  /** For getting to the operand in the runs for all the subcommands of one subcommand. */
  nested: 50_000,
  allSubcommands: 600_000,
  /** What starting a run costs. */
  start: 300,
};
/** An option that no program looks for by hand. */
const SOME_OPTION = '--some-option';
/** `tool remote add` is two deep. */
const MAX_DEPTH = 2;
/** A word that is no longer than this, and abbreviates another that leads to the same code, is its alias. */
const MAX_ALIAS_LENGTH = 3;

/**
 * Finds the subcommands that a program tells apart by hand. The first run shows which words its first operand is
 * compared with. The program is then evaluated once for each, on a line that starts with that word.
 */
export class Explorer {
  private stepsLeft = STEPS.allSubcommands;
  private limit: string | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly focus: Focus,
  ) {}

  read(): { accounts: Account[]; handoff: Handoff | undefined } {
    const budget = STEPS.program + this.sources.script.text.length;
    const run = this.evaluate([], budget);
    const mentions = this.mentions();
    const parses = parsesOf(run.parsings);
    const parser = merged(parses) ?? largest(run.built);
    const compared = run.byHand.toDraft(mentions);
    const declared = namesIn(parser);
    for (const option of compared.options) option.names = option.names.filter((name) => !declared.has(name));
    const isExact = parses.length > 0 && parses.every(({ isOfArgv }) => isOfArgv) && compared.size === 0;
    if (!parser?.subcommands.size) this.addSubcommands(parser ?? compared, run, budget, namesIn(compared));
    const { path } = this.sources.script;
    const accounts = [
      ...(parser?.toAccounts(path, isExact) ?? []),
      ...compared.toAccounts(path, false).map((account) => ({ ...account, mentions: mentions.beyond(1) })),
    ];
    const limit = run.limit ?? this.limit;
    if (limit && accounts.length === 0) accounts.push({ ...fromCode(path), options: [], subcommands: [] });
    if (limit && accounts[0]) accounts[0].limit ??= limit;
    return { accounts, handoff: parses.length > 0 ? undefined : run.handoff };
  }

  private evaluate(words: string[], steps: number): RubyRun {
    const run = new RubyRun(this.sources, words, steps);
    run.start();
    return run;
  }

  private mentions(): Mentions {
    return new Mentions([...this.sources.loaded].map(({ text }) => text).join('\n'));
  }

  /** `outer` holds the options and subcommands that have been found further up, which a later run meets again. */
  private addSubcommands(parent: Draft, run: RubyRun, budget: number, outer: ReadonlySet<string>): void {
    const { atOperand, operandWords } = run.byHand;
    if (!atOperand || run.words.length >= MAX_DEPTH) return;
    const commands = [...withAliases(operandWords)].filter(([name]) => !outer.has(name));
    const known = new Set([...outer, ...operandWords.flat()]);
    // Options that are parsed only when the operand is no subcommand are not those of the subcommands.
    for (const { draft } of run.parsings.slice(atOperand.parses))
      draft.traits = { ...draft.traits, afterSubcommand: false };
    const stepsToOperand = budget - atOperand.stepsLeft;
    // Further down, many such words are mere values, and must not use up the steps of the subcommands that follow.
    const isAffordable = run.words.length === 0 || stepsToOperand * commands.length <= STEPS.nested;
    const drafts = commands.map(([name, aliases]) => {
      const words = [...run.words, name];
      const isUnread = isAffordable && commands.length > 1 && !this.focus.wants(words, aliases);
      const draft =
        isAffordable && !isUnread
          ? this.readSubcommand(words, stepsToOperand, atOperand.parses, known)
          : Object.assign(unknownCommand(), { isUnread });
      draft.aliases.push(...aliases);
      return [name, draft] as const;
    });
    // One word that is singled out, such as `help`, is no subcommand unless it has options of its own.
    const shared = namesIn(parent);
    if (drafts.length < 2 && drafts.every(([, draft]) => [...namesIn(draft)].every((name) => shared.has(name)))) return;
    for (const [name, draft] of drafts) parent.attach(name, draft);
    if (run.words.length === 0 && run.parsings.length === 0) parent.defaultCommand = this.readDefault(stepsToOperand);
  }

  /** The parser that gets a line which starts with an option, and not with a subcommand. */
  private readDefault(stepsToOperand: number): Draft | undefined {
    const { parsings } = this.evaluate([SOME_OPTION], stepsToOperand + STEPS.subcommand);
    return merged(parsesOf(parsings.filter(({ firstWord }) => firstWord === SOME_OPTION)));
  }

  private readSubcommand(
    words: string[],
    stepsToOperand: number,
    outerParses: number,
    outer: ReadonlySet<string>,
  ): Draft {
    const budget = stepsToOperand + STEPS.subcommand;
    if (this.stepsLeft < budget) {
      this.limit = `the options of some subcommands were not read within ${STEPS.allSubcommands} steps`;
      return unknownCommand();
    }
    const run = this.evaluate(words, budget);
    this.stepsLeft -= STEPS.start + budget - run.stepsLeft;
    const compared = run.byHand.toDraft(new Mentions(''));
    for (const option of compared.options) option.names = option.names.filter((name) => !outer.has(name));
    const draft = merged(parsesOf(run.parsings.slice(outerParses))) ?? unknownCommand();
    if (compared.size > 0) draft.included.push(Object.assign(compared, { whole: false }));
    if (draft.subcommands.size === 0)
      this.addSubcommands(draft, run, budget, new Set([...outer, ...namesIn(compared)]));
    return draft;
  }
}

function unknownCommand(): Draft {
  return Object.assign(new Draft('comparisons'), { whole: false });
}

/** The parses that are known to be of the command line, or else all that may be. */
function parsesOf(all: Parse[]): Parse[] {
  const useful = all.filter(({ draft }) => draft.size > 0);
  return useful.some(({ isOfArgv }) => isOfArgv) ? useful.filter(({ isOfArgv }) => isOfArgv) : useful;
}

/** A program may parse in stages, so it has the options of each parser. */
function merged(parses: Parse[]): Draft | undefined {
  const drafts = [...new Set(parses.map(({ draft }) => draft))];
  const main = largest(drafts);
  main?.included.push(...drafts.filter((draft) => draft !== main));
  return main;
}

function largest(drafts: Draft[]): Draft | undefined {
  return drafts.map((draft) => [draft.size, draft] as const).sort(([a], [b]) => b - a)[0]?.[1];
}

/** The names of the options of a command and of its subcommands. */
function namesIn(draft: Draft | undefined): Set<string> {
  const drafts = new Set(draft ? [draft] : []);
  for (const { included, subcommands } of drafts)
    for (const other of [...included, ...subcommands.values()]) drafts.add(other);
  return new Set([...drafts].flatMap(({ options }) => options.flatMap(({ names }) => names)));
}

/** Each subcommand with its aliases: `when 'list', 'ls'` is one. */
function withAliases(groups: string[][]): Map<string, string[]> {
  const commands = new Map(groups.flat().map((word) => [word, [] as string[]]));
  for (const group of groups.filter(({ length }) => length <= 3)) {
    const [name = '', ...others] = group.toSorted((a, b) => b.length - a.length);
    for (const word of others) {
      const abbreviates =
        word.length <= MAX_ALIAS_LENGTH &&
        word.length < name.length &&
        new RegExp(`^${[...word].join('.*')}`).test(name);
      if (abbreviates && commands.has(name) && commands.delete(word)) commands.get(name)?.push(word);
    }
  }
  return commands;
}
