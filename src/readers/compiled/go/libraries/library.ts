import type { CommandEvidence } from '../../../../spec/evidence.js';
import type { Focus } from '../../../../spec/focus.js';
import type { ParserTraits } from '../../../../spec/model.js';
import type { FunctionTable } from '../function-table.js';
import type { Heap } from '../go-value.js';
import type { Model } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import type { Words } from '../words.js';
import type { FlagSets } from './flag-sets.js';

/** What a library's reader can ask of the program. */
export interface Linked extends Heap {
  table: FunctionTable;
  flagSets: FlagSets;
  programName: string;
  focus: Focus;
  words: Words;
  /** Some of the code that declares options could not be followed. */
  readonly hasGaps: boolean;
}

export interface Definitions {
  /** Whether code that mentions this address may be putting the definitions together. */
  areBuiltWith?(address: number): boolean;
  /** What stands in for other functions of the package, by their names within it. */
  models?: ReadonlyMap<string, Model>;
  /** At a call to the library's entry. Undefined if it was given nothing that is known. */
  read(args: readonly Word[]): CommandEvidence | undefined;
}

/** A library that a program hands all its options to at once. */
export interface Library {
  source: string;
  traits: Readonly<ParserTraits>;
  /** The functions that take the definitions, by their names within the package. */
  entries: readonly string[];
  /** Others whose callers add to the definitions. */
  builders?: readonly string[];
  /** Programs call an entry once for each pass over the arguments. Otherwise the first call is the last. */
  makesPasses?: boolean;
  /** Undefined if the package only has a function of the same name. */
  recognize(linked: Linked, packagePath: string, budget: TreeBudget): Definitions | undefined;
}

const MAX_DEPTH = 8;
/** Several times what the largest real tree has. */
const MAX_PARTS = 250_000;

/** Commands can contain themselves, and no real tree is as deep or as large as this allows. */
export class TreeBudget {
  private partsLeft = MAX_PARTS;

  get isSpent(): boolean {
    return this.partsLeft <= 0;
  }

  /** The flags, commands or fields at some depth, for as long as the budget lasts. */
  take<Part>(depth: number, list: () => readonly Part[] | undefined): readonly Part[] {
    const parts = (depth < MAX_DEPTH && this.partsLeft > 0 && list()) || [];
    this.partsLeft -= parts.length;
    return parts;
  }
}
