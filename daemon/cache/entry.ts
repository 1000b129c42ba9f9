import { deflateSync, inflateSync } from 'node:zlib';
import type { Input } from '../../src/host/inputs.js';
import type { CommandSpec } from '../../src/spec/model.js';

export interface Result {
  spec: CommandSpec;
  /** Why the file could not be analyzed. */
  error?: string;
  /** Why names may be missing. */
  warning?: string;
  /** With an `error` that came of passing a limit: the limits that were in force. */
  limits?: string;
}

/** What is known of a program, for as long as its inputs are current. */
export interface Entry extends Result {
  inputs: Input[];
  /** Another version of the analyzer made it. It answers until this one has read the program. */
  inherited?: true;
  /** A budget ran out. It answers until the program has been read thoroughly. */
  isQuick?: true;
}

/** An entry as it is stored. Workers pack their own, to spare the thread that answers TABs. */
export interface PackedEntry {
  /** The inputs that depend on the asking shell. One path has an entry for each. */
  context: string;
  /** Where the options came from, or `none`, or `error`. It ends in `IN_PART` if the result has a warning. */
  source: string;
  inputs: string;
  isQuick?: true;
  /** Deflated, which also gives it a checksum. */
  result: Uint8Array;
}

/** Kept with the source, so that such entries can be counted without unpacking any. */
export const IN_PART = ', in part';

const ASKED_OF_THE_SHELL: ReadonlySet<Input[0]> = new Set([
  'command',
  'upward',
  'above',
  'relative',
  'variable',
] as const);

function sourceOf({ options, subcommands }: CommandSpec): string | undefined {
  return options[0]?.source ?? subcommands.map(sourceOf).find(Boolean);
}

export function pack({ spec, error, warning, limits, inputs, isQuick }: Entry): PackedEntry {
  return {
    context: JSON.stringify(inputs.filter(([question]) => ASKED_OF_THE_SHELL.has(question))),
    source: error === undefined ? (sourceOf(spec) ?? 'none') + (warning ? IN_PART : '') : 'error',
    inputs: JSON.stringify(inputs),
    isQuick,
    // A copy, because a message carries the whole of the larger buffer that zlib's is a part of.
    result: new Uint8Array(deflateSync(JSON.stringify({ spec, error, warning, limits }), { level: 1 })),
  };
}

/** Throws if the entry is damaged. */
export function unpack({ inputs, result, isQuick }: Pick<PackedEntry, 'inputs' | 'result' | 'isQuick'>): Entry {
  return {
    ...(JSON.parse(inflateSync(result).toString()) as Result),
    inputs: JSON.parse(inputs),
    ...(isQuick && { isQuick }),
  };
}

export function failedEntry(error: string, inputs: Input[]): Entry {
  return { spec: { options: [], subcommands: [] }, error, inputs };
}
