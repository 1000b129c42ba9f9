import { type Condition, narrowest, type Operator } from '../arch/ir.js';
import { type Atom, atomsOf, Choice, choiceOf, isOpen, type OriginKind, Symbolic, type Value } from './value.js';

/** What set the flags. */
export interface Comparison {
  left: Value;
  right: Value;
  size: number;
  carries: boolean;
}

/** Gives "some element of the array here" for an address in the program, and undefined for any other number. */
export type ArrayAt = (address: number) => Symbolic | undefined;

/** A stack pointer has its low four bits clear, so `or` with less than this is an addition. */
const STACK_ALIGNMENT = 16;
const SURELY_POINTER = 4;
/** Of two symbols in a sum, the one that ranks higher here is taken for the pointer, and the other for the index. */
const POINTER_LIKENESS: Readonly<Record<OriginKind, number>> = {
  stack: SURELY_POINTER,
  text: SURELY_POINTER,
  array: SURELY_POINTER,
  input: 3,
  content: 2,
  global: 2,
  result: 1,
};

/** The low `size` bytes, extended again. A symbol is taken to fit. */
export function resize(value: Value, size: number, signed: boolean): Value {
  if (size >= 8) return value;
  if (typeof value === 'number') {
    const unused = 32 - 8 * size;
    return signed ? (value << unused) >> unused : (value << unused) >>> unused;
  }
  if (typeof value === 'bigint') return resize(Number(BigInt.asUintN(32, value)), size, signed);
  if (!(value instanceof Choice)) return value;
  return resizeChoice(value, size, signed);
}

/** Apart from `resize`, each call of which would else make room for this closure. */
function resizeChoice(choice: Choice, size: number, signed: boolean): Value {
  const resized = choice.atoms.map((atom) => resize(atom, size, signed));
  return resized.every((atom, index) => atom === choice.atoms[index]) ? choice : choiceOf(resized, choice.open);
}

export function compute(operator: Operator, left: Value, right: Value, size: number, arrayAt: ArrayAt): Value {
  if (right === 0 && operator === 'add') return resize(left, size, false);
  if (!(left instanceof Choice || right instanceof Choice)) return computeAtoms(operator, left, right, size, arrayAt);
  // An open choice can also be an unknown value, which still gives a result: a table's address plus an unknown index
  // is some element of it. Where both sides are open choices with results already, that adds only noise.
  const results: Value[] = [];
  const firsts = atomsOf(left);
  const seconds = atomsOf(right);
  for (let index = 0; index < firsts.length; index++) {
    const first = firsts[index];
    for (let each = 0; each < seconds.length; each++)
      results.push(computeAtoms(operator, first, seconds[each], size, arrayAt));
    if (isOpen(right)) results.push(computeAtoms(operator, first, undefined, size, arrayAt));
  }
  if (isOpen(left) && !(isOpen(right) && right !== undefined && left !== undefined && results.length > 2)) {
    for (let each = 0; each < seconds.length; each++)
      results.push(computeAtoms(operator, undefined, seconds[each], size, arrayAt));
  }
  return choiceOf(results, isOpen(left) || isOpen(right));
}

function computeAtoms(
  operator: Operator,
  left: Atom | undefined,
  right: Atom | undefined,
  size: number,
  arrayAt: ArrayAt,
): Value {
  if (left !== undefined && right !== undefined && typeof left !== 'object' && typeof right !== 'object') {
    return computeIntegers(operator, left, right, size);
  }
  if (operator === 'add') return sum(left, right, size, arrayAt);
  if ((operator === 'and' || operator === 'mul') && (left === 0 || right === 0)) return 0;
  if (right === -1 && operator === 'or') return resize(-1, size, false);
  if (!(left instanceof Symbolic) || operator === 'mulHigh') return undefined;
  if (operator === 'sub') {
    if (typeof right === 'number') return left.origin.at(left.offset - (resize(right, size, true) as number));
    const sameOrigin = right instanceof Symbolic && right.origin === left.origin && left.exact && right.exact;
    return sameOrigin ? resize(left.offset - right.offset, size, false) : undefined;
  }
  if (typeof right !== 'number') return undefined;
  // A compiler adds to a pointer this way where it knows the low bits to be clear.
  if (operator === 'or' && left.origin.kind === 'stack' && right > 0 && right < STACK_ALIGNMENT)
    return left.origin.at(left.offset + right);
  if (operator === 'mul') return right === 1 ? left : undefined;
  if (operator !== 'and') return right === 0 ? left : undefined;
  // Masks that align a pointer into the stack or a fresh block, or that extend a byte or word.
  if (right < 0 && (left.origin.kind === 'stack' || left.origin.kind === 'result'))
    return left.origin.at(left.offset & right);
  return right === 0xff || right === 0xffff || right === 0xffffffff ? left : undefined;
}

function sum(left: Atom | undefined, right: Atom | undefined, size: number, arrayAt: ArrayAt): Value {
  if (typeof left === 'number' || typeof right === 'number') {
    const number = (typeof left === 'number' ? left : right) as number;
    const other = typeof left === 'number' ? right : left;
    const array =
      other instanceof Symbolic && POINTER_LIKENESS[other.origin.kind] === SURELY_POINTER ? undefined : arrayAt(number);
    if (array || !(other instanceof Symbolic)) return array;
    return other.origin.at(other.offset + (resize(number, size, true) as number));
  }
  const pointer = pointerLikeness(left) >= pointerLikeness(right) ? left : right;
  return size === 8 && pointer instanceof Symbolic && pointerLikeness(pointer) > 0
    ? pointer.origin.at(Number.NaN)
    : undefined;
}

function pointerLikeness(atom: Atom | undefined): number {
  return atom instanceof Symbolic && atom.origin.size === 8 ? POINTER_LIKENESS[atom.origin.kind] : 0;
}

/** NaN where plain numbers would not be exact. */
function computeSmall(operator: Operator, left: number, right: number): number {
  if (operator === 'add') return left + right;
  if (operator === 'sub') return left - right;
  if (operator === 'mul') return left * right;
  if ((left | 0) !== left || (right | 0) !== right) return Number.NaN;
  if (operator === 'and') return left & right;
  if (operator === 'or') return left | right;
  if (operator === 'xor') return left ^ right;
  return operator === 'shl' && right >= 0 && right < 32 ? left * 2 ** right : Number.NaN;
}

function computeIntegers(operator: Operator, left: number | bigint, right: number | bigint, size: number): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const quick = computeSmall(operator, left, right);
    // Adding zero turns a negative zero into the plain one.
    if (Number.isSafeInteger(quick)) return resize(quick + 0, size, false);
  }
  const bits = 8 * size;
  const [first, second] = [BigInt(left), BigInt(right)];
  return resize(narrowest(BIG_OPERATIONS[operator](first, second, bits)), size, false);
}

const shiftCount = (count: bigint, bits: number): bigint => count & (bits === 64 ? 63n : 31n);

const BIG_OPERATIONS: Readonly<Record<Operator, (left: bigint, right: bigint, bits: number) => bigint>> = {
  add: (left, right) => left + right,
  sub: (left, right) => left - right,
  mul: (left, right) => left * right,
  mulHigh: (left, right) => (BigInt.asUintN(64, left) * BigInt.asUintN(64, right)) >> 64n,
  divide: (left, right, bits) => BigInt.asUintN(bits, left) / (BigInt.asUintN(bits, right) || 1n),
  and: (left, right) => left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
  shl: (left, right, bits) => left << shiftCount(right, bits),
  shr: (left, right, bits) => BigInt.asUintN(bits, left) >> shiftCount(right, bits),
  sar: (left, right, bits) => BigInt.asIntN(bits, left) >> shiftCount(right, bits),
};

/** Whether the condition holds; undefined unless that is certain. */
export function decide(condition: Condition, comparison: Comparison | undefined): boolean | undefined {
  if (!comparison || condition === 'other' || condition === 'overflow' || condition === 'noOverflow') return undefined;
  const { left, right, size, carries } = comparison;
  if (isOpen(left) || isOpen(right)) return undefined;
  if (!carries && (condition.startsWith('above') || condition.startsWith('below'))) return undefined;
  if (!(left instanceof Choice || right instanceof Choice))
    return decideAtoms(condition, left as Atom, right as Atom, size);
  let verdict: boolean | undefined;
  for (const first of atomsOf(left)) {
    for (const second of atomsOf(right)) {
      const holds = decideAtoms(condition, first, second, size);
      if (holds === undefined || (holds === !verdict && verdict !== undefined)) return undefined;
      verdict = holds;
    }
  }
  return verdict;
}

function decideAtoms(condition: Condition, left: Atom, right: Atom, size: number): boolean | undefined {
  if (left instanceof Symbolic && right instanceof Symbolic) {
    if (left.origin !== right.origin || !left.exact || !right.exact) return undefined;
    return holdsByOrder(condition, left.offset - right.offset, false);
  }
  if (left instanceof Symbolic) {
    const isNeverNull = left.origin.kind === 'stack' || left.origin.kind === 'text';
    return isNeverNull && right === 0 ? holdsByOrder(condition, 1, false) : undefined;
  }
  if (right instanceof Symbolic) return undefined;
  const first = resize(left, size, true) as number | bigint;
  const second = resize(right, size, true) as number | bigint;
  return holdsByOrder(condition, first === second ? 0 : first < second ? -1 : 1, first < 0 !== second < 0);
}

/** `order` has the sign of the signed difference. Where the signs differ, the unsigned order is the reverse. */
export function holdsByOrder(condition: Condition, order: number, signsDiffer: boolean): boolean {
  const unsigned = signsDiffer ? -order : order;
  switch (condition) {
    case 'equal':
      return order === 0;
    case 'notEqual':
      return order !== 0;
    case 'less':
    case 'negative':
      return order < 0;
    case 'lessOrEqual':
      return order <= 0;
    case 'greater':
      return order > 0;
    case 'below':
      return unsigned < 0;
    case 'belowOrEqual':
      return unsigned <= 0;
    case 'above':
      return unsigned > 0;
    case 'aboveOrEqual':
      return unsigned >= 0;
    default:
      return order >= 0;
  }
}
