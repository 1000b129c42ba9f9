import type { Architecture } from '../arch/architecture.js';
import type { Compare, Condition, Operand, Operator, Register } from '../arch/ir.js';
import { computeRare, type RareOp } from '../arch/rare-operations.js';
import { compute, holdsByOrder } from '../flow/arithmetic.js';
import {
  type Block,
  COMPARE,
  COMPUTE,
  CONSTANT,
  DETAIL_SHIFT,
  type Extra,
  FIRST,
  FLAGS,
  FORGET,
  FORGET_FLAGS,
  FORM,
  LOAD,
  MOVE,
  OFFSET,
  OP_LENGTH,
  OPERATORS,
  placeOf,
  REGISTERS,
  SECOND,
  SIZE_SHIFT,
  STORE,
  TARGET,
  TEST,
} from './blocks.js';
import { type FlatMemory, HIGH, HIGH_KNOWN, integerOf, LOW, LOW_KNOWN, setWord, WORD_PARTS } from './flat-memory.js';
import { LIBRARY } from './library.js';

/** No machine that we know has more 64-bit lanes in its vector registers. */
const VECTOR_LANES = 64;
const noArray = (): undefined => undefined;

/**
 * Executes ops on concrete values, of which each bit is known or not. So a field keeps its value when it is moved or
 * masked together with padding that was never written.
 */
export class Processor {
  readonly words: Int32Array;
  /** Otherwise their addresses are not known. */
  hasThreadVariables = false;
  /** Is given the bytes of any two known values that are compared, also by `xor` or as vectors. */
  onCompare: ((left: Buffer, right: Buffer) => void) | undefined;
  /** Of the comparison that set the flags, whose operands are kept at `FLAGS`. The size is 0 if that is not known. */
  private flagsSize = 0;
  private flagsCarry = false;
  /** Onto `words`. They are kept, as making one costs more than many instructions. */
  private readonly views = new Map<number, Buffer>();

  constructor(
    private readonly architecture: Architecture,
    private readonly memory: FlatMemory,
  ) {
    this.words = new Int32Array(REGISTERS + WORD_PARTS * (architecture.registerCount + VECTOR_LANES));
  }

  /** NaN unless it is wholly known, and small enough for a pointer or a count. */
  get(operand: Operand): number {
    if (typeof operand !== 'number') return Number(operand.value);
    const { words } = this;
    const at = placeOf(operand);
    const high = words[at + HIGH] as number;
    if (!this.isKnown(at, 8) || high >= 1 << 21 || high < -(1 << 21)) return Number.NaN;
    return high * 2 ** 32 + ((words[at + LOW] as number) >>> 0);
  }

  /** NaN makes it unknown. */
  set(register: Register, value: number): void {
    setWord(this.words, placeOf(register), value);
  }

  /** Writes the registers to a list, from which `restore` takes them back. */
  save(registers: readonly Register[], saved: Int32Array, from: number): void {
    for (let index = 0; index < registers.length; index++)
      copyWord(saved, from + WORD_PARTS * index, this.words, placeOf(registers[index] as Register));
  }

  restore(registers: readonly Register[], saved: Int32Array, from: number): void {
    for (let index = 0; index < registers.length; index++)
      copyWord(this.words, placeOf(registers[index] as Register), saved, from + WORD_PARTS * index);
  }

  forgetFlags(): void {
    this.flagsSize = 0;
  }

  run({ code, start, end, extras }: Block): void {
    const { words, memory } = this;
    for (let at = start; at < end; at += OP_LENGTH) {
      const form = code[at + FORM] as number;
      const target = code[at + TARGET] as number;
      const first = code[at + FIRST] as number;
      const second = code[at + SECOND] as number;
      const kind = form & 0xff;
      const size = (form >> SIZE_SHIFT) & 0xff;
      const detail = form >> DETAIL_SHIFT;
      if (kind === LOAD || kind === STORE) {
        const offset = code[at + OFFSET] as number;
        const base = words[first + LOW] as number;
        const low = (base + offset) | 0;
        const isKnown = ((words[first + LOW_KNOWN] as number) & (words[first + HIGH_KNOWN] as number)) === -1;
        const high = isKnown ? ((words[first + HIGH] as number) + (offset >> 31) + carry(base, offset, low)) | 0 : -1;
        if (kind === STORE) {
          if (high >= 0) memory.store(high, low, size, words, second);
          continue;
        }
        if (high >= 0) memory.load(high, low, words, target);
        else setWord(words, target, Number.NaN);
        if (size < 8) this.extend(target, size, detail === 1);
      } else if (kind === CONSTANT) {
        words[target + LOW] = first;
        words[target + HIGH] = second;
        words[target + LOW_KNOWN] = words[target + HIGH_KNOWN] = -1;
      } else if (kind === MOVE) {
        copyWord(words, target, words, first);
        if (size < 8) this.extend(target, size, detail === 1);
      } else if (kind === COMPUTE) {
        this.compute(OPERATORS[detail] as Operator, target, first, second, size);
        if (size < 8) this.extend(target, size, false);
      } else if (kind === COMPARE) this.compare(target, first, second, size, detail === 1);
      else if (kind === FORGET) setWord(words, target, Number.NaN);
      else if (kind === FORGET_FLAGS) this.flagsSize = 0;
      else this.runExtra(extras?.[code[at + OFFSET] as number], target, first, second);
    }
  }

  /** By the flags, or by a branch's own `test`. Undefined if that is in doubt. Sizes are taken not to overflow. */
  holds(condition: Condition, test: Compare | undefined): boolean | undefined {
    const { words } = this;
    const left = test ? TEST : FLAGS;
    const right = left + WORD_PARTS;
    const size = test ? test.size : this.flagsSize;
    const carries = test ? test.carries : this.flagsCarry;
    const isKnown = size > 0 && this.isKnown(left, 8) && this.isKnown(right, 8);
    if (condition === 'equal' || condition === 'notEqual') {
      const isEqual = words[left + LOW] === words[right + LOW] && words[left + HIGH] === words[right + HIGH];
      return isKnown ? isEqual === (condition === 'equal') : undefined;
    }
    if (condition === 'overflow' || condition === 'noOverflow') {
      // Rust tells `None` in a capacity, which is the lowest integer, by the overflow of its negation.
      const overflows = isKnown && carries && this.differenceOverflows(left, right, size);
      return overflows === (condition === 'overflow');
    }
    if (size > 0 && !carries && (condition === 'below' || condition === 'aboveOrEqual'))
      return condition === this.architecture.noCarry;
    if (!isKnown || condition === 'other') return undefined;
    if (!carries && (condition === 'above' || condition === 'belowOrEqual')) return undefined;
    const [leftHigh, rightHigh] = [words[left + HIGH] as number, words[right + HIGH] as number];
    const order =
      leftHigh - rightHigh || ((words[left + LOW] as number) >>> 0) - ((words[right + LOW] as number) >>> 0);
    return holdsByOrder(condition, Math.sign(order), (leftHigh ^ rightHigh) < 0);
  }

  /** A `select` by its condition, a rare operation, or an intrinsic. */
  private runExtra(extra: Extra | undefined, target: number, ifTrue: number, ifFalse: number): void {
    const { words } = this;
    if (typeof extra === 'object' && extra.kind === 'forget') {
      setWord(words, target, this.resultOf(extra, ifTrue, ifFalse));
      return;
    }
    if (typeof extra === 'object') {
      const [first = Number.NaN, second = Number.NaN, third = Number.NaN] = extra.operands.map((each) =>
        this.get(each),
      );
      setWord(words, target, LIBRARY.get(extra.name)?.(this.memory, first, second, third) ?? Number.NaN);
      return;
    }
    const holds = extra && this.holds(extra, undefined);
    if (holds === undefined) setWord(words, target, Number.NaN);
    else copyWord(words, target, words, holds ? ifTrue : ifFalse);
  }

  private resultOf(op: RareOp, left: number, right: number): number | bigint {
    const { name, size } = op;
    if (!this.isKnown(left, size) || !this.isKnown(right, size)) return Number.NaN;
    if (name === 'threadVariable' && !this.hasThreadVariables) return Number.NaN;
    if (name === 'equalBytes' && this.onCompare) this.tellCompared(left, right, size);
    return computeRare(op, integerOf(this.words, left), integerOf(this.words, right));
  }

  private tellCompared(left: number, right: number, size: number): void {
    if (!this.isKnown(left, size) || !this.isKnown(right, size)) return;
    this.onCompare?.(this.viewOf(left, size), this.viewOf(right, size));
  }

  private viewOf(at: number, size: number): Buffer {
    const key = 16 * at + size;
    const view = this.views.get(key) ?? Buffer.from(this.words.buffer, Int32Array.BYTES_PER_ELEMENT * (at + LOW), size);
    this.views.set(key, view);
    return view;
  }

  private differenceOverflows(left: number, right: number, size: number): boolean {
    const difference = BigInt(integerOf(this.words, left)) - BigInt(integerOf(this.words, right));
    return BigInt.asIntN(8 * size, difference) !== difference;
  }

  private compare(at: number, left: number, right: number, size: number, carries: boolean): void {
    if (this.onCompare) this.tellCompared(left, right, size);
    copyWord(this.words, at, this.words, left);
    copyWord(this.words, at + WORD_PARTS, this.words, right);
    if (at === FLAGS) {
      this.flagsSize = size;
      this.flagsCarry = carries;
    }
    if (size >= 8) return;
    this.extend(at, size, true);
    this.extend(at + WORD_PARTS, size, true);
  }

  private compute(operator: Operator, target: number, left: number, right: number, size: number): void {
    const { words } = this;
    if (operator === 'and' || operator === 'or' || operator === 'xor') {
      if (operator === 'xor' && this.onCompare) this.tellCompared(left, right, size);
      this.combine(operator, target + LOW, left + LOW, right + LOW);
      this.combine(operator, target + HIGH, left + HIGH, right + HIGH);
    } else if (!this.isKnown(right, 1)) setWord(words, target, Number.NaN);
    else if (operator === 'shl' || operator === 'shr' || operator === 'sar') {
      const count = (words[right + LOW] as number) & (size === 8 ? 63 : 31);
      copyWord(words, target, words, left);
      if (size < 8) this.extend(target, size, operator === 'sar');
      shift(operator, words, target + LOW, count, 0);
      shift(operator, words, target + LOW_KNOWN, count, -1);
    } else if (!this.isKnown(left, size) || !this.isKnown(right, size)) setWord(words, target, Number.NaN);
    else if (operator === 'add' || operator === 'sub') {
      // To subtract is to add the complement, and one more.
      const flip = operator === 'add' ? 0 : -1;
      const first = words[left + LOW] as number;
      const second = (words[right + LOW] as number) ^ flip;
      const low = (first + second - flip) | 0;
      const high = (words[left + HIGH] as number) + ((words[right + HIGH] as number) ^ flip);
      words[target + HIGH] = high + carry(first, second, low);
      words[target + LOW] = low;
      words[target + LOW_KNOWN] = words[target + HIGH_KNOWN] = -1;
    } else {
      const product = compute(operator, integerOf(words, left), integerOf(words, right), size, noArray);
      setWord(words, target, product as number | bigint);
    }
  }

  /** One half of a bitwise operation. A known 0 decides an `and` alone, and a known 1 an `or`. */
  private combine(operator: 'and' | 'or' | 'xor', target: number, left: number, right: number): void {
    const { words } = this;
    const first = words[left] as number;
    const second = words[right] as number;
    const firstKnown = words[left + LOW_KNOWN] as number;
    const secondKnown = words[right + LOW_KNOWN] as number;
    const value = operator === 'and' ? first & second : operator === 'or' ? first | second : first ^ second;
    const decided =
      operator === 'and' ? (firstKnown & ~first) | (secondKnown & ~second) : operator === 'or' ? value : 0;
    const known = (firstKnown & secondKnown) | decided;
    words[target] = value & known;
    words[target + LOW_KNOWN] = known;
  }

  /** Keeps the low `size` bytes, which are fewer than eight. */
  private extend(at: number, size: number, signed: boolean): void {
    const { words } = this;
    const unused = 32 - 8 * size;
    const value = (words[at + LOW] as number) << unused;
    const known = (words[at + LOW_KNOWN] as number) << unused;
    words[at + LOW] = signed ? value >> unused : value >>> unused;
    words[at + HIGH] = signed ? value >> 31 : 0;
    words[at + LOW_KNOWN] = signed ? known >> unused : (known >>> unused) | ~(-1 >>> unused);
    words[at + HIGH_KNOWN] = signed ? known >> 31 : -1;
  }

  private isKnown(at: number, size: number): boolean {
    const lowUnknown = ~(this.words[at + LOW_KNOWN] as number);
    return size >= 8 ? lowUnknown === 0 && this.words[at + HIGH_KNOWN] === -1 : lowUnknown << (32 - 8 * size) === 0;
  }
}

function copyWord(to: Int32Array, at: number, source: Int32Array, from: number): void {
  to[at + LOW] = source[from + LOW] as number;
  to[at + HIGH] = source[from + HIGH] as number;
  to[at + LOW_KNOWN] = source[from + LOW_KNOWN] as number;
  to[at + HIGH_KNOWN] = source[from + HIGH_KNOWN] as number;
}

/** 1 if adding two 32-bit halves, and perhaps one more, went over on the way to this sum. */
function carry(first: number, second: number, sum: number): number {
  return ((first & second) | ((first | second) & ~sum)) >>> 31;
}

/** Shifts the two halves at `words[at]`. The bits that come in are those of `filler`, or copies of the sign. */
function shift(operator: 'shl' | 'shr' | 'sar', words: Int32Array, at: number, count: number, filler: number): void {
  const low = words[at] as number;
  const high = words[at + 1] as number;
  const isFar = count >= 32;
  const bits = count & 31;
  if (operator === 'shl') {
    words[at] = isFar ? filler : funnel(low, filler, 32 - bits);
    words[at + 1] = isFar ? funnel(low, filler, 32 - bits) : funnel(high, low, 32 - bits);
  } else {
    const above = operator === 'sar' ? high >> 31 : filler;
    words[at] = isFar ? funnel(above, high, bits) : funnel(high, low, bits);
    words[at + 1] = isFar ? above : funnel(above, high, bits);
  }
}

/** The 32 bits of a pair of halves that start at bit `first`, from 0 to 32. */
function funnel(high: number, low: number, first: number): number {
  return first === 0 ? low : first === 32 ? high : (low >>> first) | (high << (32 - first));
}
