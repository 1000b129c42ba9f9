import { constant, type Emitter, narrowest, type Operand, type Operator, T0, T1, ZERO } from '../ir.js';
import { rare } from '../rare-operations.js';
import { named, read } from './operands.js';

const ELEMENT_BYTES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8 };
const OPERATORS: Readonly<Record<string, Operator>> = {
  and: 'and',
  bic: 'and',
  orr: 'or',
  eor: 'xor',
  add: 'add',
  sub: 'sub',
};
/** One narrow element, as in `v3.s[1]`. */
const ELEMENT = /^(v\d+)\.([bhs])\[(\d+)\]$/;

/**
 * Lifts the vector instructions that compilers fill tables with, or use to set bits in neighbouring fields at once.
 * False for any other.
 */
export function liftVector(mnemonic: string, operands: readonly string[], out: Emitter): boolean {
  const [targetName = '', first = '', second] = operands;
  if (mnemonic === 'mov' || mnemonic === 'ins' || mnemonic === 'umov') return moveElement(targetName, first, out);
  const target = named(targetName);
  if (!target?.isVector) return false;
  const elementBytes = ELEMENT_BYTES[targetName.at(-1) as string] ?? 8;
  if (elementBytes === 1 && /^cm(?:eq|[gl][te])$/.test(mnemonic)) return compareBytes(mnemonic, operands, out);
  const operator = OPERATORS[mnemonic];
  const isFilled = mnemonic === 'dup' || mnemonic === 'movi' || mnemonic === 'mvni';
  const isBitwise = operator !== undefined && operator !== 'add' && operator !== 'sub';
  if (!isFilled && !isBitwise && !(operator && elementBytes === 8)) return false;

  const hasConstant = isFilled || first.startsWith('#');
  if (hasConstant) {
    const element = read(first, second, T0, out);
    repeat(mnemonic === 'mvni' ? out.compute('xor', T0, element, constant(-1)) : element, elementBytes, out);
  }
  const [left, right] = hasConstant ? [target, undefined] : [named(first), named(second)];
  if (!left || (!hasConstant && !right)) return false;
  for (let lane = 0; lane < target.size / 8; lane++) {
    let operand: Operand = right ? right.register + lane : T0;
    if (mnemonic === 'bic') operand = out.compute('xor', T1, operand, constant(-1));
    if (operator) out.compute(operator, target.register + lane, left.register + lane, operand);
    else out.move(target.register + lane, operand);
  }
  if (target.size < 16) out.move(target.register + 1, ZERO);
  return true;
}

/** Each byte with that of another vector, or with zero. */
function compareBytes(mnemonic: string, operands: readonly string[], out: Emitter): boolean {
  const [target, first, second] = operands.map(named);
  if (!target || !first) return false;
  const [isSwapped, isInverted] = [/lt|ge/.test(mnemonic), mnemonic.endsWith('e')];
  for (let lane = 0; lane < target.size / 8; lane++) {
    const [left, right] = [first.register + lane, second ? second.register + lane : ZERO];
    const name = mnemonic === 'cmeq' ? 'equalBytes' : 'greaterBytes';
    const result = rare(out, name, target.register + lane, isSwapped ? [right, left] : [left, right]);
    if (isInverted) out.compute('xor', result, result, constant(-1));
  }
  if (target.size < 16) out.move(target.register + 1, ZERO);
  return true;
}

/** Fills T0 with copies of an element. */
function repeat(element: Operand, bytes: number, out: Emitter): void {
  out.move(T0, element, bytes);
  const ones = (2n ** 64n - 1n) / (2n ** BigInt(8 * bytes) - 1n);
  if (bytes < 8) out.compute('mul', T0, T0, constant(narrowest(ones)));
}

function moveElement(targetName: string, sourceName: string, out: Emitter): boolean {
  const [into, from] = [elementOf(targetName), elementOf(sourceName)];
  const whole = named(targetName);
  if (!into && !(from && whole && !whole.isVector)) return false;
  if (from) out.move(T0, out.compute('shr', T0, from.lane, constant(from.firstBit)), from.bytes);
  else out.move(T0, read(sourceName, undefined, T0, out), into?.bytes);
  if (into) {
    const mask = (2n ** BigInt(8 * into.bytes) - 1n) << BigInt(into.firstBit);
    out.compute('and', into.lane, into.lane, constant(narrowest(~mask)));
    out.compute('or', into.lane, into.lane, out.compute('shl', T0, T0, constant(into.firstBit)));
  } else if (whole) out.move(whole.register, T0);
  return true;
}

function elementOf(text: string): { lane: number; firstBit: number; bytes: number } | undefined {
  const [, name, letter = '', index] = ELEMENT.exec(text) ?? [];
  const vector = named(name);
  const bytes = ELEMENT_BYTES[letter] ?? 0;
  const firstBit = 8 * bytes * Number(index);
  return vector && { lane: vector.register + (firstBit >> 6), firstBit: firstBit & 63, bytes };
}
