import type { CommandEvidence } from '../../../../spec/evidence.js';
import type { Focus } from '../../../../spec/focus.js';
import type { ParserTraits } from '../../../../spec/model.js';
import type { Census } from '../census.js';
import type { FunctionTable } from '../function-table.js';
import type { Heap } from '../go-value.js';
import type { Linking, Pieces } from '../pieces.js';
import type { Model } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import type { Values } from '../values.js';
import type { Words } from '../words.js';
import type { FlagSets } from './flag-sets.js';

/** What a library's reader can ask of the program. */
export interface Linked extends Heap {
  table: FunctionTable;
  flagSets: FlagSets;
  programName: string;
  focus: Focus;
  census: Census;
  pieces: Pieces;
  values: Values;
  words: Words;
  readonly isInSubcommand: boolean;
  noteIfLost(): void;
}

export interface Definitions {
  /** Whether code that mentions this address may be putting the definitions together. */
  areBuiltWith?(address: number): boolean;
  /** What stands in for other functions of the package, by their names within it. */
  models?: ReadonlyMap<string, Model>;
  /** Whether code that mentions this address makes a command or a flag. Absent if the library has no census. */
  isDeclaredWith?: (address: number) => boolean;
  /** Given where commands are values that point to each other. `read` then takes the root's address first. */
  linking?: Linking;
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
  recognize(linked: Linked, packagePath: string, take: Take): Definitions | undefined;
}

/** Gives the flags, commands or fields at some depth of a tree, or none once the tree is too deep or too large. */
export type Take = <Part>(depth: number, list: () => readonly Part[] | undefined) => readonly Part[];
