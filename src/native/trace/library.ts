import type { FlatMemory } from './flat-memory.js';

/** NaN stands for an argument or a result that is not known. */
export type Stub = (memory: FlatMemory, first: number, second: number, third: number) => number;

const copy: Stub = (memory, target, source, length) => {
  memory.copy(target, source, length);
  return target;
};

const fill: Stub = (memory, target, byte, length) => {
  memory.fill(target, byte, length);
  return target;
};

/** Apple's compiler fills arrays so. One that is longer than this is no table of options. */
const MAX_PATTERN_BYTES = 64 * 1024;
const repeatPattern: Stub = (memory, target, pattern, length) => {
  const end = length <= MAX_PATTERN_BYTES ? length : 0;
  for (let at = 0; at < end; at += 16) memory.copy(target + at, pattern, Math.min(16, end - at));
  return target;
};

export const compare: Stub = (memory, left, right, length) => {
  const [first, second] = [memory.bytes(left, length), memory.bytes(right, length)];
  return first && second ? first.compare(second) : Number.NaN;
};

const measure: Stub = (memory, text) => memory.lengthOfText(text);

const copyText: Stub = (memory, target, source) => copy(memory, target, source, memory.lengthOfText(source) + 1);

const appendText: Stub = (memory, target, source) => {
  copyText(memory, target + memory.lengthOfText(target), source, 0);
  return target;
};

const findLast: Stub = (memory, text, byte) => {
  const index = memory.bytes(text, memory.lengthOfText(text))?.lastIndexOf(byte & 0xff);
  return index === undefined ? Number.NaN : index < 0 ? 0 : text + index;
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

/** Any bytes will do for the keys of a hash table. */
const randomize: Stub = (memory, target, length) => {
  memory.fill(target, 1, length);
  return length;
};

/** The numbers of `getrandom` on x86-64 and on AArch64, neither of which Rust uses on the other. */
const GETRANDOM = [318, 278];

const LISTED: [names: string, Stub][] = [
  ['memcpy memmove', copy],
  ['memset', fill],
  ['bzero __bzero', (memory, target, length) => fill(memory, target, 0, length)],
  ['memset_pattern16', repeatPattern],
  ['memcmp bcmp', compare],
  ['strlen', measure],
  ['strcpy', copyText],
  ['strcat', appendText],
  ['strrchr', findLast],
  ['malloc _Znwm _Znam', (memory, size) => memory.allocate(size)],
  ['calloc', (memory, count, size) => memory.allocate(count * size, true)],
  ['realloc', reallocate],
  ['posix_memalign', allocateAligned],
  ['free', () => Number.NaN],
  ['getrandom', randomize],
  [
    'getentropy CCRandomGenerateBytes',
    (memory, to, length) => (randomize(memory, to, length, 0) >= 0 ? 0 : Number.NaN),
  ],
  ['syscall', (memory, call, to, length) => (GETRANDOM.includes(call) ? randomize(memory, to, length, 0) : Number.NaN)],
  // The program is read as if no variable were set.
  ['getenv', () => 0],
];

/** What the C library's functions do to flat memory. */
export const LIBRARY: ReadonlyMap<string, Stub> = new Map(
  LISTED.flatMap(([names, stub]) => names.split(' ').map((name) => [name, stub] as const)),
);
