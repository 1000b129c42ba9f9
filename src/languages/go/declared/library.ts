import type { Call } from '../../../machine/flow/call.js';
import type { Value } from '../../../machine/flow/value.js';
import type { CommandSpec } from '../../../spec/model.js';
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
  /** The functions that take the definitions, by their names within the package. */
  entries: readonly string[];
  /** Programs call an entry once for each pass over the arguments. Otherwise a second call is for another command. */
  makesPasses?: boolean;
  /** Undefined if the package only has a function of the same name. */
  recognize(linked: Linked): Definitions | undefined;
}

/** Commands can contain themselves, and no real tree is as deep or as large. */
export class TreeBudget {
  private commandsLeft = 20_000;

  allows(depth: number): boolean {
    return depth < 8 && this.commandsLeft-- > 0;
  }
}
