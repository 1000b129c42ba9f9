import type { Architecture } from '../arch/architecture.js';
import type { Compare, Condition, Op, Operand, Operator, Register } from '../arch/ir.js';
import { compute, decide } from '../flow/arithmetic.js';
import { type FlatMemory, HIGH, HIGH_KNOWN, integerOf, LOW, LOW_KNOWN, setWord, WORD_PARTS } from './flat-memory.js';
import { LIBRARY } from './library.js';

/** Before the registers come two words for constant operands, two for what was last compared, and two for a `cbz`. */
const [FIRST_CONSTANT, SECOND_CONSTANT, FLAGS, TEST, REGISTERS] = [0, 4, 8, 16, 24];
/** No machine that we know has more 64-bit lanes in its vector registers. */
const VECTOR_LANES = 64;
const noArray = (): undefined => undefined;

/**
 * Executes ops on concrete values, of which each bit is known or not. So a field keeps its value when it is moved or
 * masked together with padding that was never written.
 */
export class Processor {
  readonly words: Int32Array;
  /** What set the flags, if that is known. Its operands are kept at `FLAGS`. */
  private flags: Compare | undefined;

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

  /** Appends the registers to a list, from which `restore` takes them back. */
  save(registers: readonly Register[], saved: number[]): void {
    for (const register of registers)
      for (let part = 0; part < WORD_PARTS; part++) saved.push(this.words[placeOf(register) + part] as number);
  }

  restore(registers: readonly Register[], saved: readonly number[], from: number): void {
    for (const [index, register] of registers.entries())
      this.words.set(saved.slice(from + WORD_PARTS * index, from + WORD_PARTS * (index + 1)), placeOf(register));
  }

  forgetFlags(): void {
    this.flags = undefined;
  }

  execute(op: Op): void {
    const { words } = this;
    switch (op.kind) {
      case 'load':
      case 'store': {
        const base = this.operand(op.base, FIRST_CONSTANT);
        const sum = ((words[base + LOW] as number) >>> 0) + op.offset;
        const high = this.isKnown(base, 8) ? ((words[base + HIGH] as number) + Math.floor(sum / 2 ** 32)) | 0 : -1;
        if (op.kind === 'store') {
          if (high >= 0) this.memory.store(high, sum | 0, op.size, words, this.operand(op.source, SECOND_CONSTANT));
          break;
        }
        if (high >= 0) this.memory.load(high, sum | 0, words, placeOf(op.target));
        else this.set(op.target, Number.NaN);
        if (op.size < 8) this.extend(placeOf(op.target), op.size, op.signed);
        break;
      }
      case 'move':
        this.copy(placeOf(op.target), this.operand(op.source, FIRST_CONSTANT));
        if (op.size < 8) this.extend(placeOf(op.target), op.size, op.signed);
        break;
      case 'compute': {
        const left = this.operand(op.left, FIRST_CONSTANT);
        this.compute(op.operator, placeOf(op.target), left, this.operand(op.right, SECOND_CONSTANT), op.size);
        if (op.size < 8) this.extend(placeOf(op.target), op.size, false);
        break;
      }
      case 'compare':
        this.keepOperands(op, FLAGS);
        this.flags = op;
        break;
      case 'select': {
        const holds = this.holds(op.condition, undefined);
        if (holds === undefined) this.set(op.target, Number.NaN);
        else this.copy(placeOf(op.target), this.operand(holds ? op.ifTrue : op.ifFalse, FIRST_CONSTANT));
        break;
      }
      case 'forget':
        this.set(op.target, Number.NaN);
        break;
      case 'forgetFlags':
        this.flags = undefined;
        break;
      case 'intrinsic': {
        const [first = Number.NaN, second = Number.NaN, third = Number.NaN] = op.operands.map((each) => this.get(each));
        this.set(op.target, LIBRARY.get(op.name)?.(this.memory, first, second, third) ?? Number.NaN);
        break;
      }
    }
  }

  /** By the flags, or by a branch's own `test`. Undefined if that is in doubt. Sizes are taken not to overflow. */
  holds(condition: Condition, test: Compare | undefined): boolean | undefined {
    const { words } = this;
    const comparison = test ?? this.flags;
    const left = test ? TEST : FLAGS;
    const right = left + WORD_PARTS;
    if (test) this.keepOperands(test, TEST);
    const isKnown = comparison !== undefined && this.isKnown(left, 8) && this.isKnown(right, 8);
    if (condition === 'overflow' || condition === 'noOverflow') {
      // Rust tells `None` in a capacity, which is the lowest integer, by the overflow of its negation.
      const overflows = isKnown && comparison.carries && this.differenceOverflows(left, right, comparison.size);
      return overflows === (condition === 'overflow');
    }
    if (comparison?.carries === false && (condition === 'below' || condition === 'aboveOrEqual'))
      return condition === this.architecture.noCarry;
    if (!isKnown) return undefined;
    if (condition === 'equal' || condition === 'notEqual') {
      const isEqual = words[left + LOW] === words[right + LOW] && words[left + HIGH] === words[right + HIGH];
      return isEqual === (condition === 'equal');
    }
    const { size, carries } = comparison;
    return decide(condition, { left: integerOf(words, left), right: integerOf(words, right), size, carries });
  }

  private differenceOverflows(left: number, right: number, size: number): boolean {
    const difference = BigInt(integerOf(this.words, left)) - BigInt(integerOf(this.words, right));
    return BigInt.asIntN(8 * size, difference) !== difference;
  }

  private keepOperands({ left, right, size }: Compare, at: number): void {
    this.copy(at, this.operand(left, FIRST_CONSTANT));
    this.copy(at + WORD_PARTS, this.operand(right, FIRST_CONSTANT));
    if (size >= 8) return;
    this.extend(at, size, true);
    this.extend(at + WORD_PARTS, size, true);
  }

  private compute(operator: Operator, target: number, left: number, right: number, size: number): void {
    const { words } = this;
    if (operator === 'and' || operator === 'or' || operator === 'xor') {
      this.combine(operator, target + LOW, left + LOW, right + LOW);
      this.combine(operator, target + HIGH, left + HIGH, right + HIGH);
    } else if (!this.isKnown(right, 1)) setWord(words, target, Number.NaN);
    else if (operator === 'shl' || operator === 'shr' || operator === 'sar') {
      const count = (words[right + LOW] as number) & (size === 8 ? 63 : 31);
      this.copy(target, left);
      if (size < 8) this.extend(target, size, operator === 'sar');
      shift(operator, words, target + LOW, count, 0);
      shift(operator, words, target + LOW_KNOWN, count, -1);
    } else if (!this.isKnown(left, size) || !this.isKnown(right, size)) setWord(words, target, Number.NaN);
    else if (operator === 'add' || operator === 'sub') {
      const sign = operator === 'add' ? 1 : -1;
      const low = ((words[left + LOW] as number) >>> 0) + sign * ((words[right + LOW] as number) >>> 0);
      const carry = Math.floor(low / 2 ** 32);
      words[target + HIGH] = (words[left + HIGH] as number) + sign * (words[right + HIGH] as number) + carry;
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

  /** Where an operand's word is. A constant is put at `spare`. */
  private operand(operand: Operand, spare: number): number {
    if (typeof operand === 'number') return placeOf(operand);
    setWord(this.words, spare, operand.value);
    return spare;
  }

  private copy(to: number, from: number): void {
    const { words } = this;
    words[to + LOW] = words[from + LOW] as number;
    words[to + HIGH] = words[from + HIGH] as number;
    words[to + LOW_KNOWN] = words[from + LOW_KNOWN] as number;
    words[to + HIGH_KNOWN] = words[from + HIGH_KNOWN] as number;
  }
}

function placeOf(register: Register): number {
  return REGISTERS + WORD_PARTS * register;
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
