import type { Module } from '../../../native/program/module.js';
import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import type { Tracer } from '../../../native/trace/tracer.js';
import type { SubcommandEvidence } from '../../../spec/evidence.js';
import type { ParserTraits } from '../../../spec/model.js';

/** Reads a command once its trace has ended. Gives the reason, if that cannot be done. */
export type ReadCommand = (tracer: Tracer) => SubcommandEvidence | string;

/** A crate to which a program describes its command line by building a value. */
export interface RustLibrary {
  traits: ParserTraits;
  /** A function that is given the command may still add to it, unless it is at most this many calls from the landmark. */
  ownDistance?: number;
  /** Whether a call is the parser's first step, although it does not lead to the landmark. */
  startsParsing?(memory: FlatMemory, callee: number, words: readonly number[]): boolean;
  /** Looks among the arguments of a call that leads to the parser. */
  recognize(memory: FlatMemory, words: readonly number[]): ReadCommand | undefined;
  /** Why nothing was recognized, if more can be said than that. */
  failure?(): string | undefined;
}

/** `name` is the one that the program is run by. */
export type OpenLibrary = (program: Module, name: string) => RustLibrary;
