import type { Host } from '../../host/host.js';
import type { Platform } from '../../host/system.js';
import type { Machine } from './machine.js';
import type { Memory } from './memory.js';
import type { Range } from './range.js';

/** A place inside a symbol that another file defines. */
export interface Import {
  name: string;
  offset: number;
}

/**
 * What the loader would write. An imported symbol gets a stand-in address above the file's own, so that a pointer
 * to it reads like any other pointer.
 */
export interface Relocations {
  /** The stand-in address of each imported symbol. */
  readonly imports: ReadonlyMap<string, number>;
  /** Whether the loader sets this word to a symbol's address. */
  isSymbolSlot(address: number): boolean;
  /** The words that are set to the address of this function or variable. */
  slotsOf(address: number): readonly number[];
  /** The name of one of this file's own symbols, if it reaches that through a relocation. */
  nameOf(address: number): string | undefined;
  /** The import that a stand-in address, or the program's copy of a library's variable, belongs to. */
  importAt(address: number): Import | undefined;
  /** The name of the library that such an import was linked against, where the file says. */
  libraryOf(address: number): string | undefined;
}

/** The bounds of functions, as an unwinder needs them. Stripping leaves these. */
export interface FunctionBounds {
  /** The last function that starts at or before an address. */
  preceding(address: number): Range | undefined;
  /** The start of the first function after an address. */
  nextStart(address: number): number | undefined;
}

/** Kinds of section that each format has its own names for. */
export type SectionRole =
  /** Any section that only Go's linker writes. */
  | 'goMetadata'
  /** Where Go's runtime keeps its `moduledata`. */
  | 'goModuleData'
  /** The landing pads of languages that unwind, such as C++ and Rust. */
  | 'exceptionTables'
  /** The pointers that code reaches other code through: ELF's GOT. */
  | 'addressSlots'
  /** The script of Node's single executable, where it has a section. */
  | 'nodeBlob'
  /** The first values of a thread's variables, where code finds those through the loader. */
  | 'threadVariables';

export interface LoadedFile {
  image: Image;
  realPath: string;
}

/** A program or library as a loader would lay it out, read on demand. Every address here has `bias` added. */
export interface Image {
  /** The system that runs files of this format. */
  readonly platform: Platform;
  /** Undefined if it is none of those that the file was opened with. Its bytes can still be read. */
  readonly machine: Machine | undefined;
  /** For people: `RISC-V (64-bit, little-endian)`. */
  readonly machineName: string;
  /** Zero for a program that has a fixed address. */
  readonly bias: number;
  readonly extent: Range;
  /** Where its start-up code is. With none, an address that holds no code. */
  readonly entry: number;
  /** Set where the file names the function that the loader calls with `argc` and `argv`. */
  readonly main?: number;
  /** With relocations applied. */
  readonly memory: Memory;
  readonly relocations: Relocations;
  /** What it exports. */
  readonly symbols: { find(name: string): number | undefined };
  /** All its functions. A stripped program has none. */
  readonly functionSymbols: { find(name: string): number | undefined; nameAt(address: number): string | undefined };
  readonly unwindTable: FunctionBounds | undefined;
  /** The file names of the libraries that it needs. None, if it is static. */
  readonly libraries: readonly string[];
  /** A program runs without its list of sections, so that may have been removed. */
  readonly hasSections: boolean;

  /** The first of the functions that run before `main`. */
  initializers(limit: number): number[];
  /** Where the file lists its stubs: if one starts here, a slot of the symbol that it jumps to. */
  stubSlot?(address: number): number | undefined;
  /** The function that start-up code of a static program calls to fill this slot, as it does for glibc's `strcmp`. */
  resolverOf(slot: number): number | undefined;
  sectionsFor(role: SectionRole): Range[];
  isCode(address: number): boolean;
  /** Stricter than `isCode`: on some machines, constants share the code's segment. */
  isFunction(address: number): boolean;
  /** True where the running program cannot have changed what the file holds. */
  isConstant(address: number): boolean;
  codeRanges(): Range[];
  /** Where string constants are. Without sections this can include code. */
  readOnlyRanges(): Range[];
  /** Initialized data that is writable, or was until relocation: where tables of pointers mostly are. */
  dataRanges(): Range[];
  /** Where tables of pointers can be. With no relocations to apply, constant ones are in read-only data. */
  pointerRanges(): Range[];
  /** The files that the loader would try for one of `libraries`, in its order. `realPath` is this file's. */
  libraryCandidates(name: string, realPath: string, program: LoadedFile, host: Host): Iterable<string>;
}
