import { findMain } from '../../../native/flow/main-function.js';
import { constantChunks } from '../../../native/image/constants.js';
import type { Image } from '../../../native/image/image.js';
import type { Range } from '../../../native/image/range.js';
import type { Process } from '../../../native/program/process.js';
import { FlatMemory } from '../../../native/trace/flat-memory.js';
import { Tracer } from '../../../native/trace/tracer.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import type { ParserTraits, SubcommandSpec } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import type { Target } from '../../target.js';
import type { ClapVersion } from './arguments.js';
import { CommandReader } from './command.js';
import { courseTo, pathsTo, type Step } from './parse-path.js';
import { Shapes } from './shapes.js';

/** Each command lists the global options that it inherits, and no other option works below its own command. */
const TRAITS: ParserTraits = {
  ...GNU_TRAITS,
  optionalFromNextWord: true,
  abbreviations: false,
  afterSubcommand: false,
};
/** These two bound the time for one program: instructions in all, and functions tried as the builder. */
const MAX_STEPS = 2_400_000;
const MAX_TRACES = 128;
/** A function that has called toward the parser this often without a command is not the builder. */
const MAX_HANDOVERS = 16;
const CRATE_PATH = /^\/clap(?:_builder)?-(\d+)\.(\d+)\.(\d+)/;
const MAX_PATH_BYTES = 32;

interface Built {
  command: SubcommandSpec;
  builder: number;
  /** The function that it is handed to. */
  receiver: number;
}

/** `landmark` is a text that clap only uses once it has been handed a command. */
export function readClap(target: Target, process: Process, landmark: Range): Account[] {
  const version = versionOf(process.program.image);
  if (!version) {
    target.note('a Rust program whose version of clap is not known');
    return [];
  }
  const main = findMain(process) ?? 0;
  const paths = pathsTo(process.program, landmark, main);
  const budget = { steps: MAX_STEPS };
  const found: Built[] = [];
  // Where `main` is not known, or gets there through a pointer, the paths start at functions that nothing on them calls.
  const called = new Set([...paths.values()].flatMap(({ callees }) => [...callees]));
  const waiting = paths.has(main) ? [main] : [...paths.keys()].filter((entry) => !called.has(entry));
  const hasOneStart = waiting.length === 1;
  const seen = new Set<number>();
  for (let entry = waiting.pop(); entry !== undefined && seen.size < MAX_TRACES; entry = waiting.pop()) {
    if (seen.size === seen.add(entry).size) continue;
    const built = traceToParser(process, entry, paths, version, budget);
    if (built) found.push(built);
    if (built?.command.name === target.name) break;
    for (const callee of paths.get(entry)?.callees ?? []) if (callee !== built?.receiver) waiting.push(callee);
  }
  // A program can be installed under another name than its own, but one with several commands goes by the name.
  const isAlone = new Set(found.map(({ command }) => command.options.flatMap(({ names }) => names).join())).size === 1;
  const chosen = hasOneStart && isAlone ? found[0] : found.find(({ command }) => command.name === target.name);
  if (!chosen) {
    target.note('a Rust program whose command for clap could not be read');
    return [];
  }
  const { options, operands, subcommands } = chosen.command;
  return [
    {
      options,
      operands,
      subcommands,
      traits: TRAITS,
      ...fromCode(`clap at ${process.program.describe(chosen.builder)}`),
    },
  ];
}

/** The paths in clap's panic messages have it. */
function versionOf(image: Image): ClapVersion | undefined {
  for (const { bytes } of constantChunks(image, MAX_PATH_BYTES)) {
    for (let at = bytes.indexOf('/clap'); at >= 0; at = bytes.indexOf('/clap', at + 1)) {
      const [, major, minor, patch] = CRATE_PATH.exec(bytes.toString('latin1', at, at + MAX_PATH_BYTES)) ?? [];
      if (major) return { major: Number(major), minor: Number(minor), patch: Number(patch) };
    }
  }
  return undefined;
}

/** Evaluates a function until it hands a command to the next on the way to clap's parser. */
function traceToParser(
  process: Process,
  builder: number,
  paths: ReadonlyMap<number, Step>,
  version: ClapVersion,
  budget: { steps: number },
): Built | undefined {
  const memory = new FlatMemory(process);
  const read = (address = Number.NaN): SubcommandSpec | undefined =>
    new CommandReader(new Shapes(memory), version).read(address);
  let built: Built | undefined;
  let handoversLeft = MAX_HANDOVERS;
  const tracer = new Tracer(
    process.program,
    memory,
    ({ address }, words) => {
      if (!paths.has(address)) return 'enter';
      // The first argument can be the place for the result.
      const command = read(words[1]) ?? read(words[0]);
      built = command && { command, builder, receiver: address };
      return built || --handoversLeft === 0 ? 'stop' : 'skip';
    },
    budget,
  );
  const sites = paths.get(builder)?.sites ?? [];
  if (sites.length > 0) tracer.trace(builder, courseTo(process.program, builder, sites));
  return built;
}
