import type { Gap } from '../gaps/gap.js';
import type { LiveSource, Locator } from './live-sources.js';

export type ArgumentKind = 'none' | 'required' | 'optional';

/** What a value names. `number` and `word` say that it is no file; `subcommand` is for operands alone. */
export type ValueKind =
  'file' | 'directory' | 'user' | 'group' | 'host' | 'pid' | 'signal' | 'number' | 'word' | 'subcommand';

export interface ValueCount {
  min: number;
  /** Absent when there is no limit. */
  max?: number;
}

/** What an option's argument or an operand can be. Each member is absent when unknown. */
export interface ValueSpec {
  values?: string[];
  /** By value. */
  valueDescriptions?: Record<string, string>;
  valueKind?: ValueKind;
  /** How many words it takes, if that is not one. */
  valueCount?: ValueCount;
  /** One word holds a list of values, with this between them. */
  separator?: string;
  /** Where its names are read from at each TAB. The names themselves are never kept here. */
  live?: LiveSource[];
  /** It is a file whose name ends in one of these. They have no leading dot: `yaml`, `tar.gz`. */
  extensions?: string[];
}

/** The forms that an option's parser takes. Each member is absent when unknown. */
export interface ParserTraits {
  /** `-xv` means `-x -v`. */
  clusters?: boolean;
  /** `-oFILE` means `-o FILE`. */
  attachedValue?: boolean;
  /** `joined` takes only `--name=value`, and `separate` only `--name value`. */
  longValue?: 'joined' | 'separate' | 'either';
  /** An optional argument may be the next word, unless that starts with a dash. */
  optionalFromNextWord?: boolean;
  /** `--verb` means `--verbose`, if nothing else starts so. */
  abbreviations?: boolean;
  /** `-name` means `--name`. */
  eitherDashes?: boolean;
  /** The option also works after the name of a subcommand. */
  afterSubcommand?: boolean;
  /** `-3` is an operand. */
  negativeOperands?: boolean;
}

/** Spellings of one option that agree on their argument. Those that differ in it are separate entries. */
export interface OptionSpec extends ValueSpec {
  names: string[];
  /** Absent when unknown. */
  argument?: ArgumentKind;
  argumentName?: string;
  /** What each word of its argument can be, where it takes several that differ, as in `--paint wall green`. */
  places?: ValueSpec[];
  /** The argument of a long spelling needs a word of its own: the program does not take `--name=value`. */
  separate?: true;
  /** What joins the argument to the name, where that is not `=`: a colon for `--define:K=V`. */
  joiner?: string;
  description?: string;
  /** False if giving it again is an error or only overrides. Absent when unknown. */
  repeats?: boolean;
  /** Names of the options that cannot be given with this one. */
  excludes?: string[];
  /** It moves the live sources of the line. */
  locates?: Locator;
  /** Reported, but not offered on TAB. */
  hidden?: boolean;
  /** On each option, since a wrapper mixes parsers. */
  traits?: ParserTraits;
  /** For people: the parser or kind of text that the names came from, such as `argparse` or `man`. */
  source: string;
}

/** A word of the line that is no option. One of the kind `subcommand` marks where the parser demands that. */
export interface OperandSpec extends ValueSpec {
  name?: string;
  description?: string;
  /** Once this operand has a word, the parser reads no more options of its own, as with a `+` for getopt. */
  endsOptions?: true;
}

/**
 * How much of a command's options is known:
 * - `whole`: all that its parser was given, which may be none.
 * - `partial`: it may have others. With none listed, they are unknown.
 * - `unread`: a subcommand that has not been read yet.
 */
export type Coverage = 'whole' | 'partial' | 'unread';

export interface CommandSpec {
  options: OptionSpec[];
  /** Absent means `partial`. */
  coverage?: Coverage;
  /** What was not seen of this command. Each subcommand has its own. */
  gaps?: Gap[];
  /** In the order of the line. Absent when unknown. */
  operands?: OperandSpec[];
  /** What a convention says of the operands, at TAB. It adds names, and has no say in how the line is parsed. */
  liveOperands?: OperandSpec[];
  /** Operands of the form `KEY=value`, such as dd's. The names have neither a dash nor the `=`. */
  assignments?: OptionSpec[];
  /** A word that starts with one of these characters names a file of more arguments: `@` for `@args.txt`. */
  argumentFilePrefixes?: string;
  subcommands: SubcommandSpec[];
}

export interface SubcommandSpec extends CommandSpec {
  name: string;
  /** Other names that lead to it. */
  aliases?: string[];
  description?: string;
  /** Followed when typed, but not offered on TAB. */
  hidden?: boolean;
}
