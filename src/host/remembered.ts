import { type Dirent, readdirSync } from 'node:fs';
import { decodeText } from './decode-text.js';
import { describeError, InputError, isPassingFault } from './errors.js';
import { statPath } from './lookups.js';
import { OpenFile } from './open-file.js';
import { neverMatching, stampOf } from './stamps.js';

// Files that are consulted at each TAB. Each is parsed once, and then costs one `stat` for as long as it is unchanged.

/** A kind of file. `parse` throws an InputError for a text that it cannot take. */
export interface FileFormat<Content> {
  /** What can be parsed without holding up a TAB. */
  maxBytes: number;
  parse(text: string): Content;
}

/** A fault in a text. The message never quotes the text, which may hold credentials. */
export class TextError extends InputError {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** What is wrong with a file, for `doctor`. */
export interface Problem {
  path: string;
  /** From 1. */
  line?: number;
  message: string;
}

/** Has neither member if there is no such file. */
export interface Outcome<Content> {
  content?: Content;
  problem?: Problem;
}

/** Room for the files of several large workspaces. The one that was used longest ago goes first. */
const MAX_REMEMBERED = 2048;
const memories = new WeakMap<object, Map<string, { stamp: string; value: unknown }>>();

function remember<Value>(kind: object, path: string, stamp: string, work: () => Value): Value {
  const memory = memories.get(kind) ?? new Map<string, { stamp: string; value: unknown }>();
  memories.set(kind, memory);
  const known = memory.get(path);
  const value = known?.stamp === stamp ? (known.value as Value) : work();
  memory.delete(path);
  memory.set(path, { stamp, value });
  if (memory.size > MAX_REMEMBERED) memory.delete(memory.keys().next().value as string);
  return value;
}

/** Never throws. The content is the same object for as long as the file is unchanged, and must not be altered. */
export function readRemembered<Content>(path: string, format: FileFormat<Content>): Outcome<Content> {
  const stats = statPath(path);
  if (!stats) return {};
  try {
    return remember(format, path, stampOf(stats), () => readAfresh(path, format));
  } catch (error) {
    return { problem: { path, message: describeError(error) } };
  }
}

/** Throws for a fault that may pass, so that it is not remembered. */
function readAfresh<Content>(path: string, { maxBytes, parse }: FileFormat<Content>): Outcome<Content> {
  let file: OpenFile | undefined;
  try {
    file = new OpenFile(path);
    if (file.size > maxBytes) throw new InputError(`larger than the limit of ${maxBytes / 1024} KiB`);
    return { content: parse(decodeText(file.read(0, file.size))) };
  } catch (error) {
    if (isPassingFault((error as Error).cause ?? {})) throw error;
    const message = error instanceof InputError ? error.message : 'cannot be parsed';
    return { problem: { path, ...(error instanceof TextError && error.line && { line: error.line }), message } };
  } finally {
    file?.close();
  }
}

export interface Listing {
  /** Sorted. All that is no directory, links included. */
  files: readonly string[];
  directories: readonly string[];
}

const NO_ENTRIES: Listing = { files: [], directories: [] };

/** Empty for a directory that cannot be read. */
export function listRemembered(directory: string): Listing {
  const stats = statPath(directory);
  if (!stats?.isDirectory()) return NO_ENTRIES;
  // The kernel's own directories change without a new time.
  const stamp = directory.startsWith('/sys/') ? neverMatching('') : stampOf(stats);
  const namesOf = (entries: Dirent[], areDirectories: boolean): string[] =>
    entries.flatMap((entry) => (entry.isDirectory() === areDirectories ? entry.name : [])).sort();
  try {
    return remember(NO_ENTRIES, directory, stamp, () => {
      const entries = readdirSync(directory, { withFileTypes: true });
      return { files: namesOf(entries, false), directories: namesOf(entries, true) };
    });
  } catch {
    return NO_ENTRIES;
  }
}
