import type { Value } from './value.js';

/** What one store left. No two cells overlap. */
export interface Cell {
  readonly size: number;
  readonly value: Value;
}

interface Page {
  readonly owner: object;
  readonly cells: Map<number, Cell>;
  /** Cleared by whoever finds that the page has nothing to doubt. */
  isFresh: boolean;
}

const PAGE_BYTES = 128;

const pageNumber = (offset: number): number => Math.floor(offset / PAGE_BYTES);

/**
 * The stores into one stretch of memory, by offset. States share regions, and regions share pages, until one writes:
 * so a large table costs nothing where paths part and meet.
 */
export class Region {
  constructor(
    readonly owner: object,
    private readonly pages = new Map<number, Page>(),
  ) {}

  get pageCount(): number {
    return this.pages.size;
  }

  copyFor(owner: object): Region {
    return new Region(owner, new Map(this.pages));
  }

  get(offset: number): Cell | undefined {
    return this.pages.get(pageNumber(offset))?.cells.get(offset);
  }

  /** False if there is surely no cell that starts in this span, which is shorter than a page. */
  mayHold(first: number, last: number): boolean {
    return this.pages.has(pageNumber(first)) || this.pages.has(pageNumber(last));
  }

  set(offset: number, cell: Cell): void {
    const page = this.writablePage(offset);
    page.cells.set(offset, cell);
    page.isFresh = true;
  }

  delete(offset: number): void {
    const { cells } = this.writablePage(offset);
    cells.delete(offset);
    if (cells.size === 0) this.pages.delete(pageNumber(offset));
  }

  /** Each cell that the other region does not share, with the one that starts at the same offset there. */
  forEachApartFrom(
    other: Region | undefined,
    visit: (cell: Cell, offset: number, counterpart: Cell | undefined) => void,
  ): void {
    this.pages.forEach((page, number) => {
      const otherPage = other?.pages.get(number);
      if (otherPage === page) return;
      page.cells.forEach((cell, offset) => {
        const counterpart = otherPage?.cells.get(offset);
        if (counterpart !== cell) visit(cell, offset, counterpart);
      });
    });
  }

  /** Each cell in a page that was written since its last visit, or for which `visit` then returned true. */
  forEachFresh(visit: (cell: Cell, offset: number) => boolean): void {
    for (const page of this.pages.values()) {
      if (!page.isFresh) continue;
      let again = false;
      for (const [offset, cell] of page.cells) if (visit(cell, offset)) again = true;
      page.isFresh = again;
    }
  }

  private writablePage(offset: number): Page {
    let page = this.pages.get(pageNumber(offset));
    if (page?.owner !== this.owner) {
      page = { owner: this.owner, cells: new Map(page?.cells), isFresh: page?.isFresh ?? false };
      this.pages.set(pageNumber(offset), page);
    }
    return page;
  }
}
