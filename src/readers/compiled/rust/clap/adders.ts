import { Budget, SIDE_LOOK } from '../../../../gaps/budget.js';
import type { Process } from '../../../../native/program/process.js';
import { Course } from '../../../../native/trace/course.js';
import { FlatMemory } from '../../../../native/trace/flat-memory.js';
import { type OnCall, Tracer } from '../../../../native/trace/tracer.js';
import type { Adders } from '../declarations.js';
import { findText } from '../landmarks.js';
import { mentionsOf } from '../parse-path.js';

/** How clap describes the one argument of its own `help` subcommand, since 4.1 and before. */
const HELP_ARGUMENT = ['Print help for the subcommand(s)', 'The subcommand whose help message to display'];
const VERSION_SWITCH = 'Print version';
/** Building that subcommand takes a few thousand, and ten times as many without optimization. */
const MAX_STEPS = 60_000;
/** A vector's first block has room for this many items. */
const FIRST_CAPACITY = 4;
/** In all releases an `Arg` and a `Command` are of such a size, and nothing else that clap keeps in a vector is. */
const [MIN_ITEM_BYTES, MAX_ITEM_BYTES] = [320, 1024];

/**
 * The functions that add an argument or a subcommand: `Command::arg`, and what it calls. A stripped program does not name
 * them, so clap is watched while it builds its `help` subcommand. They are those that are running when a vector of such
 * items gets its block.
 */
export function findAdders(process: Process): Adders {
  const { program } = process;
  const sitesOf = (texts: string[]): number[] => {
    const ranges = texts.flatMap((text) => findText(program.image, text));
    return mentionsOf(program, ranges).map(({ site }) => site);
  };
  const functionsAt = (sites: number[]): Set<number> => new Set(sites.map((site) => program.functionAt(site).start));
  const sites = sitesOf(HELP_ARGUMENT);
  const entries = [...functionsAt(sites)];
  // A program that has its own `help` may have copied the text.
  const withVersion = functionsAt(entries.length > 1 ? sitesOf([VERSION_SWITCH]) : []);
  const builtIn = entries.some((entry) => withVersion.has(entry))
    ? entries.filter((entry) => withVersion.has(entry))
    : entries;
  return { entries: builtIn.flatMap((entry) => addersCalledBy(process, entry, sites)), builtIn: new Set(builtIn) };
}

function addersCalledBy(process: Process, entry: number, sites: readonly number[]): number[] {
  const adders: number[] = [];
  const running: { entry: number; words: readonly number[] }[] = [];
  const memory = new FlatMemory(process);
  memory.onAllocate = (size) => {
    const itemBytes = size / FIRST_CAPACITY;
    if (!(itemBytes >= MIN_ITEM_BYTES && itemBytes <= MAX_ITEM_BYTES && itemBytes % 8 === 0)) return;
    // A function that has to be told the size serves the vectors of all types.
    const generic = running.findIndex(({ words }) => words.includes(size) || words.includes(itemBytes));
    adders.push(...running.slice(0, generic < 0 ? undefined : generic).map((each) => each.entry));
  };
  const onCall: OnCall = ({ address }, words, depth) => {
    running.splice(depth, running.length, { entry: address, words });
    return 'enter';
  };
  // Without these functions a command is still traced forward, so running out loses no name.
  const tracer = new Tracer(process.program, memory, onCall, new Budget(MAX_STEPS, SIDE_LOOK));
  tracer.onReturn = (_, __, depth) => void running.splice(depth);
  tracer.trace(entry, new Course(process.program, entry, sites, { goesOn: true, isShortest: true }));
  return adders;
}
