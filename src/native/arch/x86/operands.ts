import {
  constant,
  type Emitter,
  LOWEST_ADDRESS,
  type Operand,
  parseInteger,
  type Register,
  T0,
  TEMPORARIES,
  ZERO,
} from '../ir.js';
import { rare } from '../rare-operations.js';

export interface MemoryOperand {
  kind: 'memory';
  size: number;
  base: Register | undefined;
  index: Register | undefined;
  scale: number;
  offset: number;
  /** The offset counts from the end of the instruction. */
  isRelative: boolean;
  /** It counts from the thread's own variables. */
  isOfThread?: boolean;
}

export type X86Operand =
  /** `high` is ah, bh, ch or dh. A vector's `register` is its first lane. */
  | { kind: 'register' | 'high' | 'vector'; register: Register; size: number }
  | MemoryOperand
  | { kind: 'immediate'; value: number | bigint; size: number }
  | { kind: 'other'; size: number };

const GENERAL = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const LANES = 4;
export const FIRST_VECTOR = TEMPORARIES + 16;

const MEMORY_SIZES: Readonly<Record<string, number>> = { b: 1, w: 2, d: 4, q: 8, t: 10, x: 16, y: 32, z: 64 };
const OTHER: X86Operand = { kind: 'other', size: 8 };
const REGISTERS = nameRegisters();

function nameRegisters(): Map<string, X86Operand & { register: Register }> {
  const registers = new Map<string, X86Operand & { register: Register }>();
  for (let index = 0; index < 16; index++) {
    const register = TEMPORARIES + index;
    const old = GENERAL[index];
    const names = old
      ? [`${old.replace('x', '')}l`, old, `e${old}`, `r${old}`]
      : [`r${index}b`, `r${index}w`, `r${index}d`, `r${index}`];
    for (const [width, name] of names.entries()) registers.set(name, { kind: 'register', register, size: 1 << width });
    if (old?.endsWith('x')) registers.set(`${old[0]}h`, { kind: 'high', register, size: 1 });
    registers.set(`xmm${index}`, { kind: 'vector', register: FIRST_VECTOR + index * LANES, size: 16 });
    registers.set(`ymm${index}`, { kind: 'vector', register: FIRST_VECTOR + index * LANES, size: 32 });
  }
  return registers;
}

export function register(name: string): Register {
  const named = REGISTERS.get(name);
  if (!named) throw new Error(`x86-64 has no register ${name}`);
  return named.register;
}

/** By size, then by number. Each register is one object, so that lifters can tell when two operands are the same. */
const NUMBERED: X86Operand[][] = [];
for (const named of REGISTERS.values()) {
  if (named.kind === 'high') continue;
  NUMBERED[named.size] ??= [];
  NUMBERED[named.size]?.push(named);
}
const HIGH_BYTES = ['ah', 'ch', 'dh', 'bh'].map((name) => REGISTERS.get(name));

/** A register as an instruction encodes it. Without a REX prefix, the bytes numbered 4 to 7 are `ah` and its kin. */
export function numbered(number: number, size: number, hasRex: boolean): X86Operand {
  return (size === 1 && !hasRex && number >= 4 ? HIGH_BYTES[number - 4] : NUMBERED[size]?.[number]) as X86Operand;
}

export function parseOperands(text: string): X86Operand[] {
  return text === '' ? [] : text.split(', ').map(parseOperand);
}

function parseOperand(text: string): X86Operand {
  const named = REGISTERS.get(text);
  if (named) return named;
  const bracket = text.indexOf('[');
  if (bracket >= 0) {
    const size = MEMORY_SIZES[text[0] as string] ?? 8;
    const memory = parseMemory(text.slice(bracket + 1, -1), size);
    if (text[bracket - 1] !== ':') return memory;
    return text.startsWith('fs', bracket - 3) ? { ...memory, isOfThread: true } : { kind: 'other', size };
  }
  const value = parseInteger(text);
  return Number.isNaN(value) ? OTHER : { kind: 'immediate', value, size: 8 };
}

/** `base + index*scale + offset`, as capstone prints it. */
function parseMemory(text: string, size: number): MemoryOperand {
  const memory: MemoryOperand = {
    kind: 'memory',
    size,
    base: undefined,
    index: undefined,
    scale: 1,
    offset: 0,
    isRelative: false,
  };
  const terms = text.split(' ');
  for (let at = 0; at < terms.length; at += 2) {
    const term = terms[at] as string;
    const star = term.indexOf('*');
    const named = REGISTERS.get(star < 0 ? term : term.slice(0, star));
    if (named && star < 0 && memory.base === undefined) memory.base = named.register;
    else if (named) {
      memory.index = named.register;
      if (star >= 0) memory.scale = Number(term[star + 1]);
    } else if (term === 'rip') memory.isRelative = true;
    else if (!term.includes('z')) memory.offset += (terms[at - 1] === '-' ? -1 : 1) * Number(parseInteger(term));
  }
  return memory;
}

/** Emits what the address needs, which may use T0. */
export function effectiveAddress(memory: MemoryOperand, out: Emitter): [base: Operand, offset: number] {
  const { index, scale, isRelative } = memory;
  const offset = memory.offset + (isRelative ? out.next : 0);
  let base: Operand = memory.base ?? ZERO;
  out.usesOwnAddress ||= isRelative;
  if (index !== undefined) {
    const scaled = scale === 1 ? index : out.compute('mul', T0, index, constant(scale));
    base = base === ZERO ? scaled : out.compute('add', T0, base, scaled);
  }
  if (memory.isOfThread) return [rare(out, 'threadVariable', T0, [base]), offset];
  // Without PIE, the offset can be the address of an array, and the registers only the index.
  return base !== ZERO && offset >= LOWEST_ADDRESS
    ? [out.compute('add', T0, base, constant(offset)), 0]
    : [base, offset];
}

/** The operand's value, loaded into `spare` if it is not in a register. Bits above its size may be set. */
export function read(operand: X86Operand | undefined, spare: Register, out: Emitter): Operand {
  switch (operand?.kind) {
    case 'register':
    case 'vector':
      return operand.register;
    case 'immediate':
      return constant(operand.value);
    case 'high':
      return out.compute('shr', spare, operand.register, constant(8));
    case 'memory':
      return out.load(spare, ...effectiveAddress(operand, out), Math.min(operand.size, 8));
    default:
      return out.forget(spare);
  }
}

/** A write to 8 or 16 bits drops the rest of the register: compilers do not rely on it, and symbols survive. */
export function write(operand: X86Operand | undefined, source: Operand, out: Emitter): void {
  if (operand?.kind === 'register') out.move(operand.register, source, operand.size);
  else if (operand?.kind === 'high') out.forget(operand.register);
  else if (operand?.kind === 'memory') out.store(...effectiveAddress(operand, out), source, operand.size);
}
