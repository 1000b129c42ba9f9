import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import type { Tracer } from '../../../native/trace/tracer.js';
import type { SubcommandEvidence } from '../../../spec/evidence.js';
import type { ParserTraits } from '../../../spec/model.js';
import type { CodeTarget } from '../code-target.js';
import type { Adders, Share } from './declarations.js';

/** Reads a command once its trace has ended. Undefined if that cannot be done. */
export type ReadCommand = (tracer: Tracer) => SubcommandEvidence | undefined;

/** A call, as it would be if the callee took one large struct and returned another. */
export interface ByValueCall {
  entry: number;
  depth: number;
  argument: number;
  resultPlace: number;
}

/** A crate to which a program describes its command line by building a value. */
export interface RustLibrary {
  traits: ParserTraits;
  /** A function that is given the command may still add to it, unless it is at most this many calls from the landmark. */
  ownDistance?: number;
  /** Whether a call is the parser's first step, although it does not lead to the landmark. */
  startsParsing?(memory: FlatMemory, callee: number, words: readonly number[]): boolean;
  /** Does in place of a call what matters of it, if it would only build a subcommand that is not wanted. */
  standsInFor?(memory: FlatMemory, call: ByValueCall): boolean;
  /** Looks among the arguments of a call that leads to the parser. */
  recognize(memory: FlatMemory, words: readonly number[]): ReadCommand | undefined;
  /** Whether the parser was given what looks like a command, and fits no known layout. */
  hasSeenMisfit?(): boolean;
  findAdders?(process: Process): Adders;
  /** Where the adders are inlined: how many of the arguments that the program's texts name are in any command so far. */
  shareByMessages?(): Share | undefined;
}

/** What a command has in place of `coverage: 'whole'`, if the trace left some of it unknown. */
export const READ_IN_PART: Pick<SubcommandEvidence, 'coverage' | 'gaps'> = {
  coverage: 'partial',
  gaps: [{ cause: 'parser-not-followed', text: 'some of the code that declares its arguments could not be followed' }],
};

export type OpenLibrary = (program: Module, target: CodeTarget) => RustLibrary;
