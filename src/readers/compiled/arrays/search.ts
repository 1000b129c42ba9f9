import { Budget } from '../../../gaps/budget.js';
import type { Image } from '../../../native/image/image.js';
import { wordAt } from '../../../native/image/memory.js';
import type { Range } from '../../../native/image/range.js';
import { WORD } from './data.js';

/** Bounds the time for a program whose data is mostly embedded files. */
const MAX_SEARCHED_BYTES = 128 * 1024 * 1024;

/** Calls `visit` with each word of static data that may point into the program, and with the word after it. */
function forEachPointer(image: Image, visit: (slot: number, pointer: number, next: number) => void): void {
  const budget = new Budget(MAX_SEARCHED_BYTES, { doing: 'searching its data for tables of options', unit: 'bytes' });
  for (const { start, end } of image.pointerRanges()) {
    for (const { address, bytes } of image.memory.chunks({ start: Math.ceil(start / WORD) * WORD, end }, WORD)) {
      if (!budget.spend(bytes.length)) return;
      for (const at of pointersIn(bytes, image.extent))
        visit(address + at, wordAt(bytes, at), wordAt(bytes, at + WORD));
    }
  }
}

/** The offsets of the words that point into a range, and have another word after them. */
function pointersIn(bytes: Buffer, { start, end }: Range): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const highestHalf = Math.floor(end / 2 ** 32);
  const offsets: number[] = [];
  for (let at = 0, last = bytes.length - 2 * WORD; at <= last; at += 8) {
    // The upper half rules out text at a glance.
    const high = view.getInt32(at + 4, true);
    if (high < 0 || high > highestHalf) continue;
    const pointer = high * 2 ** 32 + view.getUint32(at, true);
    if (pointer >= start && pointer < end) offsets.push(at);
  }
  return offsets;
}

/** For each of these texts, the slots that hold a pointer to it and its length. */
export function sizedStrings(image: Image, texts: readonly string[]): number[][] {
  const wanted = texts.map((text) => Buffer.from(text));
  const lengths = wanted.map(({ length }) => length);
  const candidates: { slot: number; pointer: number; length: number }[] = [];
  forEachPointer(image, (slot, pointer, length) => {
    if (lengths.includes(length)) candidates.push({ slot, pointer, length });
  });
  // In the order of their strings, so that each page is read once.
  candidates.sort((a, b) => a.pointer - b.pointer);
  return wanted.map((bytes) =>
    candidates
      .filter(({ pointer, length }) => length === bytes.length && image.memory.bytes(pointer, length).equals(bytes))
      .map(({ slot }) => slot)
      .sort((a, b) => a - b),
  );
}

/** The slots that point to each of these addresses. */
export function slotsPointingTo(image: Image, targets: Iterable<number>): Map<number, number[]> {
  const slots = new Map([...targets].map((target): [number, number[]] => [target, []]));
  const sorted = [...slots.keys()].sort((a, b) => a - b);
  const [lowest = 1, highest = 0] = [sorted[0], sorted.at(-1)];
  if (slots.size === 0) return slots;
  forEachPointer(image, (slot, pointer) => {
    if (pointer >= lowest && pointer <= highest) slots.get(pointer)?.push(slot);
  });
  return slots;
}
