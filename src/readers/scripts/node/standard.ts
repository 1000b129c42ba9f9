import { dirname, join } from 'node:path';
import { Closure } from '../evaluate/closure.js';
import { underNames } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import { noteHandoff } from '../evaluate/outcome.js';
import type { Library } from '../evaluate/run.js';
import {
  ARGUMENT,
  ARGV,
  type Arguments,
  Deferred,
  entry,
  invoke,
  itemsOf,
  knownText,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { HOLE } from '../text.js';
import { Interop } from './modules.js';

type Entry = Library[string];

const first = ({ positional }: Arguments): Value => positional[0];
const joinPaths: Entry = ({ positional }) => join('', ...positional.map(toText));
const startsCommand: Entry = ({ positional: [file, words] }, run) => noteHandoff(run, [file, ...listOf(words)]);
const COLOURS = ['bold', 'dim', 'gray', 'grey', 'red', 'green', 'yellow', 'blue', 'cyan', 'magenta', 'underline'];

function typeOf({ positional: [value] }: Arguments): Value {
  if (value === ARGUMENT) return 'string';
  if (value instanceof Thing) return value instanceof Closure ? 'function' : undefined;
  // Null stands for both `null` and `undefined`.
  return value === undefined || value === null ? undefined : typeof value;
}

/** The parts of JavaScript and Node that programs use on the way to their parser. */
export const STANDARD: Library = {
  '%interop': ({ positional: [exports] }, run) => new Interop(exports, run),
  '%import': ({ positional: [name, importer] }, run) =>
    knownText(name) ? new Interop(run.dialect.importModule(toText(name), toText(importer)), run) : undefined,
  '%typeof': typeOf,
  '=process.argv': () => ARGV,
  '=process.platform': () => 'linux',
  '=process.execPath': () => 'node',
  process: () => undefined,
  'Object.assign': ({ positional: [target, ...sources] }, run) => {
    for (const [key, value] of sources.flatMap(pairsOf)) {
      if (target instanceof Map) run.write(target, key, value);
      else if (target instanceof Thing) target.set(key, value);
    }
    return target;
  },
  'Object.defineProperty': ({ positional: [target, key, descriptor] }) => {
    const getter = entry(descriptor, 'get');
    if (target instanceof Map)
      target.set(toText(key), getter ? new Deferred(() => invoke(getter)) : entry(descriptor, 'value'));
    return target;
  },
  'Object.keys': ({ positional }) => (positional[0] instanceof Map ? itemsOf(positional[0]) : undefined),
  'Object.values': ({ positional }) => pairsOf(positional[0]).map(([, value]) => value),
  'Object.entries': ({ positional }) => pairsOf(positional[0]).map((pair) => (pair[0] === HOLE ? undefined : pair)),
  'Object.fromEntries': ({ positional }) =>
    new Map(itemsOf(positional[0]).map((pair) => [toText(itemsOf(pair)[0]), itemsOf(pair)[1]])),
  'Object.freeze': first,
  'Array.from': ({ positional }) => (positional[0] === ARGV ? ARGV : [...itemsOf(positional[0])]),
  'Array.isArray': ({ positional: [value] }) =>
    value === undefined || value instanceof Thing ? undefined : Array.isArray(value),
  Set: ({ positional }) => (positional[0] === ARGV ? ARGV : positional.flatMap(itemsOf)),
  String: (args) => toText(first(args)),
  'Promise.resolve': first,
  'module.createRequire': ({ positional: [importer] }, run) =>
    new Native(({ positional: [name] }) =>
      knownText(name) ? run.dialect.importModule(toText(name), toText(importer)) : undefined,
    ),
  'url.fileURLToPath': first,
  'url.pathToFileURL': first,
  URL: ({ positional: [path, base] }) => join(dirname(toText(base)), toText(path)),
  'path.join': joinPaths,
  'path.resolve': joinPaths,
  'path.dirname': (args) => (knownText(first(args)) ? dirname(toText(first(args))) : HOLE),
  // Stand-ins for the script's own calls, which only note the command. Nothing is imported or started.
  ...underNames(['child_process'], { spawn: startsCommand, spawnSync: startsCommand, execFileSync: startsCommand }),
  ...underNames(
    ['chalk', 'picocolors', 'kleur', 'colors'],
    Object.fromEntries(COLOURS.map((colour) => [colour, first])),
  ),
};
