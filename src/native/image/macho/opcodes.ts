/** The older form of fixups: small programs, whose bytes hold an operation in the high half and a number in the low. */
import { type Commands, Cursor, LC } from './commands.js';
import type { BoundSymbol, Fixups } from './fixups.js';
import type { MachSegment } from './segments.js';

const POINTER_BYTES = 8;
/** The fields of `LC_DYLD_INFO` that hold each table's offset. */
const TABLE = { rebases: 0, binds: 2, weakBinds: 4, lazyBinds: 6 };
const REBASE = {
  done: 0x0,
  setSegment: 0x2,
  advance: 0x3,
  advanceByPointers: 0x4,
  fewTimes: 0x5,
  manyTimes: 0x6,
  onceAndSkip: 0x7,
  manyTimesSkipping: 0x8,
};
const BIND = {
  setSmallLibrary: 0x1,
  setLibrary: 0x2,
  setSpecialLibrary: 0x3,
  setName: 0x4,
  setAddend: 0x6,
  setSegment: 0x7,
  advance: 0x8,
  once: 0x9,
  onceAndSkip: 0xa,
  onceAndSkipPointers: 0xb,
  manyTimesSkipping: 0xc,
};

/** Where the next pointer is. */
class Place {
  segment: MachSegment | undefined;
  offset = 0;

  constructor(private readonly fix: (place: Place) => boolean) {}

  /** Fixes a run of pointers, with `skipped` bytes after each. */
  run(count: number, skipped = 0): void {
    for (let done = 0; done < count && this.fix(this); done++) this.offset += POINTER_BYTES + skipped;
  }
}

export function readOpcodes(commands: Commands, segments: readonly MachSegment[], fixups: Fixups): void {
  const cursorOf = (field: number): Cursor => new Cursor(commands.table(LC.DYLD_INFO, field));
  readRebases(cursorOf(TABLE.rebases), segments, fixups);
  // A weak bind names no library. It comes last, so that it finds the import that another bind has made.
  for (const field of [TABLE.binds, TABLE.lazyBinds, TABLE.weakBinds]) readBinds(cursorOf(field), segments, fixups);
}

function readRebases(cursor: Cursor, segments: readonly MachSegment[], fixups: Fixups): void {
  const place = new Place(({ segment, offset }) => fixups.addRebase(segment, offset));
  while (cursor.hasMore) {
    const byte = cursor.byte();
    const [operation, small] = [byte >> 4, byte & 15];
    if (operation === REBASE.done) return;
    if (operation === REBASE.setSegment) [place.segment, place.offset] = [segments[small], cursor.number()];
    else if (operation === REBASE.advance) place.offset += cursor.number();
    else if (operation === REBASE.advanceByPointers) place.offset += small * POINTER_BYTES;
    else if (operation === REBASE.fewTimes) place.run(small);
    else if (operation === REBASE.manyTimes) place.run(cursor.number());
    else if (operation === REBASE.onceAndSkip) place.run(1, cursor.number());
    else if (operation === REBASE.manyTimesSkipping) place.run(cursor.number(), cursor.number());
  }
}

/** It reads on after the operation "done", which ends each entry of the lazy table. */
function readBinds(cursor: Cursor, segments: readonly MachSegment[], fixups: Fixups): void {
  let symbol: BoundSymbol = { name: '', library: 0 };
  let addend = 0;
  const place = new Place(({ segment, offset }) => fixups.addBind(segment, offset, symbol, addend));
  while (cursor.hasMore) {
    const byte = cursor.byte();
    const [operation, small] = [byte >> 4, byte & 15];
    if (operation === BIND.setSmallLibrary) symbol = { ...symbol, library: small };
    else if (operation === BIND.setLibrary) symbol = { ...symbol, library: cursor.number() };
    else if (operation === BIND.setSpecialLibrary) symbol = { ...symbol, library: 0 };
    else if (operation === BIND.setName) symbol = { ...symbol, name: cursor.text() };
    else if (operation === BIND.setAddend) addend = cursor.number(true);
    else if (operation === BIND.setSegment) [place.segment, place.offset] = [segments[small], cursor.number()];
    else if (operation === BIND.advance) place.offset += cursor.number();
    else if (operation === BIND.once) place.run(1);
    else if (operation === BIND.onceAndSkip) place.run(1, cursor.number());
    else if (operation === BIND.onceAndSkipPointers) place.run(1, small * POINTER_BYTES);
    else if (operation === BIND.manyTimesSkipping) place.run(cursor.number(), cursor.number());
  }
}
