import type { Emitter, Op, Operand, Register } from './ir.js';

/** One thread's variables lie around this address: far above any file, and below the stack of a trace. */
export const THREAD_POINTER = 2 ** 46;

const eachByte =
  (make: (left: number, right: number) => boolean) =>
  (left: bigint, right: bigint): bigint => {
    let result = 0n;
    for (let bit = 0n; bit < 64n; bit += 8n)
      if (make(Number(BigInt.asIntN(8, left >> bit)), Number(BigInt.asIntN(8, right >> bit)))) result |= 0xffn << bit;
    return result;
  };

/** Builds a word of `count` pieces of `bits` bits, each from its index. */
function pieces(count: number, bits: number, pieceAt: (index: bigint) => bigint): bigint {
  let result = 0n;
  for (let index = 0n; index < count; index++) result |= BigInt.asUintN(bits, pieceAt(index)) << (index * BigInt(bits));
  return result;
}

const widthOf = (value: bigint): bigint => (value === 0n ? 0n : BigInt(value.toString(2).length));

/** Operands are unsigned, and cut to `bits` bits. */
const OPERATIONS = {
  equalBytes: eachByte((left, right) => left === right),
  greaterBytes: eachByte((left, right) => left > right),
  /** The top bit of each byte of two words, as 16 bits. */
  signsOfBytes: (low, high) => pieces(16, 1, (index) => (low | (high << 64n)) >> (8n * index + 7n)),
  /** The low four bytes of each, taking turns. */
  interleaveBytes: (left, right) => pieces(8, 8, (index) => (index & 1n ? right : left) >> (8n * (index >> 1n))),
  /** Each two bits of `picks` choose one of the four 16-bit parts. */
  shuffleHalfwords: (word, picks) => pieces(4, 16, (index) => word >> (16n * ((picks >> (2n * index)) & 3n))),
  trailingZeros: (word, _, bits) => (word === 0n ? BigInt(bits) : widthOf(word & -word) - 1n),
  leadingZeros: (word, _, bits) => BigInt(bits) - widthOf(word),
  highestBit: (word) => widthOf(word) - 1n,
  reverseBits: (word, _, bits) => pieces(bits, 1, (index) => word >> (BigInt(bits - 1) - index)),
  reverseBytes: (word, _, bits) => pieces(bits / 8, 8, (index) => word >> (BigInt(bits - 8) - 8n * index)),
  rotateRight: (word, count, bits) => (word | (word << BigInt(bits))) >> (count % BigInt(bits)),
  threadVariable: (offset) => BigInt(THREAD_POINTER) + offset,
} satisfies Record<string, (left: bigint, right: bigint, bits: number) => bigint>;

export type RareName = keyof typeof OPERATIONS;

/**
 * What hash tables and comparisons of long texts compute. The engine that joins paths has no use for these, and sees an
 * op that forgets its target. The tracer computes them, slowly.
 */
export type RareOp = Op & { kind: 'forget'; name: RareName; left: Operand; right: Operand; size: number };

export function rare(
  out: Emitter,
  name: RareName,
  target: Register,
  [left, right = left]: [Operand, Operand?],
  size = 8,
): Register {
  const op: RareOp = { kind: 'forget', target, name, left, right, size };
  out.ops.push(op);
  return target;
}

export function isRare(op: Op): op is RareOp {
  return op.kind === 'forget' && 'name' in op;
}

export function computeRare({ name, size }: RareOp, left: number | bigint, right: number | bigint): bigint {
  const bits = 8 * size;
  const result = OPERATIONS[name](BigInt.asUintN(bits, BigInt(left)), BigInt.asUintN(bits, BigInt(right)), bits);
  return BigInt.asUintN(bits, result);
}
