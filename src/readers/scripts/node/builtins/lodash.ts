import { underNames } from '../../evaluate/externals.js';
import type { Library, Run } from '../../evaluate/run.js';
import { invoke, itemsOf, listOf, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { keysOf } from '../runtime/objects.js';
import { copyProperties, getProperty } from '../runtime/properties.js';
import { first, GLOBALS } from './globals.js';
import { each } from './method.js';

type Entry = Library[string];

/** The items of a list or the values of a record, each with its position or key. */
function pairsIn(collection: Value, run: Run): [key: Value, value: Value][] {
  const pairs: [Value, Value][] = Array.isArray(collection)
    ? collection.map((item, at) => [at, item])
    : keysOf(collection).map((key) => [key, getProperty(collection, key ?? HOLE, run)]);
  run.spend(pairs.length);
  return pairs;
}

/** In place of a function, lodash takes the name of a property. */
function mapped([collection, change]: Value[], run: Run): Value[] {
  return pairsIn(collection, run).map(([key, value]) =>
    change instanceof Thing ? invoke(change, value, key) : getProperty(value, toText(change), run),
  );
}

function joiningWords(join: (words: string[]) => string): Entry {
  return ({ positional: [text] }) =>
    isKnownText(text)
      ? join((text.match(/[A-Z]?[a-z]+|[A-Z]{1,20}(?![a-z])|\d+/g) ?? []).map((word) => word.toLowerCase()))
      : HOLE;
}

const FUNCTIONS: Library = {
  ...each<Entry>(
    'each forEach forOwn forIn map',
    () =>
      ({ positional }, run) =>
        mapped(positional, run),
  ),
  flatMap: ({ positional }, run) => mapped(positional, run).flatMap(listOf),
  mapValues: ({ positional }, run) => {
    const values = mapped(positional, run);
    return new Map(keysOf(positional[0]).map((key = HOLE, at) => [key, values[at]]));
  },
  // The order of options hardly matters.
  ...each<Entry>(
    'sortBy orderBy values',
    () =>
      ({ positional }, run) =>
        pairsIn(positional[0], run).map(([, value]) => value),
  ),
  ...each<Entry>(
    'toPairs entries',
    () =>
      ({ positional }, run) =>
        pairsIn(positional[0], run),
  ),
  concat: ({ positional }) => positional.flatMap(listOf),
  flatten: ({ positional }) => itemsOf(positional[0]).flatMap(listOf),
  ...each<Entry>(
    'filter find some every includes reduce join',
    (name) =>
      ({ positional: [list, ...rest] }, run) =>
        Array.isArray(list) ? invoke(getProperty(list, name, run), ...rest) : undefined,
  ),
  keys: ({ positional }) => keysOf(positional[0]),
  ...each<Entry>('assign assignIn extend', () => (args, run) => GLOBALS['Object.assign']?.(args, run)),
  ...each<Entry>('clone cloneDeep', () => (args, run) => GLOBALS.structuredClone?.(args, run)),
  omit: ({ positional: [record, ...keys] }, run) => {
    const rest = new Map<string, Value>();
    copyProperties(rest, record, run);
    for (const key of keys.flatMap(listOf).filter(isKnownText)) rest.delete(key);
    return rest;
  },
  pick: ({ positional: [record, ...keys] }, run) =>
    new Map(keys.flatMap(listOf).map((key) => [toText(key), getProperty(record, toText(key), run)])),
  ...each<Entry>(
    'uniq compact',
    () =>
      ({ positional }) =>
        [...new Set(itemsOf(positional[0]))].filter((item) => item !== null && item !== false),
  ),
  ...each<Entry>('once memoize', () => first),
  kebabCase: joiningWords((words) => words.join('-')),
  snakeCase: joiningWords((words) => words.join('_')),
  camelCase: joiningWords((words) =>
    words.map((word, at) => (at > 0 ? word.charAt(0).toUpperCase() + word.slice(1) : word)).join(''),
  ),
};

/** What programs use of lodash to build a table of options. Evaluating the library itself would take too long. */
export const LODASH: Library = {
  ...underNames(['lodash', 'lodash-es', 'underscore'], FUNCTIONS),
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).flatMap(([name, entry]) => [
      [`lodash/${name}`, entry],
      [`lodash/${name}.js`, entry],
    ]),
  ),
};
