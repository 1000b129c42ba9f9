import { constant, type Emitter, type Operand, parseInteger, type Register, T3, TEMPORARIES, ZERO } from '../ir.js';
import { rare } from '../rare-operations.js';

/** A vector's `register` is its first lane. The zero register is T3, where writes are lost. */
export interface NamedRegister {
  register: Register;
  size: number;
  isVector: boolean;
}

export const STACK_POINTER = TEMPORARIES + 31;
export const FIRST_VECTOR = TEMPORARIES + 32;

const REGISTERS = nameRegisters();
const EXTENSION_SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4, x: 8 };
const SHIFTS = { lsl: 'shl', lsr: 'shr', asr: 'sar' } as const;

function nameRegisters(): Map<string, NamedRegister> {
  const registers = new Map<string, NamedRegister>();
  const general = (name: string, register: Register, size: number): unknown =>
    registers.set(name, { register, size, isVector: false });
  for (let index = 0; index < 32; index++) {
    general(index < 31 ? `x${index}` : 'sp', TEMPORARIES + index, 8);
    general(index < 31 ? `w${index}` : 'wsp', TEMPORARIES + index, 4);
    const vectors = { b: 1, h: 2, s: 4, d: 8, q: 16, v: 16 };
    for (const [prefix, size] of Object.entries(vectors)) {
      registers.set(`${prefix}${index}`, { register: FIRST_VECTOR + 2 * index, size, isVector: true });
    }
  }
  general('fp', TEMPORARIES + 29, 8);
  general('lr', TEMPORARIES + 30, 8);
  general('xzr', T3, 8);
  general('wzr', T3, 4);
  return registers;
}

/** `v1.2d` names the whole vector, and `v1.d[1]` one lane. Narrower elements are not tracked. */
export function named(text: string | undefined): NamedRegister | undefined {
  const plain = REGISTERS.get(text ?? '');
  if (plain || !text?.startsWith('v')) return plain;
  const [name, arrangement = ''] = text.split('.');
  const vector = REGISTERS.get(name ?? '');
  if (!vector) return undefined;
  if (arrangement.startsWith('d[')) return { ...vector, register: vector.register + Number(arrangement[2]), size: 8 };
  if (arrangement.includes('[')) return undefined;
  return ['8b', '4h', '2s', '1d'].includes(arrangement) ? { ...vector, size: 8 } : vector;
}

export function register(name: string): Register {
  const found = REGISTERS.get(name);
  if (!found) throw new Error(`AArch64 has no register ${name}`);
  return found.register;
}

export function immediate(text: string | undefined): number {
  return Number(parseInteger(text?.replace('#', '') ?? ''));
}

/** A register or immediate, after a modifier such as `lsl #3` or `sxtw #2`. May use `spare`. */
export function read(text: string | undefined, modifier: string | undefined, spare: Register, out: Emitter): Operand {
  const source = named(text);
  let value: Operand;
  if (source) value = source.register === T3 ? ZERO : source.register;
  else {
    const literal = parseInteger(text?.replace('#', '') ?? '?');
    value = Number.isNaN(literal) ? out.forget(spare) : constant(literal);
  }
  if (modifier === undefined) return value;
  const [name = '', amount] = modifier.split(' ');
  const isExtension = name.startsWith('xt', 1);
  if (isExtension) value = out.move(spare, value, EXTENSION_SIZES[name[3] as string], name[0] === 's');
  if (amount === undefined) return value;
  if (name === 'ror') return rare(out, 'rotateRight', spare, [value, constant(immediate(amount))], source?.size);
  const operator = isExtension ? 'shl' : SHIFTS[name as keyof typeof SHIFTS];
  if (!operator) return out.forget(spare);
  return out.compute(operator, spare, value, constant(immediate(amount)), operator === 'shl' ? 8 : source?.size);
}

/** The operand's value, where no modifier can follow. */
export function plain(text: string | undefined, spare: Register, out: Emitter): Operand {
  return read(text, undefined, spare, out);
}
