import type { Call } from '../../../../native/flow/call.js';
import type { Value } from '../../../../native/flow/value.js';
import type { CommandSpec, ParserTraits } from '../../../../spec/model.js';
import type { GoType } from '../go-type.js';
import type { Heap } from '../heap.js';

/** What a library's reader can ask of the program. */
export interface Linked {
  heap: Heap;
  typeAt(address: number): GoType;
  /** The first struct with all these fields that a function of this name in the library's package mentions. */
  structIn(functionNames: readonly string[], fields: readonly string[]): GoType | undefined;
  /** Whether the value behind this table of methods says that it takes no argument. */
  isSwitch(methods: Value): boolean;
}

export interface Definitions {
  /** Whether code that mentions this address may be putting the definitions together. */
  areBuiltWith(address: number): boolean;
  /** At a call to the library's entry. */
  read(call: Call): CommandSpec;
}

/** A library that a program hands all its options to at once, as structs. */
export interface DeclaringLibrary {
  source: string;
  traits: Readonly<ParserTraits>;
  /** The functions that take the definitions, by their names within the package. */
  entries: readonly string[];
  /** Programs call an entry once for each pass over the arguments. Otherwise a second call is for another command. */
  makesPasses?: boolean;
  /** Undefined if the package only has a function of the same name. */
  recognize(linked: Linked): Definitions | undefined;
}

const MAX_DEPTH = 8;

/** Commands can contain themselves, and no real tree is as deep or as large as this allows. */
export class TreeBudget {
  private partsLeft = 20_000;

  /** The flags, commands or fields at some depth, for as long as the budget lasts. */
  take<Part>(depth: number, list: () => readonly Part[] | undefined): readonly Part[] {
    const parts = (depth < MAX_DEPTH && this.partsLeft > 0 && list()) || [];
    this.partsLeft -= parts.length;
    return parts;
  }
}
