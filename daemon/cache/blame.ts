import type { Input } from '../../src/host/inputs.js';
import { installStamp } from '../build.js';

/** The analysis of this file broke its worker, and would do so again. No other failure is stored. */
export class Breakdown extends Error {
  /** What the analysis had read by then. */
  inputs: Input[] = [];
  /** Set if it passed a limit: those that were in force. Under others it is tried again. */
  limits: string | undefined;
}

export function describeLimits({ analysisMs, analysisMb }: { analysisMs: number; analysisMb: number }): string {
  return `${analysisMs} ms, ${analysisMb} MB`;
}

/** How the message of a worker's uncaught exception starts, in every release. */
export const ANALYZER_FAILED = 'the analyzer failed';

/** Parts of the analyzer are loaded when a file first needs them, so loading can fail in the midst of an analysis. */
const WHILE_LOADING = /^(?:SyntaxError|CompileError|LinkError)\b|node:internal\/modules\//;
const LOADER_CODE = /MODULE|PACKAGE|DLOPEN|ERR_WORKER/;
const NO_MEMORY = /allocation failed|failed to allocate|out of memory|cannot allocate/i;

const startStamp = installStamp();

/** Whether the machine or our own install threw this, whichever file was being read. */
function isUnrelatedToFile({ syscall, code = '', message, stack = '' }: NodeJS.ErrnoException): boolean {
  return syscall !== undefined || LOADER_CODE.test(code) || WHILE_LOADING.test(stack) || NO_MEMORY.test(message);
}

/** A Breakdown, unless something other than the file can explain why a worker ended. */
export function blame(message: string, cause?: Error): Error {
  const isOurs = installStamp() !== startStamp || (cause !== undefined && isUnrelatedToFile(cause));
  return new (isOurs ? Error : Breakdown)(message, { cause });
}
