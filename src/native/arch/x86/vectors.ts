import { constant, type Emitter, type Operand, T1, T2, T3, ZERO } from '../ir.js';
import { effectiveAddress, read, write, type X86Operand } from './operands.js';

export type Lifter = (operands: X86Operand[], out: Emitter) => void;

const LANE_TEMPORARIES = [T1, T2];

/** One 64-bit lane of a vector or of memory. */
function lane(operand: X86Operand | undefined, index: number, spare: number, out: Emitter): Operand {
  if (operand?.kind === 'vector') return operand.register + index;
  if (operand?.kind !== 'memory') return index === 0 ? read(operand, spare, out) : out.forget(spare);
  const [base, offset] = effectiveAddress(operand.text, out);
  return out.load(spare, base, offset + 8 * index);
}

function setLane(operand: X86Operand | undefined, index: number, source: Operand, out: Emitter): void {
  if (operand?.kind === 'vector') out.move(operand.register + index, source);
  if (operand?.kind !== 'memory') return;
  const [base, offset] = effectiveAddress(operand.text, out);
  out.store(base, offset + 8 * index, source);
}

export function forgetLanes(operand: X86Operand, out: Emitter): void {
  for (let index = 0; index < operand.size / 8; index++) setLane(operand, index, out.forget(T1), out);
}

/** The two sources of an instruction in its SSE form, where the target is one, or in its AVX form. */
function sources(operands: X86Operand[]): X86Operand[] {
  return operands.filter((operand) => operand.kind !== 'immediate').slice(-2);
}

/** Builds a 128-bit result from a lane of each source. */
function combine(pickLanes: (immediate: number) => [number, number]): Lifter {
  return (operands, out) => {
    const last = operands.at(-1);
    const picked = pickLanes(last?.kind === 'immediate' ? Number(last.value) : 0);
    const from = sources(operands);
    for (const [index, spare] of LANE_TEMPORARIES.entries()) {
      out.move(spare, lane(from[index], picked[index] as number, spare, out));
    }
    for (const [index, spare] of LANE_TEMPORARIES.entries()) setLane(operands[0], index, spare, out);
  };
}

const moveWhole: Lifter = ([target, source], out) => {
  for (let index = 0; index < (target?.size ?? 0) / 8; index++)
    setLane(target, index, lane(source, index, T1, out), out);
};

function moveLow(size: number): Lifter {
  return ([target, source], out) => {
    const value = out.move(T1, read(source, T1, out), size);
    if (target?.kind !== 'vector') return write(target, value, out);
    setLane(target, 0, value, out);
    setLane(target, 1, ZERO, out);
  };
}

function moveHalf(half: number): Lifter {
  return (operands, out) => {
    const [target, first] = operands;
    if (target?.kind === 'memory') return write(target, lane(first, half, T1, out), out);
    const [kept, loaded] = sources(operands);
    setLane(target, 1 - half, lane(kept, 1 - half, T1, out), out);
    setLane(target, half, lane(loaded, 0, T1, out), out);
  };
}

const broadcast: Lifter = ([target, source], out) => {
  const value = out.move(T3, lane(source, 0, T3, out));
  for (let index = 0; index < (target?.size ?? 0) / 8; index++) setLane(target, index, value, out);
};

const exclusiveOr: Lifter = (operands, out) => {
  const [target] = operands;
  const [left, right] = sources(operands);
  if (target?.kind !== 'vector') return;
  if (left !== right) return forgetLanes(target, out);
  for (let index = 0; index < 4; index++) out.move(target.register + index, ZERO);
};

/** Comparing a vector with itself is how it is filled with ones. */
const compareEqual: Lifter = (operands, out) => {
  const [target] = operands;
  const [left, right] = sources(operands);
  if (target?.kind !== 'vector') return;
  if (left !== right) return forgetLanes(target, out);
  for (let index = 0; index < target.size / 8; index++) out.move(target.register + index, constant(-1));
};

const insertHalf: Lifter = ([target, kept, inserted, which], out) => {
  const half = which?.kind === 'immediate' ? Number(which.value) & 1 : 1;
  for (const [index, spare] of LANE_TEMPORARIES.entries()) out.move(spare, lane(inserted, index, spare, out));
  for (const [index, spare] of LANE_TEMPORARIES.entries()) {
    setLane(target, 2 - 2 * half + index, lane(kept, 2 - 2 * half + index, T3, out), out);
    setLane(target, 2 * half + index, spare, out);
  }
};

const pairWords: Lifter = (operands, out) => {
  const [low, high] = sources(operands);
  out.compute('shl', T2, lane(high, 0, T2, out), constant(32));
  out.compute('or', T1, out.move(T1, lane(low, 0, T1, out), 4), T2);
  setLane(operands[0], 0, T1, out);
  setLane(operands[0], 1, out.forget(T1), out);
};

/** The vector instructions that compilers fill tables with. Each also has a form that starts with `v`. */
export const VECTOR_LIFTERS: [mnemonics: string, Lifter][] = [
  ['movups movaps movupd movapd movdqu movdqa movdqu8 movdqu32 movdqu64 movdqa32 movdqa64 lddqu', moveWhole],
  ['movq movsd', moveLow(8)],
  ['movd movss', moveLow(4)],
  ['movlps movlpd', moveHalf(0)],
  ['movhps movhpd', moveHalf(1)],
  ['punpcklqdq unpcklpd movlhps', combine(() => [0, 0])],
  ['punpckhqdq unpckhpd', combine(() => [1, 1])],
  ['shufpd', combine((immediate) => [immediate & 1, (immediate >> 1) & 1])],
  ['pinsrq', (operands, out) => moveHalf(isOne(operands.at(-1)) ? 1 : 0)(operands, out)],
  ['pextrq', ([target, source, which], out) => write(target, lane(source, isOne(which) ? 1 : 0, T1, out), out)],
  ['punpckldq', pairWords],
  ['movddup pbroadcastq broadcastsd', broadcast],
  ['pxor xorps xorpd', exclusiveOr],
  ['pcmpeqb pcmpeqd', compareEqual],
  ['inserti128 insertf128', insertHalf],
];

function isOne(operand: X86Operand | undefined): boolean {
  return operand?.kind === 'immediate' && operand.value === 1;
}
