import { constant, type Emitter, type Operand, type Operator, T1, T2, T3, ZERO } from '../ir.js';
import { type RareName, rare } from '../rare-operations.js';
import { effectiveAddress, read, write, type X86Operand } from './operands.js';

export type Lifter = (operands: X86Operand[], out: Emitter) => void;

const LANE_TEMPORARIES = [T1, T2];

/** One 64-bit lane of a vector or of memory. */
function lane(operand: X86Operand | undefined, index: number, spare: number, out: Emitter): Operand {
  if (operand?.kind === 'vector') return operand.register + index;
  if (operand?.kind !== 'memory') return index === 0 ? read(operand, spare, out) : out.forget(spare);
  const [base, offset] = effectiveAddress(operand, out);
  return out.load(spare, base, offset + 8 * index);
}

function setLane(operand: X86Operand | undefined, index: number, source: Operand, out: Emitter): void {
  if (operand?.kind === 'vector') out.move(operand.register + index, source);
  if (operand?.kind !== 'memory') return;
  const [base, offset] = effectiveAddress(operand, out);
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

const moveWhole: Lifter = (operands, out) => {
  const target = operands[0];
  const source = operands[1];
  for (let index = 0; index < (target?.size ?? 0) / 8; index++) {
    if (target?.kind === 'vector' && source?.kind === 'memory') lane(source, index, target.register + index, out);
    else setLane(target, index, lane(source, index, T1, out), out);
  }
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

/** Compilers set bits in two neighbouring fields at once with these. */
function eachLane(operator: Operator, invertsFirst = false): Lifter {
  return (operands, out) => {
    const [target] = operands;
    const [left, right] = sources(operands);
    for (let index = 0; target?.kind === 'vector' && index < target.size / 8; index++) {
      const first = lane(left, index, T1, out);
      const operand = invertsFirst ? out.compute('xor', T1, first, constant(-1)) : first;
      out.compute(operator, target.register + index, operand, lane(right, index, T2, out));
    }
  };
}

/** Builds a 128-bit result from four 32-bit elements: 0 to 3 are those of the first source, 4 to 7 of the last. */
function shuffle(pickElements: (immediate: number) => number[]): Lifter {
  return (operands, out) => {
    const last = operands.at(-1);
    const from = sources(operands);
    for (const [position, element] of pickElements(last?.kind === 'immediate' ? Number(last.value) : 0).entries()) {
      const source = lane(from[element >> 2], (element >> 1) & 1, T3, out);
      const spare = LANE_TEMPORARIES[position >> 1] as number;
      out.move(T3, element & 1 ? out.compute('shr', T3, source, constant(32)) : source, 4);
      if (position & 1) out.compute('or', spare, spare, out.compute('shl', T3, T3, constant(32)));
      else out.move(spare, T3);
    }
    for (const [index, spare] of LANE_TEMPORARIES.entries()) setLane(operands[0], index, spare, out);
  };
}

const pairsOfBits = (immediate: number): number[] => [0, 2, 4, 6].map((first) => (immediate >> first) & 3);

const exclusiveOr: Lifter = (operands, out) => {
  const [target] = operands;
  const [left, right] = sources(operands);
  if (target?.kind !== 'vector') return;
  if (left !== right) return eachLane('xor')(operands, out);
  for (let index = 0; index < 4; index++) out.move(target.register + index, ZERO);
};

function compareBytes(name: RareName): Lifter {
  return (operands, out) => {
    const [target] = operands;
    const [left, right] = sources(operands);
    for (let index = 0; target?.kind === 'vector' && index < target.size / 8; index++)
      rare(out, name, target.register + index, [lane(left, index, T1, out), lane(right, index, T2, out)]);
  };
}

/** Comparing a vector with itself is how it is filled with ones. */
function compareEqual(ofOthers: Lifter): Lifter {
  return (operands, out) => {
    const [target] = operands;
    const [left, right] = sources(operands);
    if (target?.kind !== 'vector') return;
    if (left !== right) return ofOthers(operands, out);
    for (let index = 0; index < target.size / 8; index++) out.move(target.register + index, constant(-1));
  };
}

const signsOfBytes: Lifter = ([target, source], out) => {
  const lanes: [Operand, Operand] = [lane(source, 0, T1, out), lane(source, 1, T2, out)];
  write(target, source?.size === 16 ? rare(out, 'signsOfBytes', T1, lanes) : out.forget(T1), out);
};

/** With `shuffleLow`, this is how a byte is spread over a vector. */
const interleaveBytes: Lifter = (operands, out) => {
  const [left, right] = sources(operands);
  const low: [Operand, Operand] = [out.move(T1, lane(left, 0, T1, out)), out.move(T2, lane(right, 0, T2, out))];
  setLane(operands[0], 0, rare(out, 'interleaveBytes', T3, low), out);
  for (const spare of LANE_TEMPORARIES) out.compute('shr', spare, spare, constant(32));
  setLane(operands[0], 1, rare(out, 'interleaveBytes', T3, low), out);
};

const shuffleLow: Lifter = ([target, source, picks], out) => {
  setLane(target, 0, rare(out, 'shuffleHalfwords', T1, [lane(source, 0, T1, out), read(picks, T2, out)]), out);
  setLane(target, 1, lane(source, 1, T1, out), out);
};

const insertHalf: Lifter = ([target, kept, inserted, which], out) => {
  const half = which?.kind === 'immediate' ? Number(which.value) & 1 : 1;
  for (const [index, spare] of LANE_TEMPORARIES.entries()) out.move(spare, lane(inserted, index, spare, out));
  for (const [index, spare] of LANE_TEMPORARIES.entries()) {
    setLane(target, 2 - 2 * half + index, lane(kept, 2 - 2 * half + index, T3, out), out);
    setLane(target, 2 * half + index, spare, out);
  }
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
  ['punpckldq unpcklps', shuffle(() => [0, 4, 1, 5])],
  ['pshufd', shuffle((immediate) => pairsOfBits(immediate).map((element) => element + 4))],
  ['shufps', shuffle((immediate) => pairsOfBits(immediate).map((element, at) => (at < 2 ? element : element + 4)))],
  ['pand andps andpd', eachLane('and')],
  ['pandn andnps andnpd', eachLane('and', true)],
  ['por orps orpd', eachLane('or')],
  ['paddq', eachLane('add')],
  ['psubq', eachLane('sub')],
  ['movddup pbroadcastq broadcastsd', broadcast],
  ['pxor xorps xorpd', exclusiveOr],
  ['pcmpeqb', compareEqual(compareBytes('equalBytes'))],
  ['pcmpeqd', compareEqual(([target], out) => target && forgetLanes(target, out))],
  ['pcmpgtb', compareBytes('greaterBytes')],
  ['pmovmskb', signsOfBytes],
  ['punpcklbw', interleaveBytes],
  ['pshuflw', shuffleLow],
  ['inserti128 insertf128', insertHalf],
];

function isOne(operand: X86Operand | undefined): boolean {
  return operand?.kind === 'immediate' && operand.value === 1;
}
