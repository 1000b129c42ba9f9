export type ArgumentKind = 'none' | 'required' | 'optional';

/** Spellings of one option that agree on their argument. Those that differ in it are separate entries. */
export interface OptionSpec {
  names: string[];
  /** Absent when unknown. */
  argument?: ArgumentKind;
  argumentName?: string;
  /** The argument of a long spelling needs a word of its own: the program does not take `--name=value`. */
  separate?: true;
  description?: string;
  values?: string[];
  /** Reported, but not offered on TAB. */
  hidden?: boolean;
  /** The parser or kind of text that the names came from, such as `getopt_long`, `argparse` or `man`. */
  source: string;
}

/** A word of the line that is no option. */
export interface OperandSpec {
  name?: string;
  /** `subcommand` says that the parser takes nothing else in this place. */
  kind?: 'subcommand';
}

export interface CommandSpec {
  options: OptionSpec[];
  /** In the order of the line. Absent when unknown. */
  operands?: OperandSpec[];
  subcommands: SubcommandSpec[];
}

export interface SubcommandSpec extends CommandSpec {
  name: string;
  description?: string;
}

/**
 * How far a finding is trusted, best first:
 * - `table`: all that a parser was given, so no lower rank may add a name.
 * - `code`: read from code, but perhaps not whole (a chain of comparisons, a hand-written loop).
 * - `help`: usage text inside the program.
 * - `man`: a manual page.
 */
export const RANKS = ['table', 'code', 'help', 'man'] as const;
export type Rank = (typeof RANKS)[number];

/** What one reader found in one place. */
export interface Finding extends CommandSpec {
  rank: Rank;
  /** Where, in words for people: `getopt_long at 0x4d21 in /usr/bin/ls`. */
  origin: string;
}
