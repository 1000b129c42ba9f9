import type { Datum } from '../../../native/flow/datum.js';

/** The size of a pointer on each machine whose code is read. */
export const WORD_BYTES = 8;
const INTEGER_BYTES = { char: 1, int: 4 } as const;

type FieldType = 'pointer' | keyof typeof INTEGER_BYTES;

/** A function for each field, which reads it from a pointer to the struct. */
export type CStruct<Fields extends Record<string, FieldType>> = {
  [Name in keyof Fields]: (struct: Datum) => Fields[Name] extends 'pointer' ? Datum : number | undefined;
} & { bytes: number; offsets: Record<keyof Fields, number> };

/** Lays fields out in their order as a C compiler does: each is aligned to its size, and the whole to the largest. */
export function cStruct<const Fields extends Record<string, FieldType>>(
  fields: Fields,
  wordBytes = WORD_BYTES,
): CStruct<Fields> {
  const readers: Record<string, (struct: Datum) => Datum | number | undefined> = {};
  const offsets: Record<string, number> = {};
  let [end, alignment] = [0, 1];
  for (const [name, type] of Object.entries<FieldType>(fields)) {
    const size = type === 'pointer' ? wordBytes : INTEGER_BYTES[type];
    const offset = roundedUp(end, size);
    offsets[name] = offset;
    readers[name] = (struct) =>
      type === 'pointer' ? struct.field(offset) : struct.integerAt(offset, INTEGER_BYTES[type]);
    end = offset + size;
    alignment = Math.max(alignment, size);
  }
  return { ...readers, offsets, bytes: roundedUp(end, alignment) } as CStruct<Fields>;
}

function roundedUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}
