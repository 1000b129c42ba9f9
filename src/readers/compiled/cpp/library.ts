import type { Call } from '../../../native/flow/call.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import type { OptionSpec, ParserTraits } from '../../../spec/model.js';
import { summarize } from '../../../spec/text.js';

/** What one call says. It is about the object that is the call's first argument. */
export type Declaration =
  /** Adds these to a command. A positional argument has none. */
  | { kind: 'options'; options: OptionEvidence[] }
  /** Adds a subcommand, and returns it. One with no name only groups options, which stay its parent's. */
  | { kind: 'command'; name: string; description?: string }
  /** An option that only stands for an operand. */
  | { kind: 'operand'; name: string }
  /** Changes an option or a subcommand that an earlier call returned. */
  | { kind: 'change'; alias?: string; hidden?: boolean; values?: string[] };

/** One of a library's declaring functions, with all that wraps it. */
export interface Declarer {
  /** Its mangled name, where it is imported. */
  symbol?: RegExp;
  /**
   * The start of a message that only it can give, which finds it in a stripped program. A compiler may cut a text that
   * becomes a `std::string` into pieces of 16 bytes, and then no more than the first can be searched for.
   */
  messages?: readonly string[];
  /** A name is lost if its arguments are not known. */
  addsNames: boolean;
  /** Undefined if the arguments are not known. `since` is where the code that makes them may start. */
  read(call: Call, since: number): Declaration | undefined;
}

/** A C++ library whose options are declared by calls that are given a name and a description. */
export interface DeclaringLibrary {
  /** For people. */
  name: string;
  source: string;
  traits: ParserTraits;
  /** A function that leads to several counts as the first: adding a flag also adds an option. */
  declarers: readonly Declarer[];
  /** Without subcommands, it does not matter which object an option is added to. */
  hasSubcommands?: boolean;
  /** The words, if a call makes a validator of a list of them. They are for the option that is changed next. */
  valuesIn?(call: Call): string[] | undefined;
  /** The options that it has by itself. */
  builtIn?: readonly OptionSpec[];
  /** Set if the program's libraries can add options unseen. */
  isOpenEnded?: boolean;
  /** Matches a function of another library that is handed the parser, and so may add to it. */
  handedOver?: RegExp;
}

/** A name that ends in a dash is the first piece of one that is put together. */
const NAME = /^--?[\w?#@](?:[\w.+:-]*[\w+])?$/;

/** Undefined if these are no names, as when the text was not meant for the library. */
export function optionsDeclared(
  names: readonly string[],
  description: string | undefined,
  details: Omit<OptionEvidence, 'names'>,
): (Declaration & { kind: 'options' }) | undefined {
  if (!names.every((name) => NAME.test(name))) return undefined;
  const option = { names: names.toSorted((a, b) => Number(a.length > 2) - Number(b.length > 2)), ...details };
  return { kind: 'options', options: names.length > 0 ? [{ ...option, ...described(description) }] : [] };
}

export function described(text: string | undefined): { description?: string } {
  const description = summarize(text ?? '');
  return description ? { description } : {};
}
