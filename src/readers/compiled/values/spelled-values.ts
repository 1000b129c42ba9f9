import type { Image } from '../../../native/image/image.js';
import { type Account, fromText } from '../../../spec/evidence.js';
import type { OptionSpec } from '../../../spec/model.js';

const MAX_SEARCHED_BYTES = 2 * 1024 * 1024;
/** One or two such strings are more likely on their way to another program. */
const MIN_VALUES = 3;
const SPELLED_VALUE = /\0(--?[A-Za-z][\w-]*)=([a-z\d][a-z\d+.:-]*)(?=\0)/g;

/** Some programs treat each value as an option of its own, and so hold strings such as `-std=c11`. */
export function readSpelledValues(image: Image, path: string, wanted: ReadonlySet<string>): Account[] {
  const found = new Map<string, Set<string>>();
  for (const { start, end } of wanted.size > 0 ? image.readOnlyRanges() : []) {
    for (const { bytes } of image.memory.chunks({ start, end: Math.min(end, start + MAX_SEARCHED_BYTES) })) {
      for (const [, name = '', value = ''] of bytes.toString('latin1').matchAll(SPELLED_VALUE)) {
        if (wanted.has(name)) found.set(name, (found.get(name) ?? new Set()).add(value));
      }
    }
  }
  const options = [...found].flatMap(([name, values]): OptionSpec[] =>
    values.size >= MIN_VALUES ? [{ names: [name], values: [...values], source: 'strings' }] : [],
  );
  return options.length > 0
    ? [{ ...fromText('help', `values in the strings of ${path}`), options, subcommands: [] }]
    : [];
}
