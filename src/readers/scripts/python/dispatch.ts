import { isWithin } from '../../../gaps/budget.js';
import type { Gap } from '../../../gaps/gap.js';
import { collectingGaps } from '../../../gaps/notice.js';
import { isCommandWord } from '../../../spec/text.js';
import { Draft } from '../draft.js';
import type { Run } from '../evaluate/run.js';
import { ARGV, knownText } from '../evaluate/values.js';
import { isKnownText, once } from '../text.js';
import type { Modules } from './modules.js';
import { Instance } from './objects/instances.js';

/** No program has this command, so it shows what happens whichever one is given. */
const NO_COMMAND = 'no-such-command';
/** A word takes a few thousand steps in a small program, which this many keep within the budget. */
const MAX_WORDS = 200;
const WORDS = { doing: 'following the script', unit: 'subcommands' };
/** If the first so many words of a table lead to no parser of their own, the rest are not tried. */
const MAX_FRUITLESS_WORDS = 6;
const STEPS_FOR_A_WORD = 80_000;
/** A program that has shown no subcommand after this much work is taken to have none. */
const MAX_FRUITLESS_STEPS = { again: 60_000, total: 150_000 };
/** Where a command's object keeps the line that the program's help shows for it. */
const SUMMARIES = ['summary', 'short_help', 'help', 'description'];

type Parse = Run['parses'][number];

/** Each evaluation builds its own parsers, so they are recognised by their options. */
const signatureOf = ({ options, operands }: Draft): string =>
  JSON.stringify([options.map(({ names }) => names), operands.map(({ name }) => name)]);

/**
 * Finds the subcommands of a program that picks one by hand, as in `COMMANDS[args[0]]` or `if word == 'add'`.
 * The words that an argument is compared with or looked up among are noted, and the program is followed again with
 * each as its first argument. A word that leads to a parser of its own is a branch, with that parser's options.
 */
export class Dispatch {
  /** The words of each comparison or table. */
  private readonly tables = new Map<string, { words: string[]; areGuesses: boolean }>();
  /** How many options had been compared by hand when the program went on to the words that its parser left. */
  private comparedBeforeRest: number | undefined;

  /** By word, the name of the object that it has led to. */
  private readonly names = new Map<string, string | undefined>();
  /** Of the parsers that the first evaluation reached. Any other is a subcommand's, and ends the search for that. */
  private firstSignatures = new Set<string>();
  private readonly commonSignatures = once(() =>
    // No real line goes this way, so nothing is lost if it is cut short.
    collectingGaps([], () => this.follow(NO_COMMAND)).map(({ draft }) => signatureOf(draft)),
  );

  /** `start` evaluates the program from its first line. */
  constructor(
    private readonly modules: Modules,
    private readonly start: () => void,
  ) {
    const { run } = modules;
    modules.noteWords = (constants, areGuesses = false) => {
      if (run.parses.some(({ final }) => final)) this.comparedBeforeRest ??= run.compared.options.length;
      const words = constants.filter(isKnownText).filter(isCommandWord);
      if (words.length > 0 && modules.argv === ARGV) this.tables.set(words.join(' '), { words, areGuesses });
    };
  }

  /** To be called after the first evaluation, whose parsers get the subcommands. */
  addSubcommands(): void {
    const { run } = this.modules;
    const { handoff } = run;
    const hasOwn = run.parses.some(({ draft }) => draft.subcommands.size > 0);
    const compared = this.comparedBeforeRest ?? run.compared.options.length;
    const [parses, built] = [run.parses.splice(0), [...run.built]];
    this.firstSignatures = new Set(parses.map(({ draft }) => signatureOf(draft)));
    const found = hasOwn || this.tables.size === 0 ? new Map<string, Draft>() : this.explore();
    Object.assign(run, { onParse: undefined, firstArgument: undefined });
    this.modules.argv = ARGV;
    // What only a subcommand compares, builds or starts is not the program's.
    run.compared.options.length = compared;
    run.built.splice(0, Infinity, ...built);
    run.handoff = handoff;
    const theirs = new Set([...found.values()].map(signatureOf));
    if (found.size > 0) for (const signature of this.commonSignatures()) theirs.delete(signature);
    run.parses.splice(
      0,
      Infinity,
      ...withoutAfterthoughts(parses.filter(({ draft }) => !theirs.has(signatureOf(draft)))),
    );
    if (found.size === 0) return;
    if (run.parses.length === 0) run.parses.push({ draft: run.compared, certain: true, final: false });
    const { draft: top } = run.parses.find(({ certain, final }) => certain && final) ?? (run.parses.at(-1) as Parse);
    const drafts = [...found.values()];
    for (const [word, draft] of found) {
      const name = this.names.get(word);
      // An object whose name is none of the words is the application, which all of them share.
      const ownName = name !== undefined && found.has(name) ? name : undefined;
      top.branches.set(word, { draft, ownName, code: ownName ?? drafts.indexOf(draft), choosesCode: true });
    }
  }

  private explore(): Map<string, Draft> {
    const { run } = this.modules;
    const [found, tried] = [new Map<string, Draft>(), new Set<string>()];
    const giveUpAt = Math.min(run.spent + MAX_FRUITLESS_STEPS.again, MAX_FRUITLESS_STEPS.total);
    // The longest table is the likeliest to be that of the commands.
    for (const { words, areGuesses } of [...this.tables.values()].sort((a, b) => b.words.length - a.words.length)) {
      const fruitless = new Map<string, Draft>();
      const foundBefore = found.size;
      // A module or method `dry_run` is more often typed as `dry-run`.
      const spellings = areGuesses ? words.flatMap((word) => [word.replaceAll('_', '-'), word]) : words;
      for (const word of spellings) {
        if (tried.has(word) || (areGuesses && found.has(word.replaceAll('_', '-')))) continue;
        if (found.size === 0 && run.spent > giveUpAt) return found;
        if (found.size === foundBefore && fruitless.size >= MAX_FRUITLESS_WORDS) break;
        const gaps: Gap[] = [];
        const parses = collectingGaps(gaps, () =>
          isWithin(tried.add(word).size, MAX_WORDS, WORDS) && run.mayGoOn() ? this.follow(word) : [],
        );
        const draft = this.ownParser(parses);
        if (draft) found.set(word, draft);
        else fruitless.set(word, Object.assign(new Draft('comparisons'), { whole: false, gaps }));
      }
      if (found.size > foundBefore && !areGuesses) for (const [word, draft] of fruitless) found.set(word, draft);
    }
    return found;
  }

  /** The last of these that would not have parsed whichever the command. */
  private ownParser(parses: Parse[]): Draft | undefined {
    const common = parses.length > 0 ? [...this.commonSignatures()] : [];
    return parses
      .filter(({ draft }) => {
        const position = common.indexOf(signatureOf(draft));
        return position < 0 || !common.splice(position, 1);
      })
      .at(-1)?.draft;
  }

  /** From the object that is running the parser, if that is the command's. */
  private describe(draft: Draft, word: string): void {
    const commands = this.modules.run.receivers.filter((each) => each instanceof Instance && !each.model) as Instance[];
    const owner = commands.findLast((each) => each.get('name') === word) ?? commands.at(-1);
    if (!owner) return;
    this.names.set(word, knownText(owner.get('name')));
    draft.description = SUMMARIES.map((name) => knownText(owner.get(name))).find(Boolean) ?? draft.description;
    draft.hidden = owner.get('hide') === true || owner.get('hidden') === true;
  }

  /** The parses of the program when `word` is its first argument. */
  private follow(word: string): Parse[] {
    const { modules } = this;
    const { run } = modules;
    modules.argv = [modules.program, word, ARGV];
    run.firstArgument = word;
    run.onParse = (draft) => {
      this.describe(draft, word);
      return word !== NO_COMMAND && !this.firstSignatures.has(signatureOf(draft));
    };
    run.attempt(this.start, STEPS_FOR_A_WORD);
    return run.parses.splice(0);
  }
}

/** What a program parses after its command line, such as the lines of its own prompt, counts only if it is more. */
function withoutAfterthoughts(parses: Parse[]): Parse[] {
  const at = parses.findIndex(({ certain, final }) => certain && final);
  const size = parses[at]?.draft.size ?? 0;
  return parses.filter(({ draft }, position) => at < 0 || position <= at || draft.size > size);
}
