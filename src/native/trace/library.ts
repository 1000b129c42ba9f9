import type { Value } from '../flow/value.js';
import type { FlatMemory } from './flat-memory.js';

/** The arguments are numbers, with NaN for one that is not known. */
type Stub = (memory: FlatMemory, first: number, second: number, third: number) => Value;

/** A string is measured byte by byte, so one with no end must be given up. */
const MAX_STRING_BYTES = 64 * 1024;

const known = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

const copy: Stub = (memory, target, source, length) => {
  memory.copy(target, source, length);
  return known(target);
};

const fill: Stub = (memory, target, byte, length) => {
  memory.fill(target, known(byte), length);
  return known(target);
};

const compare: Stub = (memory, left, right, length) => {
  const [first, second] = [memory.bytes(left, length), memory.bytes(right, length)];
  return first && second && first.compare(second);
};

const measure: Stub = (memory, text) => {
  for (let length = 0; length < MAX_STRING_BYTES; length++) {
    const byte = memory.integer(text + length, 1);
    if (!byte) return byte === 0 ? length : undefined;
  }
  return undefined;
};

const reallocate: Stub = (memory, address, size) => {
  const block = memory.blockAt(address);
  if (!block) return memory.allocate(known(size));
  block.size = known(size);
  return address;
};

const LISTED: [names: string, Stub][] = [
  ['memcpy memmove', copy],
  ['memset', fill],
  ['memcmp bcmp', compare],
  ['strlen', measure],
  ['malloc _Znwm _Znam', (memory, size) => memory.allocate(known(size))],
  ['calloc', (memory, count, size) => memory.allocate(known(count * size), true)],
  ['realloc', reallocate],
  // The program is read as if no variable were set.
  ['getenv', () => 0],
];

/** What the C library's functions do to flat memory. */
export const LIBRARY: ReadonlyMap<string, Stub> = new Map(
  LISTED.flatMap(([names, stub]) => names.split(' ').map((name) => [name, stub] as const)),
);
