import { isWithin } from '../../../gaps/budget.js';
import { noteGap } from '../../../gaps/notice.js';
import { findMain } from '../../../native/flow/main-function.js';
import type { Process } from '../../../native/program/process.js';
import {
  type Account,
  type Branch,
  type CommandEvidence,
  fromCode,
  type OptionEvidence,
} from '../../../spec/evidence.js';
import type { OptionSpec, ParserTraits } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { parseHelpText } from '../../text/help-text.js';
import { listSubcommands, readOutline } from '../../text/read-outline.js';
import type { CodeTarget } from '../code-target.js';
import { comparedWords, MIN_LISTED, NO_WORD, takenWords } from './compared-words.js';
import { hasTimeFor } from './effort.js';
import { Trials } from './trials.js';

export type ByHandCrate = keyof typeof TRAITS;

/** pico-args takes `--name=value` and clusters only with features that a program may lack. */
const PLAIN: ParserTraits = {
  ...GNU_TRAITS,
  abbreviations: false,
  clusters: false,
  attachedValue: false,
  longValue: 'separate',
};
const TRAITS = {
  argh: { ...PLAIN, afterSubcommand: false },
  'pico-args': PLAIN,
  lexopt: { ...GNU_TRAITS, abbreviations: false },
} satisfies Record<string, ParserTraits>;
/** How the crates say that an option's value is missing. */
const LACKS_VALUE = /No value provided|associated value|OptionWithoutAValue|missing argument/;
/** pico-args ends at the first required option that is missing, before it has looked for the later ones. */
const LACKS_OPTION = /'(-[\w-]+)[^']*' option must be set|MissingOption\(Keys\(\["(-[\w-]+)/;
const MAX_REQUIRED = 8;
/** It parses as a number, a name or a path. */
const ANY_VALUE = '1';
const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];
/** Few programs that parse by hand have more levels of subcommands. */
const MAX_DEPTH = 3;
const NESTING = { doing: 'reading subcommands', unit: 'levels' };
const NO_MORE = { options: [], subcommands: [] };

/**
 * Reads a program whose crate is given no description of its command line, and only hands it one word after another.
 * Undefined if evaluation does not get to the parser.
 */
export function readByTrial(target: CodeTarget, process: Process, crate: ByHandCrate): Account | undefined {
  const main = findMain(process);
  if (main === undefined) return undefined;
  const trials = new Trials(process, main, target.name.whole);
  const root = new CommandTrials(trials, crate, []);
  const command = root.read('');
  if (command.options.length + command.branches.length === 0) return undefined;
  // Without its help or its refusal, this may be a first look at the words that comes before the parser.
  const hasHelp = command.options.some(({ description }) => description);
  const isParser = hasHelp || root.refusesByName();
  if (!isParser)
    noteGap({
      cause: 'parser-not-followed',
      text: `it parses its arguments with ${crate}, which was followed in part`,
    });
  // That mark leaves the question of its parser open, so that a table of options is still looked for.
  const options = command.options.map(
    (each): OptionEvidence => (isParser ? each : { ...each, needsDocumenting: 'option' }),
  );
  // argh writes its help from what it parses with, but for a few hidden options.
  const origin = `${crate} in ${process.program.realPath}`;
  return {
    ...command,
    options,
    ...fromCode(origin, crate === 'argh'),
    traits: TRAITS[crate],
    ...(hasHelp && { writesHelp: true }),
  };
}

type Command = CommandEvidence & { branches: Branch[] };

/** The trials of the command that some words lead to. */
class CommandTrials {
  /** Options with their values, which end each line. */
  private readonly required = new Map<string, string[]>();

  constructor(
    private readonly trials: Trials,
    private readonly crate: ByHandCrate,
    private readonly path: readonly string[],
  ) {}

  /** One trial of `--help` tells more than hundreds of others, if the command has a help of its own. */
  read(parentHelp: string): Command {
    const { trials, path } = this;
    const help = trials.helpFor(path);
    const subject = { names: [trials.name], path, format: 'help' } as const;
    const blocks = help === parentHelp ? [] : parseHelpText(help);
    const { options, operands } = readOutline(blocks, subject);
    this.findRequired();
    const hasHelp = options.some(({ description }) => description);
    const listed = hasHelp ? listSubcommands(blocks, subject) : this.comparedOperands().map((name) => ({ name }));
    const branches = (listed.length > 0 && isWithin(path.length + 1, MAX_DEPTH, NESTING) ? listed : []).map(
      ({ name, ...described }): Branch => {
        const own = name === 'help' ? NO_MORE : new CommandTrials(trials, this.crate, [...path, name]).read(help);
        return { ...described, ...own, word: name, choosesCode: hasHelp };
      },
    );
    const all = hasHelp ? options.map((option) => this.withArgument(option)) : this.comparedOptions();
    return { options: all.map((option) => this.withValues(option)), operands, subcommands: [], branches };
  }

  refusesByName(): boolean {
    return this.trials.outcomeOf(this.line([`--${NO_WORD}`])).output.includes(NO_WORD);
  }

  private comparedOptions(): OptionSpec[] {
    const longs = this.comparedAfter([], '--');
    const names = [...new Set([...this.shortNames(), ...longs, ...this.required.keys()])];
    const withValue = names.filter((name) => this.lacksValue(name));
    // pico-args compares all words anyway, but a program that tells of one missing value would tell of the others.
    const isSwitch = (name: string): boolean =>
      this.crate === 'pico-args' ? withValue.length > 0 : this.leavesNextWord(name, longs);
    return names.map((name): OptionSpec => {
      const argument = withValue.includes(name) ? 'required' : isSwitch(name) && 'none';
      return { names: [name], ...(argument && { argument }), source: this.crate };
    });
  }

  /** argh's list of options does not show which take a value. */
  private withArgument(option: OptionSpec): OptionSpec {
    const takesValue = option.argument === 'none' && this.lacksValue(option.names[0] as string);
    return takesValue ? { ...option, argument: 'required' } : option;
  }

  private withValues(option: OptionSpec): OptionSpec {
    const isOpen = option.argument === 'required' && !option.values && !option.valueKind;
    const values = isOpen ? this.valuesOf(option.names[0] as string) : [];
    return values.length > 0 ? { ...option, values } : option;
  }

  /** Each crate quotes a value that it could not parse. */
  private valuesOf(name: string): string[] {
    const takes = (value: string): boolean => {
      const { output } = this.trials.outcomeOf(this.line([name, value]));
      return !output.includes(`'${value}'`) && !output.includes(`"${value}"`);
    };
    if (takes(NO_WORD) || takes(ANY_VALUE) || !hasTimeFor('trying the values of its options')) return [];
    return takenWords(
      this.trials.attemptAt((word) => this.line([name, word])),
      takes,
    );
  }

  private findRequired(): void {
    for (let count = 0; count < MAX_REQUIRED; count++) {
      const [, shown, debugged] = LACKS_OPTION.exec(this.trials.outcomeOf(this.line([])).output) ?? [];
      const name = shown ?? debugged;
      if (!name || this.required.has(name)) return;
      this.required.set(name, [name, this.valuesOf(name)[0] ?? ANY_VALUE]);
    }
  }

  private line(words: readonly string[]): string[] {
    return [...this.path, ...words, ...this.requiredBeside(words)];
  }

  private requiredBeside(words: readonly string[]): string[] {
    return [...this.required].flatMap(([name, given]) => (words.includes(name) ? [] : given));
  }

  private comparedAfter(words: readonly string[], prefix: string, lengths?: number[]): string[] {
    return comparedWords(
      this.trials.attemptAt((word) => this.line([...words, word])),
      prefix,
      lengths,
    );
  }

  private comparedOperands(): string[] {
    const words = this.comparedAfter([], '');
    return words.length >= MIN_LISTED ? words : [];
  }

  /** lexopt hands over a character, which is looked up in a jump table. Those that are refused all take one course. */
  private shortNames(): string[] {
    if (this.crate !== 'lexopt') return this.comparedAfter([], '-', [1]);
    const courses = LETTERS.map((letter) => this.trials.outcomeOf(this.line([`-${letter}`])).course);
    const isRefusal = (course: number): boolean =>
      2 * courses.filter((each) => each === course).length > courses.length;
    if (!courses.some(isRefusal)) return [];
    return LETTERS.flatMap((letter, index) => (isRefusal(courses[index] as number) ? [] : `-${letter}`));
  }

  private lacksValue(name: string): boolean {
    return LACKS_VALUE.test(this.trials.outcomeOf([...this.path, ...this.requiredBeside([name]), name]).output);
  }

  /** Whether the word after an option is still compared with the names of options. */
  private leavesNextWord(name: string, longs: readonly string[]): boolean {
    const other = longs.find((each) => each !== name);
    return other !== undefined && this.comparedAfter([name], '--', [other.length - 2]).includes(other);
  }
}
