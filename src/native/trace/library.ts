import type { FlatMemory } from './flat-memory.js';

/** NaN stands for an argument or a result that is not known. */
export type Stub = (memory: FlatMemory, first: number, second: number, third: number) => number;

/** A string is measured byte by byte, so one with no end must be given up. */
const MAX_STRING_BYTES = 64 * 1024;

const copy: Stub = (memory, target, source, length) => {
  memory.copy(target, source, length);
  return target;
};

const fill: Stub = (memory, target, byte, length) => {
  memory.fill(target, byte, length);
  return target;
};

const compare: Stub = (memory, left, right, length) => {
  const [first, second] = [memory.bytes(left, length), memory.bytes(right, length)];
  return first && second ? first.compare(second) : Number.NaN;
};

const measure: Stub = (memory, text) => {
  for (let length = 0; length < MAX_STRING_BYTES; length++) {
    const byte = memory.integer(text + length, 1);
    if (!byte) return byte === 0 ? length : Number.NaN;
  }
  return Number.NaN;
};

const reallocate: Stub = (memory, address, size) => {
  const block = memory.blockAt(address);
  if (!block) return memory.allocate(size);
  block.size = Number.isNaN(size) ? undefined : size;
  return address;
};

const allocateAligned: Stub = (memory, place, _, size) => {
  memory.setInteger(place, 8, memory.allocate(size));
  return 0;
};

const LISTED: [names: string, Stub][] = [
  ['memcpy memmove', copy],
  ['memset', fill],
  ['memcmp bcmp', compare],
  ['strlen', measure],
  ['malloc _Znwm _Znam', (memory, size) => memory.allocate(size)],
  ['calloc', (memory, count, size) => memory.allocate(count * size, true)],
  ['realloc', reallocate],
  ['posix_memalign', allocateAligned],
  ['free', () => Number.NaN],
  // The program is read as if no variable were set.
  ['getenv', () => 0],
];

/** What the C library's functions do to flat memory. */
export const LIBRARY: ReadonlyMap<string, Stub> = new Map(
  LISTED.flatMap(([names, stub]) => names.split(' ').map((name) => [name, stub] as const)),
);
