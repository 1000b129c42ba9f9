import type { Value } from './value.js';

/** What one store left. No two cells overlap. */
export interface Cell {
  readonly size: number;
  readonly value: Value;
}

/** Parallel arrays here and below, since states are copied at every branch and an array copies far faster than a Map. */
interface Page {
  readonly owner: object;
  readonly start: number;
  /** Where each cell starts within the page. */
  readonly places: number[];
  readonly cells: Cell[];
  /** May hold an exact integer. After a call, `State.doubtIntegers` visits only such pages. */
  isFresh: boolean;
}

/** A vector is stored as one cell for each 64-bit lane. */
export const MAX_CELL_BYTES = 8;
/** Small, as a page is searched linearly and copied whole at its first write. */
const PAGE_BYTES = 128;
const NO_PAGES: readonly Page[] = [];

/**
 * The stores into one stretch of memory, by offset. States share regions, and regions share pages, until one writes:
 * so a large table costs nothing where paths part and meet.
 */
export class Region {
  /** `pages` ascend, and none is empty. */
  constructor(
    readonly owner: object,
    private readonly pages: Page[] = [],
  ) {}

  get pageCount(): number {
    return this.pages.length;
  }

  copyFor(owner: object): Region {
    return new Region(owner, this.pages.slice());
  }

  get(offset: number): Cell | undefined {
    const index = this.firstPageFrom(offset);
    if (index === this.pages.length) return undefined;
    const page = this.pages[index] as Page;
    return offset < page.start ? undefined : cellAt(page, (offset - page.start) | 0);
  }

  /** Whether some cell holds any of these bytes. */
  overlaps(offset: number, size: number): boolean {
    const { pages } = this;
    for (let index = this.firstPageFrom(offset - MAX_CELL_BYTES); index < pages.length; index++) {
      const { start, places, cells } = pages[index] as Page;
      if (start >= offset + size) break;
      for (let each = 0, wanted = (offset - start) | 0; each < places.length; each++) {
        const place = places[each] as number;
        if (place < wanted + size && place + (cells[each] as Cell).size > wanted) return true;
      }
    }
    return false;
  }

  set(offset: number, cell: Cell): void {
    const page = this.writablePage(offset);
    const place = (offset - page.start) | 0;
    const index = page.places.indexOf(place);
    page.cells[index < 0 ? page.places.push(place) - 1 : index] = cell;
    page.isFresh = true;
  }

  delete(offset: number): void {
    const { start, places, cells } = this.writablePage(offset);
    const index = places.indexOf((offset - start) | 0);
    if (index >= 0) for (const column of [places, cells]) column.splice(index, 1);
    if (cells.length === 0) this.pages.splice(this.firstPageFrom(offset), 1);
  }

  /**
   * Each cell that the other region does not share, with the one that starts at the same offset there. Neither region
   * may be changed meanwhile.
   */
  forEachApartFrom(
    other: Region | undefined,
    visit: (cell: Cell, offset: number, counterpart: Cell | undefined) => void,
  ): void {
    const { pages } = this;
    const otherPages = other ? other.pages : NO_PAGES;
    for (let index = 0, otherIndex = 0; index < pages.length; index++) {
      const page = pages[index] as Page;
      while (otherIndex < otherPages.length && (otherPages[otherIndex] as Page).start < page.start) otherIndex++;
      const otherPage = otherIndex < otherPages.length ? otherPages[otherIndex] : undefined;
      if (otherPage === page) continue;
      const facing = otherPage?.start === page.start ? otherPage : undefined;
      for (let each = 0; each < page.cells.length; each++) {
        const place = page.places[each] as number;
        const cell = page.cells[each] as Cell;
        const counterpart = facing && (facing.places[each] === place ? facing.cells[each] : cellAt(facing, place));
        if (counterpart !== cell) visit(cell, page.start + place, counterpart);
      }
    }
  }

  /**
   * Each cell in a page that was written since its last visit, or for which `visit` then returned true. It may replace
   * the cell that it is given.
   */
  forEachFresh(visit: (cell: Cell, offset: number) => boolean): void {
    for (let index = 0; index < this.pages.length; index++) {
      const page = this.pages[index] as Page;
      if (!page.isFresh) continue;
      let again = false;
      for (let each = 0; each < page.cells.length; each++) {
        if (visit(page.cells[each] as Cell, page.start + (page.places[each] as number))) again = true;
      }
      page.isFresh = again;
    }
  }

  /** The index of the first page that ends after an offset. Not `countUpTo`, which would need a closure for each load. */
  private firstPageFrom(offset: number): number {
    const { pages } = this;
    let low = 0;
    for (let high = pages.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((pages[middle] as Page).start + PAGE_BYTES <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private writablePage(offset: number): Page {
    const { pages, owner } = this;
    const index = this.firstPageFrom(offset);
    const start = Math.floor(offset / PAGE_BYTES) * PAGE_BYTES;
    const known = index < pages.length ? pages[index] : undefined;
    if (known?.start !== start) pages.splice(index, 0, { owner, start, places: [], cells: [], isFresh: false });
    else if (known.owner !== owner)
      pages[index] = { owner, start, places: known.places.slice(), cells: known.cells.slice(), isFresh: known.isFresh };
    return pages[index] as Page;
  }
}

function cellAt({ places, cells }: Page, place: number): Cell | undefined {
  const index = places.indexOf(place);
  return index < 0 ? undefined : cells[index];
}
