import { narrowest } from '../arch/ir.js';
import { type Cell, MAX_CELL_BYTES, type Region } from './region.js';
import { atomsOf, Choice, doubted, type Value } from './value.js';

/** The cell that holds this byte, with its offset. */
function cellHolding(cells: Region, offset: number): { start: number; cell: Cell } | undefined {
  for (let start = offset; start > offset - MAX_CELL_BYTES; start--) {
    const cell = cells.get(start);
    if (cell) return start + cell.size > offset ? { start, cell } : undefined;
  }
  return undefined;
}

/** Some bytes of a value. Only the low bytes of a symbol are known: they are taken to be all of it. */
function slice(value: Value, skipped: number, size: number): Value {
  const first = atomsOf(value)[0];
  if (first === undefined || typeof first === 'object') return skipped === 0 ? value : undefined;
  const part = first === 0 ? 0 : narrowest(BigInt.asUintN(8 * size, BigInt(first) >> BigInt(8 * skipped)));
  return value instanceof Choice ? doubted(part) : part;
}

/** Reads bytes that overlap some cell. `unwritten` gives a byte that no cell holds. */
export function readCells(
  cells: Region,
  offset: number,
  size: number,
  unwritten?: (offset: number, size: number) => Value,
): Value {
  const first = cellHolding(cells, offset);
  if (first && first.start + first.cell.size >= offset + size)
    return slice(first.cell.value, offset - first.start, size);
  let whole = 0n;
  let certain = true;
  for (let at = offset + size - 1; at >= offset; at--) {
    const holder = cellHolding(cells, at);
    const byte = holder ? slice(holder.cell.value, at - holder.start, 1) : unwritten?.(at, 1);
    const known = atomsOf(byte)[0];
    if (byte === undefined && !holder && at > offset) certain = false;
    else if (typeof known !== 'number') return undefined;
    certain &&= byte === known;
    whole = (whole << 8n) | BigInt((known as number | undefined) ?? 0);
  }
  return certain ? narrowest(whole) : doubted(narrowest(whole));
}

/** Keeps the parts of older cells that the new one does not cover. */
export function writeCell(cells: Region, offset: number, cell: Cell): void {
  const end = offset + cell.size;
  if (cells.get(offset)?.size !== cell.size && cells.overlaps(offset, cell.size)) {
    for (let start = offset - MAX_CELL_BYTES + 1; start < end; start++) {
      const old = cells.get(start);
      if (!old || start + old.size <= offset) continue;
      cells.delete(start);
      const [before, after] = [offset - start, start + old.size - end];
      if (before > 0) cells.set(start, { size: before, value: slice(old.value, 0, before) });
      if (after > 0) cells.set(end, { size: after, value: slice(old.value, end - start, after) });
    }
  }
  cells.set(offset, cell);
}
