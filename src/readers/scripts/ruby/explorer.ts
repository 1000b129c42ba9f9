import { Budget } from '../../../gaps/budget.js';
import type { Gap } from '../../../gaps/gap.js';
import { collectingGaps } from '../../../gaps/notice.js';
import type { Account } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import { Draft } from '../draft.js';
import { Mentions } from '../mentions.js';
import type { Handoff } from '../model.js';
import { endOptionsAtFirstOperand } from '../operands.js';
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
/** More words in one comparison are a list of all commands, and do not lead to the same code. */
const MAX_WORDS_OF_ONE_ARM = 3;

/**
 * Finds the subcommands that a program tells apart by hand. The first run shows which words its first operand is
 * compared with. The program is then evaluated once for each, on a line that starts with that word.
 */
export class Explorer {
  private readonly budget = new Budget(STEPS.allSubcommands, { doing: 'reading the options of its subcommands' });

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
    const commands = [...new Set(operandWords.flat())].filter((word) => !outer.has(word));
    const known = new Set([...outer, ...operandWords.flat()]);
    // Options that are parsed only when the operand is no subcommand are not those of the subcommands.
    for (const { draft } of run.parsings.slice(atOperand.parses))
      draft.traits = { ...draft.traits, afterSubcommand: false };
    const stepsToOperand = budget - atOperand.stepsLeft;
    // Further down, many such words are mere values, and must not use up the steps of the subcommands that follow.
    const isAffordable = run.words.length === 0 || stepsToOperand * commands.length <= STEPS.nested;
    for (const word of commands) {
      const words = [...run.words, word];
      const arm = operandWords.find(
        (group) => group.length > 1 && group.length <= MAX_WORDS_OF_ONE_ARM && group.includes(word),
      );
      // The word on the line may turn out to be an alias of another in its arm.
      const isUnread = isAffordable && commands.length > 1 && !this.focus.wants(words, arm);
      const draft =
        isAffordable && !isUnread
          ? this.readSubcommand(words, stepsToOperand, atOperand.parses, known)
          : Object.assign(unknownCommand(), { isUnread });
      parent.branches.set(word, { draft, code: arm?.toSorted().join(' '), choosesCode: true });
    }
    if (run.words.length === 0 && run.parsings.length === 0) parent.defaultCommand = this.readDefault(stepsToOperand);
  }

  /** The parser that gets a line which starts with an option, and not with a subcommand. */
  private readDefault(stepsToOperand: number): Draft | undefined {
    // Most programs have none, and go on to other work until the steps run out.
    const { parsings } = collectingGaps([], () => this.evaluate([SOME_OPTION], stepsToOperand + STEPS.subcommand));
    return merged(parsesOf(parsings.filter(({ firstWord }) => firstWord === SOME_OPTION)));
  }

  private readSubcommand(
    words: string[],
    stepsToOperand: number,
    outerParses: number,
    outer: ReadonlySet<string>,
  ): Draft {
    const budget = stepsToOperand + STEPS.subcommand;
    if (!this.budget.spend(STEPS.start)) return unknownCommand();
    const gaps: Gap[] = [];
    const run = collectingGaps(gaps, () => this.evaluate(words, budget));
    this.budget.left -= budget - run.stepsLeft;
    const compared = run.byHand.toDraft(new Mentions(''));
    for (const option of compared.options) option.names = option.names.filter((name) => !outer.has(name));
    const draft = merged(parsesOf(run.parsings.slice(outerParses))) ?? Object.assign(unknownCommand(), { gaps });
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
  if (main && parses.every(({ endsAtOperand }) => endsAtOperand)) endOptionsAtFirstOperand(main);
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
