import type { Gap } from '../gaps/gap.js';
import type { CommandSpec, Coverage, OptionSpec, ParserTraits, SubcommandSpec } from './model.js';

/** Where an account came from, most trusted first. `remarks` are a script's comments and the names of its variables. */
export const BASES = ['code', 'help', 'remarks', 'man'] as const;
export type Basis = (typeof BASES)[number];

/** An option, with the questions that its reader leaves to the program's documentation. */
export interface OptionEvidence extends OptionSpec {
  /**
   * For a parser that does not say what is hidden, the part that is offered only if the documentation shows it:
   * - `option`: all of it, since a comparison may as well be for something internal or obsolete.
   * - `spellings`: second spellings, such as `--by_file` beside `--by-file`.
   * - `negation`: this `--no-` form, which a library adds to flags whether it is of use or not.
   * - `names`: as `option`, and also each of its other long names where the documentation shows one.
   * - `mention`: all of it, even where there is no documentation.
   */
  needsDocumenting?: 'option' | 'spellings' | 'negation' | 'names' | 'mention';
  /** The code holds the name without dashes, and users may be meant to write one or two. */
  dashesOpen?: true;
  /** Its values, or its being a number, are only what the code was seen to do. The documentation may show more. */
  valuesOpen?: true;
}

/** What is known of the argument of the option that has these names. */
export type ArgumentEvidence = Partial<OptionEvidence> & Pick<OptionSpec, 'names'>;

export interface CommandEvidence extends CommandSpec {
  options: OptionEvidence[];
  /** Those of its parser. They hold for its subcommands too; a subcommand or an option may override any of them. */
  traits?: ParserTraits;
  subcommands: SubcommandEvidence[];
  /** Words that the program's own code looks for where a subcommand would stand. reconcile/ decides if they are any. */
  branches?: Branch[];
}

/** With this word as the first operand, some code runs. The options and subcommands are those that it reaches. */
export interface Branch extends Omit<SubcommandEvidence, 'name'> {
  word: string;
  /** Equal for words that lead to the very same code, such as the patterns of one `case` arm. Absent when unknown. */
  code?: string | number;
  /** What that code calls itself, if it shows. */
  ownName?: string;
  /** The word was seen to choose what runs, as in a table of handlers, and not only to be compared. */
  choosesCode?: boolean;
}

/** One that has options and states no `coverage` has its parent's. */
export type SubcommandEvidence = Omit<SubcommandSpec, keyof CommandSpec> & CommandEvidence;

/** What one reader found in one place. */
export interface Account extends CommandEvidence {
  basis: Basis;
  /** The reader's claim, which a gap overrules. After a `whole` account, no partial one adds a name. */
  coverage: Coverage;
  /** Where, in words for people: `getopt_long at 0x4d21 in /usr/bin/ls`. */
  origin: string;
  /** Set if the file's code and strings are those of this runtime, which carries the program in a form that is not read. */
  runtime?: string;
  /** Its parser, which was not followed in full, writes the help at run time. A text in the file is something else's. */
  writesHelp?: true;
  /** The words with dashes that the program's texts hold anywhere outside its parser. */
  mentions?: ReadonlySet<string>;
  /** Gaps that stand only if no other account gives the options, such as those of a search that may have had nothing to find. */
  doubts?: Gap[];
  /** What the code does with the arguments of options that other accounts hold. */
  argumentUses?: ArgumentEvidence[];
  /** By subcommand, the names of the options that it takes, where one table holds the options of all. */
  optionsByCommand?: ReadonlyMap<string, readonly string[]>;
}

/** The members of an account that only reconcile/ reads. They reach no `CommandSpec` and no `Finding`. */
export const FOR_RECONCILE = [
  'doubts',
  'argumentUses',
  'optionsByCommand',
  'basis',
  'mentions',
  'runtime',
  'writesHelp',
] as const satisfies (keyof Account)[];

/**
 * What a costly reader can be asked for:
 * - `anything`: no name is known yet.
 * - `parser`: no options are known, but for words that the program compares by hand.
 * - `subcommands`: none are known.
 * - `program`: so few names are known that the file may only start the real program.
 */
export type Question = 'anything' | 'parser' | 'subcommands' | 'program';

/** Another program that is given the arguments, with all that was found out about it. */
export type Handover = { origin: string; evidence: Evidence[] } & (
  | { role: 'stand-in' }
  | { role: 'wrapped' /** What the wrapper puts before the user's arguments. */; words: string[] }
  | { role: 'subcommand'; name: string }
);

/** What readers return. None of them changes what another has made. */
export type Evidence = Account | Handover;

export function isAccount(evidence: Evidence): evidence is Account {
  return 'basis' in evidence;
}

/** The members that say that an account was read from code. */
export function fromCode(origin: string, isWhole = false): Pick<Account, 'basis' | 'coverage' | 'origin'> {
  return { basis: 'code', coverage: isWhole ? 'whole' : 'partial', origin };
}

/** No text is known to list everything. */
export function fromText(basis: Basis, origin: string): Pick<Account, 'basis' | 'coverage' | 'origin'> {
  return { basis, coverage: 'partial', origin };
}

export function isWhole({ coverage }: CommandSpec): boolean {
  return coverage === 'whole';
}

export function isEmpty({ options, subcommands }: CommandSpec): boolean {
  return options.length + subcommands.length === 0;
}
