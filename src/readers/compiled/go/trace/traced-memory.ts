import { isWithin } from '../../../../gaps/budget.js';
import { LOWEST_ADDRESS, narrowest } from '../../../../native/arch/ir.js';
import type { Image } from '../../../../native/image/image.js';
import { Draft, type Note, type Storage, type Word } from './word.js';

const PAGE_BITS = 12;
const PAGE_BYTES = 1 << PAGE_BITS;
/** Every address stays a small integer, which V8 computes with fastest. */
const ADDRESS_LIMIT = 2 ** 31 - PAGE_BYTES;
const [STACK_BYTES, HEAP_BYTES] = [8 << 20, 256 << 20];
/** Of pages that are touched, so that a runaway loop cannot fill our own memory. */
const MAX_PAGES = 16 * 1024;
/** Anything larger is a buffer for data, and holds no names or flags. */
export const MAX_BLOCK_BYTES = 1 << 20;
const MAX_STRING_BYTES = 64 * 1024;
/** Constants up to this long are read over and over, as the keys of maps, and so are remembered. */
const MAX_NAME_BYTES = 64;
/** What is known of a byte. The bytes of a note hold its number. */
const [KNOWN, UNKNOWN, NOTED] = [0, 1, 2];
/** Copying 32 bytes counts as one step. */
const BYTES_PER_STEP_BITS = 5;
const EACH_BYTE = 0x01010101;

interface Page {
  /** Its bytes, and then a mark for each. */
  bytes: Uint8Array;
  view: DataView;
  holdsVariables: boolean;
  /** The last checkpoint for which its earlier content was saved. */
  savedFor: number;
}

/** The variables, stack and heap of one path through a Go program. They start as the file gives them, or as zeros. */
export class TracedMemory implements Storage {
  readonly stackTop: number;
  /** Told of each word of a variable before it is used, in time to initialize it. */
  onVariable: (address: number, size: number) => void = () => {};
  private readonly pages: (Page | undefined)[];
  private readonly notes: Note[] = [];
  private readonly constantStrings = new Map<Word, { length: number; text: string }>();
  private readonly limit: number;
  private pageCount = 0;
  private free: number;
  private checkpoints = 0;
  private undoings: (() => void)[] = [];

  constructor(
    private readonly image: Image,
    /** Is charged for work that takes longer than an instruction does. */
    readonly meter: { steps: number },
  ) {
    const end = Math.min(image.extent.end, ADDRESS_LIMIT - STACK_BYTES - HEAP_BYTES);
    this.stackTop = Math.ceil(end / PAGE_BYTES) * PAGE_BYTES + STACK_BYTES - PAGE_BYTES;
    this.free = this.stackTop + PAGE_BYTES;
    this.limit = this.stackTop + HEAP_BYTES;
    this.pages = new Array(this.limit >> PAGE_BITS).fill(undefined);
  }

  load(address: number, size: number): Word {
    const page = this.pageAt(address);
    if (!page) return undefined;
    if (page.holdsVariables) this.onVariable(address & ~7, size);
    const at = address & (PAGE_BYTES - 1);
    if (at + size <= PAGE_BYTES) return this.decode(page.view, at, size);
    this.moveSpan(address, size, false);
    return this.decode(SPAN.view, 0, size);
  }

  store(address: number, size: number, value: Word): void {
    const page = this.pageAt(address);
    if (!page) return;
    if (page.holdsVariables) this.onVariable(address & ~7, size);
    const at = address & (PAGE_BYTES - 1);
    if (at + size <= PAGE_BYTES) {
      this.encode(this.writable(page).view, at, size, value);
      return;
    }
    this.encode(SPAN.view, 0, size, value);
    this.moveSpan(address, size, true);
  }

  /** The word at an offset from a pointer that may not be known. */
  word(pointer: Word, offset = 0): Word {
    return typeof pointer === 'number' ? this.load(pointer + offset, 8) : undefined;
  }

  /** The word behind what may be no pointer at all. No variable is initialized for it. */
  peek(pointer: Word): Word {
    if (typeof pointer !== 'number' || pointer % 8 !== 0) return undefined;
    const page = pointer >= LOWEST_ADDRESS && pointer < this.limit ? this.pages[pointer >> PAGE_BITS] : undefined;
    return page ? this.decode(page.view, pointer & (PAGE_BYTES - 1), 8) : this.image.memory.integer(pointer, 8);
  }

  setWords(pointer: Word, words: readonly Word[]): void {
    if (typeof pointer !== 'number') return;
    for (let index = 0; index < words.length; index++) this.store(pointer + 8 * index, 8, words[index]);
  }

  copy(target: Word, source: Word, length: Word): void {
    if (typeof target !== 'number' || !isBlockSize(length)) return;
    if (typeof source !== 'number' || !this.pageAt(source)) {
      this.fill(target, undefined, length);
      return;
    }
    this.restore(target, this.save(source, length));
  }

  fill(target: Word, byte: Word, length: Word): void {
    if (typeof target !== 'number' || !isBlockSize(length)) return;
    this.transfer(target, length, true, ({ bytes }, at, _, count) => {
      bytes.fill(typeof byte === 'number' ? byte : 0, at, at + count);
      bytes.fill(typeof byte === 'number' ? KNOWN : UNKNOWN, PAGE_BYTES + at, PAGE_BYTES + at + count);
    });
  }

  /** Some bytes, and then their marks. */
  save(address: number, length: number): Buffer {
    const saved = Buffer.allocUnsafe(2 * length).fill(UNKNOWN);
    this.transfer(address, length, false, ({ bytes }, at, done, count) =>
      move(bytes, at, saved, done, count, PAGE_BYTES, length),
    );
    return saved;
  }

  restore(address: number, saved: Buffer): void {
    const length = saved.length / 2;
    this.transfer(address, length, true, ({ bytes }, at, done, count) => move(saved, done, bytes, at, count, length));
  }

  /** Undefined unless all are known. */
  bytes(pointer: Word, length: Word): Buffer | undefined {
    if (length === 0) return Buffer.alloc(0);
    if (typeof pointer !== 'number' || !isBlockSize(length) || length > MAX_STRING_BYTES) return undefined;
    if (this.isConstant(pointer)) {
      this.meter.steps += length >> BYTES_PER_STEP_BITS;
      const constant = this.image.memory.bytes(pointer, length);
      return constant.length === length ? constant : undefined;
    }
    const saved = this.save(pointer, length);
    return saved.includes(UNKNOWN, length) || saved.includes(NOTED, length) ? undefined : saved.subarray(0, length);
  }

  string(pointer: Word, length: Word): string | undefined {
    const known = this.constantStrings.get(pointer);
    if (known && known.length === length) {
      this.meter.steps += known.length >> BYTES_PER_STEP_BITS;
      return known.text;
    }
    const text = this.bytes(pointer, length)?.toString();
    const isName = text && typeof length === 'number' && length <= MAX_NAME_BYTES;
    if (isName && typeof pointer === 'number' && this.isConstant(pointer))
      this.constantStrings.set(pointer, { length, text });
    return text;
  }

  /** Good enough to describe something, and never to name it. */
  roughString(pointer: Word, length: Word): string | undefined {
    return pointer instanceof Draft ? pointer.text : this.string(pointer, length);
  }

  /** Zeros. Only the start of a very large block is its own. */
  allocate(size: Word): number | undefined {
    if (typeof size !== 'number' || size < 0 || this.free + MAX_BLOCK_BYTES >= this.limit) return undefined;
    const address = this.free;
    this.free += (Math.min(size || 1, MAX_BLOCK_BYTES) + 7) & ~7;
    return address;
  }

  /** The two words of a new string. */
  newString(text: string | Buffer): Word[] {
    const content = typeof text === 'string' ? Buffer.from(text) : text;
    const address = this.allocate(content.length);
    if (address === undefined || content.length > MAX_STRING_BYTES) return [];
    this.transfer(address, content.length, true, ({ bytes }, at, done, count) =>
      bytes.set(content.subarray(done, done + count), at),
    );
    return [address, content.length];
  }

  /** Does some work, and then takes back all that it changed. */
  tentatively<Result>(work: () => Result): Result {
    const { free, undoings: outer } = this;
    this.checkpoints++;
    this.undoings = [];
    const result = work();
    for (const undo of this.undoings.reverse()) undo();
    // Work that is under way around this has to save the pages anew.
    this.checkpoints++;
    [this.free, this.undoings] = [free, outer];
    return result;
  }

  /** For state that is kept elsewhere, and has to be taken back too. */
  onUndo(undo: () => void): void {
    if (this.checkpoints > 0) this.undoings.push(undo);
  }

  private isConstant(address: number): boolean {
    return address < this.image.extent.end && this.image.isConstant(address);
  }

  private decode(view: DataView, at: number, size: number): Word {
    const marks = at + PAGE_BYTES;
    if (size === 1) return view.getUint8(marks) ? undefined : view.getUint8(at);
    if (size === 2) return view.getUint16(marks) ? undefined : view.getUint16(at, true);
    if (size === 4) return view.getInt32(marks) ? undefined : view.getUint32(at, true);
    const low = view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    const first = view.getInt32(marks, true);
    const second = view.getInt32(marks + 4, true);
    if (first | second) return first === NOTED * EACH_BYTE && second === first ? this.notes[low] : undefined;
    if (high === low >> 31) return low;
    const value = (low >>> 0) + high * 2 ** 32;
    return Number.isSafeInteger(value) ? value : narrowest(view.getBigInt64(at, true));
  }

  private encode(view: DataView, at: number, size: number, value: Word): void {
    const marks = at + PAGE_BYTES;
    let mark = KNOWN;
    let low = 0;
    let high = 0;
    if (typeof value === 'number') {
      low = value | 0;
      high = low === value ? low >> 31 : Math.floor(value / 2 ** 32) | 0;
    } else if (typeof value === 'bigint') {
      low = Number(BigInt.asIntN(32, value));
      high = Number(value >> 32n) | 0;
    } else if (value && size === 8) {
      mark = NOTED * EACH_BYTE;
      low = this.notes.push(value) - 1;
    } else mark = UNKNOWN * EACH_BYTE;
    if (size === 1) {
      view.setInt8(at, low);
      view.setInt8(marks, mark);
    } else if (size === 2) {
      view.setInt16(at, low, true);
      view.setInt16(marks, mark);
    } else {
      view.setInt32(at, low, true);
      view.setInt32(marks, mark);
      if (size === 4) return;
      view.setInt32(at + 4, high, true);
      view.setInt32(marks + 4, mark);
    }
  }

  private moveSpan(address: number, size: number, writes: boolean): void {
    this.transfer(address, size, writes, ({ bytes }, at, done, count) =>
      writes ? move(SPAN.bytes, done, bytes, at, count) : move(bytes, at, SPAN.bytes, done, count),
    );
  }

  /** Visits the part of each page that a stretch of memory covers. */
  private transfer(
    address: number,
    length: number,
    writes: boolean,
    visit: (page: Page, at: number, done: number, count: number) => void,
  ): void {
    for (let done = 0, count = 0; done < length; done += count) {
      const page = this.pageAt(address + done);
      if (!page) return;
      const at = (address + done) & (PAGE_BYTES - 1);
      count = Math.min(length - done, PAGE_BYTES - at);
      this.meter.steps += count >> BYTES_PER_STEP_BITS;
      if (page.holdsVariables) this.onVariable((address + done) & ~7, count);
      visit(writes ? this.writable(page) : page, at, done, count);
    }
  }

  private writable(page: Page): Page {
    if (page.savedFor !== this.checkpoints) this.saveForUndo(page);
    return page;
  }

  private saveForUndo(page: Page): void {
    const before = page.bytes.slice();
    page.savedFor = this.checkpoints;
    this.undoings.push(() => page.bytes.set(before));
  }

  private pageAt(address: number): Page | undefined {
    if (!(address >= LOWEST_ADDRESS && address < this.limit)) return undefined;
    return this.pages[address >> PAGE_BITS] ?? this.newPage(address & -PAGE_BYTES);
  }

  private newPage(start: number): Page | undefined {
    if (!isWithin(++this.pageCount, MAX_PAGES, { doing: 'following its start', unit: 'pages of memory' }))
      return undefined;
    const page = blankPage();
    const { memory, extent } = this.image;
    for (const segment of start < extent.end ? memory.segments : []) {
      const [from, to] = [Math.max(start, segment.start), Math.min(start + PAGE_BYTES, segment.end)];
      if (from >= to) continue;
      page.bytes.set(memory.bytes(from, to - from), from - start);
      page.holdsVariables ||= !this.image.isConstant(from) || !this.image.isConstant(to - 1);
    }
    this.pages[start >> PAGE_BITS] = page;
    return page;
  }
}

function blankPage(): Page {
  // A damaged type can ask for an odd size, which is read as a whole word.
  const bytes = new Uint8Array(2 * PAGE_BYTES + 8);
  return { bytes, view: new DataView(bytes.buffer), holdsVariables: false, savedFor: 0 };
}

/** Holds a word that lies across two pages. */
const SPAN = blankPage();

function isBlockSize(length: Word): length is number {
  return typeof length === 'number' && length > 0 && length <= MAX_BLOCK_BYTES;
}

/** Copies bytes and their marks, which on each side lie some way further on. */
function move(
  source: Uint8Array,
  from: number,
  target: Uint8Array,
  to: number,
  count: number,
  sourceMarks = PAGE_BYTES,
  targetMarks = PAGE_BYTES,
): void {
  for (let index = 0; index < count; index++) {
    target[to + index] = source[from + index] as number;
    target[targetMarks + to + index] = source[sourceMarks + from + index] as number;
  }
}
