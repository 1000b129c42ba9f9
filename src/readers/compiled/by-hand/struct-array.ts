import { LIMITS } from '../../../host/limits.js';
import type { Image } from '../../../native/image/image.js';
import { Data, WORD } from '../arrays/data.js';
import { offsetsIn } from '../arrays/lists.js';
import { isSentence, Records } from '../arrays/records.js';

/** Twenty words. Each size up to this is tried as that of a row. */
const MAX_ROW_BYTES = 160;
/** Bounds the time that the search takes in a very large program. */
const MAX_SEARCHED_BYTES = 8 * 1024 * 1024;
const NAME_SHAPE = /^-{0,2}[A-Za-z0-9?#][\w.+:-]{0,60}=?$/;

type FieldKind = 'code' | 'data' | 'number';

/** A static array of structs whose layout is not known, apart from a field that holds each row's name. */
export class StructArray {
  readonly records: Records;

  /** `slots` are the addresses of the rows' name fields. */
  private constructor(
    image: Image,
    readonly slots: readonly number[],
    rowBytes: number,
    /** How far into its row the name is. */
    private readonly nameOffset: number,
  ) {
    const rows = slots.map((slot) => slot - nameOffset);
    this.records = new Records(new Data(image, false), rows, rowBytes);
  }

  /** The array whose first row names the first of these strings. More of them, in row order, tell the row's size. */
  static naming(
    image: Image,
    strings: readonly number[],
    startsAt: (address: number) => boolean,
  ): StructArray | undefined {
    const [first, second] = strings;
    const arrays = (first === undefined ? [] : slotsHolding(image, first)).flatMap((slot) => {
      const sizes = rowSizes().filter(
        (size) => second === undefined || image.memory.integer(slot + size, WORD) === second,
      );
      // In an unrolled loop, one call sees every second or fourth row. Rows with a function show their true size.
      const parts = rowSizes().filter((size) => sizes.some((whole) => whole > size && whole % size === 0));
      const finer = StructArray.startingAt(image, slot, startsAt, parts);
      return (finer?.records.functions().length ? finer : StructArray.startingAt(image, slot, startsAt, sizes)) ?? [];
    });
    return arrays.sort((a, b) => b.slots.length - a.slots.length)[0];
  }

  /** The longest run of like rows whose first name is at `slot`. `startsAt` tells where code finds an array. */
  static startingAt(
    image: Image,
    slot: number,
    startsAt: (address: number) => boolean,
    sizes = rowSizes(),
  ): StructArray | undefined {
    const nameOffset = [0, 8, 16, 24].find((offset) => startsAt(slot - offset)) ?? 0;
    let best: StructArray | undefined;
    for (const size of sizes.filter((each) => each > nameOffset)) {
      const slots = runOfRows(image, slot, size, nameOffset);
      if (slots.length <= (best?.slots.length ?? 1)) continue;
      // A compiler may test the first row before its loop, which then starts at the second.
      const isOption = (at: number): boolean => isNameAt(image, at) && textIn(image, at).startsWith('-');
      const peeled = isOption(slot) && isOption(slot - size) && runOfRows(image, slot - size, size, nameOffset);
      best = new StructArray(image, peeled && peeled.length > slots.length ? peeled : slots, size, nameOffset);
    }
    return best;
  }

  get names(): string[] {
    return this.records.texts(this.nameOffset) as string[];
  }
}

function rowSizes(): number[] {
  return Array.from({ length: MAX_ROW_BYTES / WORD }, (_, index) => (index + 1) * WORD);
}

function textAt(image: Image, pointer: number): string | undefined {
  return kindOf(image, pointer) === 'data' && image.isConstant(pointer) ? image.memory.string(pointer) : undefined;
}

export function isNameAt(image: Image, slot: number): boolean {
  return NAME_SHAPE.test(textIn(image, slot));
}

function textIn(image: Image, slot: number): string {
  return textAt(image, image.memory.integer(slot, WORD) ?? 0) ?? '';
}

function kindOf(image: Image, value: number): FieldKind {
  if (image.isFunction(value)) return 'code';
  return image.memory.segmentAt(value) ? 'data' : 'number';
}

/**
 * Rows go on while each has a name, and no field holds code in one row and something else in another, unless the
 * row is described as the first one is: then that field is a union.
 */
function runOfRows(image: Image, first: number, rowBytes: number, nameOffset: number): number[] {
  const slots: number[] = [];
  const holdsCode: boolean[] = [];
  const described = offsetsIn(rowBytes - nameOffset).find((offset) => isSentence(textIn(image, first + offset)));
  for (let slot = first; slots.length < LIMITS.tableRows && isNameAt(image, slot); slot += rowBytes) {
    const isDescribed = slot !== first && described !== undefined && isSentence(textIn(image, slot + described));
    for (let field = 0; field < rowBytes / WORD && !isDescribed; field++) {
      const value = image.memory.integer(slot - nameOffset + field * WORD, WORD) ?? 0;
      if (value === 0 || image.relocations.importAt(value)) continue;
      const isCode = kindOf(image, value) === 'code';
      holdsCode[field] ??= isCode;
      if (holdsCode[field] !== isCode) return slots;
    }
    slots.push(slot);
  }
  return slots;
}

export function slotsHolding(image: Image, pointer: number): number[] {
  const pattern = Buffer.alloc(WORD);
  // Damaged unwind information can start a function at any number.
  pattern.writeBigUInt64LE(BigInt.asUintN(64, BigInt(pointer)));
  const slots: number[] = [];
  for (const { start, end } of image.pointerRanges()) {
    for (const { address, bytes } of image.memory.chunks({ start, end: Math.min(end, start + MAX_SEARCHED_BYTES) })) {
      for (let at = bytes.indexOf(pattern); at >= 0; at = bytes.indexOf(pattern, at + 1)) slots.push(address + at);
    }
  }
  return slots;
}
