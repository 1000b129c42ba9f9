import {
  type Condition,
  constant,
  type Emitter,
  narrowest,
  type Operand,
  type Operator,
  T0,
  T1,
  T2,
  ZERO,
} from '../ir.js';
import { type RareName, rare } from '../rare-operations.js';
import { liftAtomic } from './atomics.js';
import { liftMemoryAccess } from './memory-access.js';
import { immediate, named, plain, read, register } from './operands.js';
import { liftVector } from './vectors.js';

type Lifter = (operands: string[], out: Emitter) => void;

const CONDITIONS: Readonly<Record<string, Condition>> = {
  eq: 'equal',
  ne: 'notEqual',
  lt: 'less',
  le: 'lessOrEqual',
  gt: 'greater',
  ge: 'greaterOrEqual',
  lo: 'below',
  ls: 'belowOrEqual',
  hi: 'above',
  hs: 'aboveOrEqual',
  mi: 'negative',
  pl: 'notNegative',
  vs: 'overflow',
  vc: 'noOverflow',
};
const [NEGATIVE_FLAG, ZERO_FLAG, CARRY_FLAG, OVERFLOW_FLAG] = [8, 4, 2, 1];

const conditionOf = (name: string | undefined): Condition => CONDITIONS[name ?? ''] ?? 'other';
const sizeOf = (operand: string | undefined): number => named(operand)?.size ?? 8;

function write(text: string | undefined, source: Operand, out: Emitter): void {
  const target = named(text);
  if (!target || target.size === 16) unknown([text ?? ''], out);
  else {
    out.move(target.register, source, target.size);
    if (target.isVector && !text?.endsWith(']')) out.move(target.register + 1, ZERO);
  }
}

const move: Lifter = ([target, source], out) => {
  const [to, from] = [named(target), named(source)];
  if (to?.size !== 16 || from?.size !== 16) return write(target, plain(source, T0, out), out);
  out.move(to.register, from.register);
  out.move(to.register + 1, from.register + 1);
};

const moveKeeping: Lifter = ([target, value, shift], out) => {
  const mask = narrowest(~(0xffffn << BigInt(shift ? immediate(shift.split(' ')[1]) : 0)));
  out.compute('and', T0, plain(target, T0, out), constant(mask));
  write(target, out.compute('or', T0, T0, read(value, shift, T1, out)), out);
};

/** Negating a zero is how the lowest integer, which is Rust's `None` in a capacity, gets into a vector register. */
const flipSign: Lifter = (operands, out) => {
  const [target, source] = operands.map(named);
  if (!target || !source || !/^d|\.2d$/.test(operands[0] ?? '')) return unknown(operands, out);
  for (let lane = 0; lane < target.size / 8; lane++)
    out.compute('xor', target.register + lane, source.register + lane, constant(-(2n ** 63n)));
};

function arithmetic(operator: Operator, { flags = false, invert = false } = {}): Lifter {
  return (operands, out) => {
    const [target, first, second, modifier] = operands;
    if (named(target)?.isVector) return unknown(operands, out);
    const left = plain(first, T0, out);
    let right = read(second, modifier, T1, out);
    if (invert) right = out.compute('xor', T1, right, constant(-1));
    if (flags && operator === 'sub') out.compare(left, right, sizeOf(first));
    out.compute(operator, T2, left, right, sizeOf(target));
    if (flags && operator !== 'sub') out.compare(T2, ZERO, sizeOf(first), false);
    write(target, T2, out);
  };
}

function ofBits(name: RareName): Lifter {
  return (operands, out) => {
    const [target, first, second = first] = operands;
    if (named(target)?.isVector) unknown(operands, out);
    else write(target, rare(out, name, T0, [plain(first, T0, out), plain(second, T1, out)], sizeOf(target)), out);
  };
}

const readSystemRegister: Lifter = (operands, out) => {
  if (operands[1]?.toLowerCase() === 'tpidr_el0') write(operands[0], rare(out, 'threadVariable', T0, [ZERO]), out);
  else unknown(operands, out);
};

/** An alias that leaves out an operand that is the zero register. */
function withZero(position: number, lifter: Lifter): Lifter {
  return (operands, out) => lifter(operands.toSpliced(position, 0, sizeOf(operands[0]) === 4 ? 'wzr' : 'xzr'), out);
}

function multiplyAdd(operator: 'add' | 'sub', widening?: 'signed' | 'unsigned'): Lifter {
  return ([target, first, second, addend = 'xzr'], out) => {
    const modifier = widening && (widening === 'signed' ? 'sxtw' : 'uxtw');
    out.compute('mul', T0, read(first, modifier, T0, out), read(second, modifier, T1, out));
    write(target, out.compute(operator, T0, plain(addend, T1, out), T0), out);
  };
}

function bitField(action: 'extract' | 'insert', signed: boolean): Lifter {
  return ([target, source, lowest, width], out) => {
    const [position, bits] = [immediate(lowest), immediate(width)];
    out.compute('shl', T0, plain(source, T0, out), constant(64 - bits - (action === 'extract' ? position : 0)));
    out.compute(signed ? 'sar' : 'shr', T0, T0, constant(64 - bits));
    write(target, action === 'insert' ? out.compute('shl', T0, T0, constant(position)) : T0, out);
  };
}

/** `bfi` and `bfxil` keep the target's other bits. */
function replaceField(action: 'extract' | 'insert'): Lifter {
  return ([target, source, lowest, width], out) => {
    const position = immediate(lowest);
    const mask = ((1n << BigInt(immediate(width))) - 1n) << BigInt(action === 'insert' ? position : 0);
    out.compute(action === 'insert' ? 'shl' : 'shr', T0, plain(source, T0, out), constant(position));
    out.compute('and', T0, T0, constant(narrowest(mask)));
    out.compute('and', T1, plain(target, T1, out), constant(narrowest(~mask)));
    write(target, out.compute('or', T0, T0, T1), out);
  };
}

/** The second choice is `operator` applied to the second source and `by`. */
function select(operator: Operator, by: number): Lifter {
  return ([target, first, second, condition], out) => {
    const otherwise = out.compute(operator, T1, plain(second, T1, out), constant(by));
    write(target, out.select(conditionOf(condition), T0, plain(first, T0, out), otherwise), out);
  };
}

/** `cset` and its kin: the source, or zero, changed only if the condition holds. */
function changeIf(operator: Operator, by: number): Lifter {
  return (operands, out) => {
    const source = operands.length === 3 ? plain(operands[1], T0, out) : ZERO;
    const changed = out.compute(operator, T1, source, constant(by));
    write(operands[0], out.select(conditionOf(operands.at(-1)), T0, changed, source), out);
  };
}

/** If the condition fails the flags are given outright; we compare two numbers that would give those flags. */
function compareIf(sign: number): Lifter {
  return ([first, second, flagsText, condition], out) => {
    const flags = immediate(flagsText);
    const less = Boolean(flags & NEGATIVE_FLAG) !== Boolean(flags & OVERFLOW_FLAG);
    const unequal = flags & CARRY_FLAG ? [less ? -1 : 1, 0] : [0, less ? 1 : -1];
    const [left = 0, right = 0] = flags & ZERO_FLAG ? [0, 0] : unequal;
    out.select(conditionOf(condition), T0, plain(first, T0, out), constant(left));
    out.compute('mul', T1, plain(second, T1, out), constant(sign));
    out.compare(T0, out.select(conditionOf(condition), T1, T1, constant(right)), sizeOf(first));
  };
}

function branchOnZero(condition: Condition): Lifter {
  return (operands, out) => {
    let left = plain(operands[0], T0, out);
    if (operands.length === 3) {
      left = out.compute('and', T0, left, constant(narrowest(1n << BigInt(immediate(operands[1])))));
    }
    const size = sizeOf(operands[0]);
    out.branch(condition, immediate(operands.at(-1)), { kind: 'compare', left, right: ZERO, size, carries: true });
  };
}

function transfer(kind: 'jump' | 'call'): Lifter {
  return ([target], out) => {
    out.flow = { kind, target: plain(target, T0, out) };
  };
}

function end(kind: 'return' | 'halt'): Lifter {
  return (_, out) => {
    out.flow = { kind };
  };
}

/** An instruction that we have no meaning for writes its first operand. */
function unknown([first]: string[], out: Emitter): void {
  const target = named(first?.replace(/^\{ ?/, '').split('.')[0]);
  if (target) out.forget(target.register);
  if (target?.isVector) out.forget(target.register + 1);
}

const LISTED: [mnemonics: string, Lifter][] = [
  ['mov fmov umov ins adr adrp', move],
  ['movz', ([target, value, shift], out) => write(target, read(value, shift, T0, out), out)],
  ['movn mvn', withZero(1, arithmetic('or', { invert: true }))],
  ['movk', moveKeeping],
  ['add', arithmetic('add')],
  ['sub', arithmetic('sub')],
  ['and', arithmetic('and')],
  ['orr', arithmetic('or')],
  ['eor', arithmetic('xor')],
  ['lsl', arithmetic('shl')],
  ['lsr', arithmetic('shr')],
  ['asr', arithmetic('sar')],
  ['ror', ofBits('rotateRight')],
  ['clz', ofBits('leadingZeros')],
  ['rbit', ofBits('reverseBits')],
  ['rev', ofBits('reverseBytes')],
  ['mrs', readSystemRegister],
  ['bic', arithmetic('and', { invert: true })],
  ['orn', arithmetic('or', { invert: true })],
  ['adds', arithmetic('add', { flags: true })],
  ['subs', arithmetic('sub', { flags: true })],
  ['ands', arithmetic('and', { flags: true })],
  ['bics', arithmetic('and', { flags: true, invert: true })],
  ['neg', withZero(1, arithmetic('sub'))],
  ['negs', withZero(1, arithmetic('sub', { flags: true }))],
  ['cmp', ([left, right, shift], out) => out.compare(plain(left, T0, out), read(right, shift, T1, out), sizeOf(left))],
  ['cmn', withZero(0, arithmetic('add', { flags: true }))],
  ['tst', withZero(0, arithmetic('and', { flags: true }))],
  ['ccmp', compareIf(1)],
  ['ccmn', compareIf(-1)],
  ['fcmp fcmpe fccmp fccmpe', (_, out) => out.forgetFlags()],
  ['fneg', flipSign],
  ['mul madd', multiplyAdd('add')],
  ['umulh', arithmetic('mulHigh')],
  ['udiv', arithmetic('divide')],
  ['msub mneg', multiplyAdd('sub')],
  ['smull smaddl', multiplyAdd('add', 'signed')],
  ['umull umaddl', multiplyAdd('add', 'unsigned')],
  ['ubfx', bitField('extract', false)],
  ['sbfx', bitField('extract', true)],
  ['ubfiz', bitField('insert', false)],
  ['sbfiz', bitField('insert', true)],
  ['bfi', replaceField('insert')],
  ['bfxil', replaceField('extract')],
  ['csel fcsel', select('add', 0)],
  ['csinc', select('add', 1)],
  ['csinv', select('xor', -1)],
  ['csneg', select('mul', -1)],
  ['cset cinc', changeIf('add', 1)],
  ['csetm cinv', changeIf('xor', -1)],
  ['cneg', changeIf('mul', -1)],
  ['cbz tbz', branchOnZero('equal')],
  ['cbnz tbnz', branchOnZero('notEqual')],
  ['b br braa brab braaz brabz', transfer('jump')],
  ['bl blr blraa blrab blraaz blrabz', transfer('call')],
  ['ret retaa retab', end('return')],
  ['brk udf hlt', end('halt')],
  ['svc', (_, out) => out.forget(register('x0'))],
  // Signing a pointer, or checking its signature, leaves the address that it holds as it was.
  ['pacia pacib pacda pacdb paciza autia autib autda autdb autiza xpaci xpacd prfm', () => {}],
];
const LIFTERS = new Map(LISTED.flatMap(([names, lifter]) => names.split(' ').map((name) => [name, lifter] as const)));

export function lift(mnemonic: string, text: string, out: Emitter): void {
  out.usesOwnAddress = mnemonic.startsWith('adr') || (mnemonic.startsWith('ldr') && !text.includes('['));
  const lifter = LIFTERS.get(mnemonic);
  if ((text.includes('v') || mnemonic === 'movi') && liftVector(mnemonic, text.split(', '), out)) return;
  if (!lifter && (liftMemoryAccess(mnemonic, text, out) || liftAtomic(mnemonic, text, out))) return;
  const operands = text.split(', ');
  if (lifter) lifter(operands, out);
  else if (mnemonic.startsWith('b.')) out.branch(conditionOf(mnemonic.slice(2)), immediate(operands[0]));
  else if (/^[su]xt[bhw]$/.test(mnemonic)) write(operands[0], read(operands[1], mnemonic, T0, out), out);
  else unknown(operands, out);
}
