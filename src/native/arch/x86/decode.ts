import { Emitter, TEMPORARIES } from '../ir.js';
import { lifterOf } from './lift.js';
import { type MemoryOperand, numbered, type X86Operand } from './operands.js';
import type { Lifter } from './vectors.js';

/** In the manual's words: `m` is the ModRM byte's register or memory, `r` its other register, `i` an immediate. */
type Operands = 'mr' | 'rm' | 'mi' | 'm' | 'oi' | 'o' | 'jump' | 'none';

interface Form {
  /** By the ModRM byte's middle bits, which pick among the instructions that share some opcodes. */
  lifters: readonly (Lifter | undefined)[];
  operands: Operands;
  /** In bytes. `WORD` is 4, or 8 with REX.W. */
  size: number;
  /** Of the `m` operand, where that differs. */
  sourceSize?: number;
  immediateBytes?: number;
}

const WORD = 0;
const VECTOR = 16;
const [REX_W, REX_R, REX_X, REX_B] = [8, 4, 2, 1];
/** Added to an opcode, for what precedes it: `0f`, or a prefix and `0f`. */
const [ESCAPED, AFTER_66, AFTER_F3] = [0x100, 0x200, 0x300];
const ARITHMETIC = ['add', 'or', '', '', 'and', 'sub', 'xor', 'cmp'];
const CONDITIONS = 'o no b ae e ne be a s ns p np l ge le g'.split(' ');

const FORMS = new Array<Form | undefined>(0x400).fill(undefined);
function define(opcode: number, mnemonics: string | string[], operands: Operands, size: number, more = {}): void {
  const names = typeof mnemonics === 'string' ? new Array<string>(8).fill(mnemonics) : mnemonics;
  const lifters = names.map((name) => (name ? lifterOf(name) : undefined));
  FORMS[opcode] = { lifters, operands, size, sourceSize: undefined, immediateBytes: 0, ...more };
}

for (const [index, name] of ARITHMETIC.entries()) {
  define(8 * index + 1, name, 'mr', WORD);
  define(8 * index + 3, name, 'rm', WORD);
  define(0x50 + index, 'push', 'o', 8);
  define(0x58 + index, 'pop', 'o', 8);
  define(0xb8 + index, 'mov', 'oi', WORD, { immediateBytes: 4 });
}
for (const [index, name] of CONDITIONS.entries()) {
  define(0x70 + index, `j${name}`, 'jump', 8, { immediateBytes: 1 });
  define(ESCAPED + 0x80 + index, `j${name}`, 'jump', 8, { immediateBytes: 4 });
}
define(0x80, ARITHMETIC, 'mi', 1, { immediateBytes: 1 });
define(0x81, ARITHMETIC, 'mi', WORD, { immediateBytes: 4 });
define(0x83, ARITHMETIC, 'mi', WORD, { immediateBytes: 1 });
define(0x84, 'test', 'mr', 1);
define(0x85, 'test', 'mr', WORD);
define(0x88, 'mov', 'mr', 1);
define(0x89, 'mov', 'mr', WORD);
define(0x8b, 'mov', 'rm', WORD);
define(0x8d, 'lea', 'rm', WORD);
define(0xc3, 'ret', 'none', 8);
define(0xc6, ['mov'], 'mi', 1, { immediateBytes: 1 });
define(0xc7, ['mov'], 'mi', WORD, { immediateBytes: 4 });
define(0xe8, 'call', 'jump', 8, { immediateBytes: 4 });
define(0xe9, 'jmp', 'jump', 8, { immediateBytes: 4 });
define(0xeb, 'jmp', 'jump', 8, { immediateBytes: 1 });
define(0xff, ['', '', 'call', '', 'jmp'], 'm', 8);
define(ESCAPED + 0x57, 'xorps', 'rm', VECTOR);
define(ESCAPED + 0xb6, 'movzx', 'rm', WORD, { sourceSize: 1 });
define(ESCAPED + 0xb7, 'movzx', 'rm', WORD, { sourceSize: 2 });
for (const opcode of [ESCAPED + 0x10, ESCAPED + 0x28, AFTER_66 + 0x6f, AFTER_F3 + 0x6f])
  define(opcode, 'movups', 'rm', VECTOR);
for (const opcode of [ESCAPED + 0x11, ESCAPED + 0x29, AFTER_66 + 0x7f, AFTER_F3 + 0x7f])
  define(opcode, 'movups', 'mr', VECTOR);

/** Decodes the few instructions that make up nine tenths of compiled code. Undefined for any other. */
export function decodeCommon(bytes: Buffer, address: number): Emitter | undefined {
  let at = 0;
  const prefix = bytes[0] === 0x66 ? AFTER_66 : bytes[0] === 0xf3 ? AFTER_F3 : 0;
  if (prefix) at++;
  const rex = ((bytes[at] as number) & 0xf0) === 0x40 ? (bytes[at++] as number) : 0;
  const isEscaped = bytes[at] === 0x0f;
  if (isEscaped) at++;
  else if (prefix) return undefined;
  const opcode = bytes[at++] ?? 0;
  const form = FORMS[(isEscaped ? prefix || ESCAPED : 0) + opcode];
  if (!form) return undefined;
  const { operands: shape, immediateBytes = 0 } = form;
  const size = form.size || (rex & REX_W ? 8 : 4);
  const operands: X86Operand[] = [];
  let lifter = form.lifters[0];

  if (shape === 'o' || shape === 'oi') operands.push(numbered((opcode & 7) + (rex & REX_B ? 8 : 0), size, true));
  else if (shape !== 'jump' && shape !== 'none') {
    const modrm = bytes[at++] ?? 0;
    const middle = (modrm >> 3) & 7;
    lifter = form.lifters[middle];
    let other: X86Operand | undefined;
    if (modrm >= 0xc0)
      other =
        opcode === 0x8d ? undefined : numbered((modrm & 7) + (rex & REX_B ? 8 : 0), form.sourceSize ?? size, rex !== 0);
    else {
      other = memoryAt(bytes, at, modrm, rex, form.sourceSize ?? size);
      at += bytesAfter(modrm, bytes[at] as number);
    }
    if (!other) return undefined;
    const own = numbered(middle + (rex & REX_R ? 8 : 0), size, rex !== 0);
    operands.push(shape === 'rm' ? own : other);
    if (shape === 'rm' || shape === 'mr') operands.push(shape === 'rm' ? other : own);
  } else if (rex) return undefined;

  // `mov` with a constant of eight bytes is left to capstone.
  if (!lifter || at + immediateBytes > bytes.length || (shape === 'oi' && size === 8)) return undefined;
  const out = new Emitter(address, address + at + immediateBytes);
  if (immediateBytes > 0) {
    const value = signedAt(bytes, at, immediateBytes);
    // Whether capstone gives a narrow constant with its sign depends on the instruction.
    if (value < 0 && size < 8) return undefined;
    operands.push({ kind: 'immediate', value: shape === 'jump' ? out.next + value : value, size: 8 });
  }
  lifter(operands, out);
  return out;
}

/** Undefined for an address without a base register, which is rare. */
function memoryAt(bytes: Buffer, at: number, modrm: number, rex: number, size: number): MemoryOperand | undefined {
  const mode = modrm >> 6;
  const hasIndexByte = (modrm & 7) === 4;
  const indexByte = hasIndexByte ? (bytes[at] as number) : 0;
  const base = (hasIndexByte ? indexByte : modrm) & 7;
  const isRelative = mode === 0 && base === 5;
  if (isRelative && hasIndexByte) return undefined;
  const index = ((indexByte >> 3) & 7) + (rex & REX_X ? 8 : 0);
  const offsetBytes = mode === 1 ? 1 : mode === 2 || isRelative ? 4 : 0;
  return {
    kind: 'memory',
    size,
    base: isRelative ? undefined : TEMPORARIES + base + (rex & REX_B ? 8 : 0),
    // The stack pointer's number means that there is no index.
    index: hasIndexByte && index !== 4 ? TEMPORARIES + index : undefined,
    scale: 1 << (indexByte >> 6),
    offset: offsetBytes === 0 ? 0 : signedAt(bytes, hasIndexByte ? at + 1 : at, offsetBytes),
    isRelative,
  };
}

/** The index byte and the offset that follow a ModRM byte which names memory. */
function bytesAfter(modrm: number, indexByte: number): number {
  const mode = modrm >> 6;
  const hasIndexByte = (modrm & 7) === 4;
  const hasNoBase = mode === 0 && ((hasIndexByte ? indexByte : modrm) & 7) === 5;
  return (hasIndexByte ? 1 : 0) + (mode === 1 ? 1 : mode === 2 || hasNoBase ? 4 : 0);
}

function signedAt(bytes: Buffer, at: number, length: number): number {
  const first = bytes[at] as number;
  if (length === 1) return (first << 24) >> 24;
  return (
    first | ((bytes[at + 1] as number) << 8) | ((bytes[at + 2] as number) << 16) | ((bytes[at + 3] as number) << 24)
  );
}
