import type { Memory } from '../../elf/memory.js';

const KIND_OFFSET = 23;
const KIND_MASK = 0x1f;
const STRUCT = 25;
const FIELDS_OFFSET = 56;
const FIELD_BYTES = 24;
const MAX_FIELDS = 256;

/** The offset of each field, from the descriptor that Go keeps of a type for reflection. Empty if it is no struct's. */
export function fieldOffsets(memory: Memory, type: number): Map<string, number> {
  const offsets = new Map<string, number>();
  const word = (address: number): number => memory.integer(address, 8) ?? 0;
  if (((memory.integer(type + KIND_OFFSET, 1) ?? 0) & KIND_MASK) !== STRUCT) return offsets;
  const fields = word(type + FIELDS_OFFSET);
  const count = Math.min(word(type + FIELDS_OFFSET + 8), MAX_FIELDS);
  // Go 1.18 keeps a flag in the offset's lowest bit, which puts the last field beyond the struct's size.
  const shift = word(fields + (count - 1) * FIELD_BYTES + 16) > word(type) ? 1 : 0;
  for (let index = 0; index < count; index++) {
    const field = fields + index * FIELD_BYTES;
    const name = word(field);
    offsets.set(memory.bytes(name + 2, memory.integer(name + 1, 1) ?? 0).toString(), word(field + 16) >> shift);
  }
  return offsets;
}
