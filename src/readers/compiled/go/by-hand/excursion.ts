import { isWithin } from '../../../../gaps/budget.js';
import type { Condition } from '../../../../native/arch/ir.js';
import { contains } from '../../../../native/image/range.js';
import type { GoFunction } from '../function-table.js';
import type { Block } from '../trace/code.js';
import type { Processor } from '../trace/processor.js';
import type { Tracer } from '../trace/tracer.js';
import { isKnown, Note, type Storage, type Word } from '../trace/word.js';
import { OPEN_LENGTH, type Words } from '../words.js';

/** How much of the open word a program may have cut off before it tests the rest's length. */
const MAX_CUT = 24;
/** The tests of a `switch` follow each other with only a few loads and branches between. */
const MAX_BLOCKS_BETWEEN = 6;
const MAX_PATHS = 4000;

/** Some bytes of the open word, in a register. */
class Piece extends Note {
  constructor(
    readonly offset: number,
    readonly size: number,
  ) {
    super();
  }
}

/** The result of comparing a part of the word with a constant in memory: true if they are equal. */
class Match extends Note {
  constructor(
    readonly offset: number,
    readonly bytes: Buffer,
  ) {
    super();
  }
}

/** What a path has found the word's characters to be, with a NUL for each that is still open. */
type Spelling = string;

interface Path {
  block: Block;
  processor: Processor;
  stores: Map<number, Word>;
  spelling: Spelling;
  /** Blocks since the last test of the word. */
  idle: number;
}

/** Whether a number is the length of the open word, or of what is left of it. */
export function isOpenLength(word: Word): word is number {
  return typeof word === 'number' && word <= OPEN_LENGTH && word > OPEN_LENGTH - MAX_CUT;
}

/**
 * Explores the tests that start at one branch, as if the open word had some given length and any characters. Go
 * compares a string with constants in place, by its length and then a few bytes at a time, often as a binary search.
 * Nothing that an excursion does is kept.
 */
export class Excursion {
  /** The words of this length that pass a chain of tests, and the beginnings or endings that do. */
  readonly whole = new Set<string>();
  readonly partial = new Set<string>();
  private readonly paths: Path[] = [];
  private readonly seen = new Map<Spelling, Set<Block>>();
  private visits = 0;

  /** `passed` gets the sites of the tests for this very length that it comes by. */
  constructor(
    private readonly tracer: Tracer,
    private readonly words: Words,
    private readonly within: GoFunction,
    private readonly length: number,
    private readonly passed: Set<number>,
  ) {}

  explore(start: Block, condition: Condition): this {
    const stores = new Map<number, Word>();
    const processor = this.tracer.processor.clone(this.storageOver(stores));
    const { registers } = processor;
    for (let index = 0; index < registers.length; index++) registers[index] = this.shortened(registers[index]);
    [processor.left, processor.right] = [this.shortened(processor.left), this.shortened(processor.right)];
    this.branch({ block: start, processor, stores, spelling: '\0'.repeat(this.length), idle: 0 }, condition);
    for (let path = this.paths.pop(); path && this.visits <= MAX_PATHS; path = this.paths.pop()) {
      if (path.block.site !== start.site) this.advance(path);
    }
    // Without a word found, these are no tests of a `switch`, but a loop over the characters.
    if (this.whole.size > 0) isWithin(this.visits, MAX_PATHS, { doing: 'following its tests of an argument' });
    return this;
  }

  private shortened(word: Word): Word {
    return isOpenLength(word) ? word - OPEN_LENGTH + this.length : word;
  }

  private storageOver(stores: Map<number, Word>): Storage {
    return {
      load: (address, size) => {
        const offset = this.words.offsetOf(address);
        if (offset !== undefined) return new Piece(offset, size);
        if (stores.has(address)) return stores.get(address);
        return size === 8
          ? this.shortened(this.tracer.memory.load(address, 8))
          : this.tracer.memory.load(address, size);
      },
      store: (address, _, value) => void stores.set(address, value),
      copy: () => {},
      fill: () => {},
    };
  }

  private advance(path: Path): void {
    const { block, processor } = path;
    const { code } = this.tracer;
    const seen = this.seen.get(path.spelling) ?? new Set();
    if (path.idle++ > MAX_BLOCKS_BETWEEN || seen.has(block) || this.tracer.hasEnded) return;
    this.seen.set(path.spelling, seen.add(block));
    this.visits++;
    code.steps += 4 * block.length;
    processor.endTest();
    for (const op of block.ops) {
      // The last test of a chain often sets a register, which is branched on later or returned.
      const isLastTest = op.kind === 'select' && (op.condition === 'equal' || op.condition === 'notEqual');
      if (isLastTest && this.testsWord(processor)) {
        this.equalSide(path);
        [processor.left, processor.right] = [0, 1];
      }
      processor.run(op);
    }
    const { flow } = block;
    if (flow?.kind === 'branch') {
      if (flow.test) processor.startTest(flow.test);
      if (processor.left === processor.right) this.passed.add(block.site);
      this.branch(path, flow.condition);
    } else if (flow?.kind === 'jump') {
      const target = processor.read(flow.target);
      if (typeof target === 'number' && contains(this.within, target)) this.goOn(path, code.at(target));
    } else if (!flow || (flow.kind === 'call' && this.compareInMemory(path))) {
      this.goOn(path, code.after(block));
    }
  }

  private goOn({ processor, stores, spelling, idle }: Path, block: Block): void {
    this.paths.push({ block, processor, stores, spelling, idle });
  }

  private testsWord({ left, right }: Processor): boolean {
    return left instanceof Piece || right instanceof Piece || left instanceof Match;
  }

  /** False for a call that compares nothing, which ends the excursion. */
  private compareInMemory(path: Path): boolean {
    const { registers } = path.processor;
    const [first, second, third] = this.tracer.code.module.architecture.go.words as [number, number, number];
    if (path.block.callee?.name === 'runtime.cmpstring') registers[first] = new Piece(0, 0);
    else if (path.block.callee?.name !== 'runtime.memequal') return false;
    else {
      const [left, right] = [this.words.offsetOf(registers[first]), this.words.offsetOf(registers[second])];
      const offset = left ?? right;
      const bytes = this.tracer.memory.bytes(registers[left === undefined ? first : second], registers[third]);
      if (offset === undefined || !bytes) return false;
      this.spell(path.spelling, offset, bytes);
      registers[first] = new Match(offset, bytes);
    }
    path.idle--;
    return true;
  }

  private branch(path: Path, condition: Condition): void {
    const { processor, block } = path;
    const { left, right } = processor;
    const go = (isTaken: boolean): void => this.goOn(path, this.tracer.code.side(block, isTaken));
    const goAside = (isTaken: boolean, spelling = path.spelling): void => {
      const stores = new Map(path.stores);
      this.paths.push({
        block: this.tracer.code.side(block, isTaken),
        processor: processor.clone(this.storageOver(stores)),
        stores,
        spelling,
        idle: spelling === path.spelling ? path.idle : 0,
      });
    };
    const holds = processor.holds(condition);
    // A path that has matched some characters soon ends if it matches no more: the one that matched none goes on.
    const isOpen = !/[^\0]/.test(path.spelling);
    const isOfWord = this.testsWord(processor);
    if (isOpen && (isOfWord || left === this.length || right === this.length)) path.idle = 0;
    if (holds !== undefined) {
      go(holds);
      return;
    }
    if (isOfWord && (condition === 'equal' || condition === 'notEqual')) {
      // A match is compared with zero, so its sides are the other way round.
      const isTakenIfSame = (condition === 'equal') !== left instanceof Match;
      const spelling = this.equalSide(path);
      if (spelling?.includes('\0')) goAside(isTakenIfSame, spelling);
      if (spelling !== path.spelling) go(!isTakenIfSame);
    } else if (isOfWord || isOpen) {
      if (isOfWord) path.idle = 0;
      goAside(true);
      go(false);
    }
  }

  /** The spelling for which the last comparison finds its operands the same. Undefined if the path has ruled that out. */
  private equalSide({ processor: { left, right, size }, spelling }: Path): Spelling | undefined {
    if (left instanceof Match) return this.spell(spelling, left.offset, left.bytes);
    const [piece, constant] = left instanceof Piece ? [left, right] : [right, left];
    if (!(piece instanceof Piece) || !isKnown(constant) || piece.size === 0) return undefined;
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(BigInt.asIntN(64, BigInt(constant)));
    return this.spell(spelling, piece.offset, bytes.subarray(0, Math.min(size, piece.size)));
  }

  private spell(before: Spelling, offset: number, bytes: Buffer): Spelling | undefined {
    for (let index = 0; index < bytes.length; index++) {
      const known = before.charCodeAt(offset + index);
      if (bytes[index] === 0 || (known !== 0 && known !== bytes[index])) return undefined;
    }
    const text = bytes.toString('latin1');
    const spelling = before.slice(0, offset) + text + before.slice(offset + text.length);
    // The program has cut off or tested the dashes before it came here.
    const { prefix } = this.words;
    const word = spelling.replace(/^\0+/, (open) =>
      open.length <= prefix.length ? prefix.slice(0, open.length) : open,
    );
    if (!word.includes('\0')) this.whole.add(word);
    else this.partial.add(word.replaceAll('\0', ''));
    return word.includes('\0') ? spelling : word;
  }
}
