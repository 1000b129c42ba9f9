import { HOLE } from '../text.js';
import type { Run } from './run.js';
import { forced, Thing, type Value } from './values.js';

/** The members of built-in values are each language's own. */
export function attributeOf(object: Value, name: string, run: Run): Value {
  if (run.dialect.attribute) return run.dialect.attribute(object, name);
  return object instanceof Thing ? object.get(name) : undefined;
}

export function pairsOf(dictionary: Value): [string, Value][] {
  if (dictionary instanceof Map) return [...dictionary].map(([key, value]) => [key, forced(value)]);
  if (!(dictionary instanceof Thing)) return dictionary === null ? [] : [[HOLE, undefined]];
  return dictionary.keys()?.map((key) => [key, dictionary.get(key)]) ?? [[HOLE, undefined]];
}
