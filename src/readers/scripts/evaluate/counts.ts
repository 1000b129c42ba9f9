import type { ValueCount } from '../../../spec/model.js';
import type { Value } from './values.js';

/** An `nargs` that is a number. One word is the default, and needs no count. */
export function fixedCount(nargs: Value): ValueCount | undefined {
  return typeof nargs === 'number' && nargs > 1 ? { min: nargs, max: nargs } : undefined;
}
