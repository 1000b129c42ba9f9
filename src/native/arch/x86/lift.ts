import { type Condition, constant, type Emitter, type Operator, T1, T2, T3, ZERO } from '../ir.js';
import { type RareName, rare } from '../rare-operations.js';
import { effectiveAddress, parseOperands, read, register, write, type X86Operand } from './operands.js';
import { forgetLanes, type Lifter, VECTOR_LIFTERS } from './vectors.js';

const [RAX, RCX, RDX, RSP, RBP, RSI, RDI] = ['rax', 'rcx', 'rdx', 'rsp', 'rbp', 'rsi', 'rdi'].map(register) as [
  number,
  number,
  number,
  number,
  number,
  number,
  number,
];

const CONDITIONS: Readonly<Record<string, Condition>> = {
  e: 'equal',
  ne: 'notEqual',
  l: 'less',
  le: 'lessOrEqual',
  g: 'greater',
  ge: 'greaterOrEqual',
  b: 'below',
  be: 'belowOrEqual',
  a: 'above',
  ae: 'aboveOrEqual',
  s: 'negative',
  ns: 'notNegative',
  o: 'overflow',
  no: 'noOverflow',
  p: 'other',
  np: 'other',
};

const move: Lifter = (operands, out) => {
  const target = operands[0];
  const source = operands[1];
  if (target?.kind === 'register' && target.size === 8 && source?.kind === 'memory') read(source, target.register, out);
  else write(target, read(source, T1, out), out);
};

function extend(signed: boolean): Lifter {
  return ([target, source], out) => write(target, out.move(T1, read(source, T1, out), source?.size, signed), out);
}

/** `right` stands in for a second operand that the instruction implies. */
function arithmetic(operator: Operator, implied?: number): Lifter {
  return ([target, source], out) => {
    if (!target) return;
    if (target === source && (operator === 'xor' || operator === 'sub')) {
      write(target, ZERO, out);
      return out.compare(ZERO, ZERO, target.size);
    }
    const left = read(target, T1, out);
    const right = source ? read(source, T2, out) : constant(implied ?? 1);
    if (operator === 'sub') out.compare(left, right, target.size);
    // `or al, 0x80` is how a compiler sets a bit in a wider value.
    const keepsUpperBits = target.kind === 'register' && target.size < 4 && operator === 'or';
    const result = target.kind === 'register' ? target.register : T1;
    out.compute(operator, result, left, right, keepsUpperBits ? 4 : target.size);
    if (result === T1) write(target, result, out);
    if (operator !== 'sub') out.compare(result, ZERO, target.size, false);
  };
}

/** `bt` copies a bit to the carry flag, as `cmp 0, bit` would. Compilers use it to test for one of several characters. */
const testBit: Lifter = ([bits, position], out) => {
  if (bits?.kind !== 'register') return out.forgetFlags();
  out.compute('and', T2, read(position, T2, out), constant(8 * bits.size - 1));
  out.compute('shr', T1, bits.register, T2, bits.size);
  out.compare(ZERO, out.compute('and', T1, T1, constant(1)), bits.size);
};

/** `bts` and `btr`, which set and clear one bit. */
function changeBit(operator: 'or' | 'and'): Lifter {
  return ([target, position], out) => {
    out.compute('shl', T2, constant(1), read(position, T2, out), target?.size);
    if (operator === 'and') out.compute('xor', T2, T2, constant(-1));
    write(target, out.compute(operator, T1, read(target, T1, out), T2), out);
    out.forgetFlags();
  };
}

const multiply: Lifter = (operands, out) => {
  if (operands.length === 1) {
    out.compute('mul', RAX, RAX, read(operands[0], T1, out), operands[0]?.size);
    return clobber(RDX)(operands, out);
  }
  const [left, right] = operands.slice(-2);
  write(operands[0], out.compute('mul', T1, read(left, T1, out), read(right, T2, out)), out);
  out.forgetFlags();
};

/** Compilers divide by a constant through the upper half of a product. */
const multiplyUnsigned: Lifter = (operands, out) => {
  if (operands[0]?.size !== 8) return multiply(operands, out);
  const factor = out.move(T1, read(operands[0], T1, out));
  out.compute('mulHigh', RDX, RAX, factor);
  out.compute('mul', RAX, RAX, factor);
  out.forgetFlags();
};

function rotate(forth: Operator, back: Operator): Lifter {
  return (operands, out) => {
    const [target, count] = operands;
    if (!target || count?.kind !== 'immediate') return unknown(operands, out);
    const value = out.move(T1, read(target, T1, out), target.size);
    out.compute(back, T2, value, constant(8 * target.size - Number(count.value)));
    write(target, out.compute('or', T1, out.compute(forth, T1, value, constant(count.value)), T2), out);
    out.forgetFlags();
  };
}

function ofBits(name: RareName): Lifter {
  return ([target, source = target], out) => {
    write(target, rare(out, name, T1, [read(source, T1, out)], target?.size), out);
    if (name !== 'reverseBytes') out.forgetFlags();
  };
}

const negate: Lifter = ([target], out) => {
  const value = read(target, T1, out);
  out.compare(ZERO, value, target?.size ?? 8);
  write(target, out.compute('mul', T1, value, constant(-1), target?.size), out);
};

/** Rust's `Once` and its locks are taken with this. */
const compareAndExchange: Lifter = ([target, source], out) => {
  const size = target?.size ?? 8;
  out.compare(RAX, out.move(T3, read(target, T3, out)), size);
  write(target, out.select('equal', T1, read(source, T1, out), T3), out);
  out.move(RAX, T3, size);
};

const exchangeAndAdd: Lifter = (operands, out) => {
  out.move(T3, read(operands[0], T3, out));
  arithmetic('add')(operands, out);
  write(operands[1], T3, out);
};

const test: Lifter = ([left, right], out) => {
  const value = read(left, T1, out);
  out.compare(left === right ? value : out.compute('and', T1, value, read(right, T2, out)), ZERO, left?.size ?? 8);
};

const loadAddress: Lifter = ([target, source], out) => {
  if (target?.kind !== 'register') return;
  if (source?.kind !== 'memory') return void out.forget(target.register);
  const [base, offset] = effectiveAddress(source, out);
  if (base === ZERO) out.move(target.register, constant(offset), target.size);
  else out.compute('add', target.register, base, constant(offset), target.size);
};

const exchange: Lifter = ([left, right], out) => {
  out.move(T1, read(left, T1, out));
  write(left, read(right, T2, out), out);
  write(right, T1, out);
};

const subtractWithBorrow: Lifter = (operands, out) => {
  if (operands[0] !== operands[1]) return unknown(operands, out);
  write(operands[0], out.select('below', T1, constant(-1), ZERO), out);
  out.forgetFlags();
};

const push: Lifter = ([source], out) => {
  out.store(RSP, -8, read(source, T1, out));
  out.compute('add', RSP, RSP, constant(-8));
};

function pop(out: Emitter): number {
  out.load(T1, RSP, 0);
  out.compute('add', RSP, RSP, constant(8));
  return T1;
}

function clobber(...registers: number[]): Lifter {
  return (_, out) => {
    for (const each of registers) out.forget(each);
    out.forgetFlags();
  };
}

function transfer(kind: 'jump' | 'call'): Lifter {
  return ([target], out) => {
    out.flow = { kind, target: read(target, T1, out) };
  };
}

function end(kind: 'return' | 'halt'): Lifter {
  return (_, out) => {
    out.flow = { kind };
  };
}

/** The string instructions, `size` bytes at a time. */
function block(name: 'memset' | 'memcpy' | 'memcmp', size: number, repeated: boolean): Lifter {
  return (_, out) => {
    const length = repeated ? out.compute('mul', T1, RCX, constant(size)) : constant(size);
    out.intrinsic(name, T2, name === 'memcmp' ? [RSI, RDI, length] : [RDI, name === 'memset' ? RAX : RSI, length]);
    if (name === 'memcmp') out.compare(T2, ZERO, 4, false);
    out.compute('add', RDI, RDI, length);
    if (name !== 'memset') out.compute('add', RSI, RSI, length);
    if (repeated) out.move(RCX, ZERO);
  };
}

/** An instruction that we have no meaning for writes its first operand and the flags. */
function unknown([target]: X86Operand[], out: Emitter): void {
  if (target && target.size > 8) forgetLanes(target, out);
  else write(target, out.forget(T1), out);
  if (target?.kind !== 'vector') out.forgetFlags();
}

const GENERAL_LIFTERS: [mnemonics: string, Lifter][] = [
  ['mov movabs', move],
  ['movzx', extend(false)],
  ['movsx movsxd', extend(true)],
  ['cdqe', (_, out) => out.move(RAX, RAX, 4, true)],
  ['cwde cbw lahf', clobber(RAX)],
  ['cdq cqo', (_, out) => out.forget(RDX)],
  ['lea', loadAddress],
  ...(['add', 'sub', 'and', 'or', 'xor', 'shl', 'shr', 'sar'] as const).map((name): [string, Lifter] => [
    name,
    arithmetic(name),
  ]),
  ['rol', rotate('shl', 'shr')],
  ['ror', rotate('shr', 'shl')],
  ['sal', arithmetic('shl')],
  ['inc', arithmetic('add', 1)],
  ['dec', arithmetic('add', -1)],
  ['neg', negate],
  ['not', ([target], out) => write(target, out.compute('xor', T1, read(target, T1, out), constant(-1)), out)],
  ['mul', multiplyUnsigned],
  ['imul', multiply],
  ['div idiv rdtsc xgetbv', clobber(RAX, RDX)],
  ['cpuid', clobber(RAX, RCX, RDX, register('rbx'))],
  ['syscall', clobber(RAX, RCX, register('r11'))],
  ['sbb', subtractWithBorrow],
  ['cmp', ([left, right], out) => out.compare(read(left, T1, out), read(right, T2, out), left?.size ?? 8)],
  ['test', test],
  ['bsf tzcnt', ofBits('trailingZeros')],
  ['bsr', ofBits('highestBit')],
  ['lzcnt', ofBits('leadingZeros')],
  ['bswap', ofBits('reverseBytes')],
  ['bt', testBit],
  ['bts', changeBit('or')],
  ['btr', changeBit('and')],
  ['ucomisd ucomiss comisd comiss ptest', clobber()],
  ['xchg', exchange],
  ['cmpxchg', compareAndExchange],
  ['xadd', exchangeAndAdd],
  ['push', push],
  ['pop', ([target], out) => write(target, pop(out), out)],
  ['leave', (_, out) => out.move(RSP, RBP) && out.move(RBP, pop(out))],
  ['call', transfer('call')],
  ['jmp', transfer('jump')],
  ['ret', end('return')],
  ['hlt ud2 ud1 ud0 int3 retf iretq ljmp', end('halt')],
  ['nop endbr64 vzeroupper prefetcht0 prefetchnta prefetchw', () => {}],
];

function conditionalLifters([suffix, condition]: [string, Condition]): [string, Lifter][] {
  return [
    [`j${suffix}`, ([target], out) => out.branch(condition, target?.kind === 'immediate' ? Number(target.value) : 0)],
    [`set${suffix}`, ([target], out) => write(target, out.select(condition, T1, constant(1), ZERO), out)],
    [
      `cmov${suffix}`,
      ([target, source], out) =>
        write(target, out.select(condition, T1, read(source, T1, out), read(target, T2, out)), out),
    ],
  ];
}

const LIFTERS = new Map<string, Lifter>();
for (const [mnemonics, lifter] of [...GENERAL_LIFTERS, ...Object.entries(CONDITIONS).flatMap(conditionalLifters)]) {
  for (const mnemonic of mnemonics.split(' ')) LIFTERS.set(mnemonic, lifter);
}
for (const [mnemonics, lifter] of VECTOR_LIFTERS) {
  for (const mnemonic of mnemonics.split(' ')) LIFTERS.set(mnemonic, lifter).set(`v${mnemonic}`, lifter);
}
for (const [suffix, size] of Object.entries({ b: 1, w: 2, d: 4, q: 8 })) {
  LIFTERS.set(`rep stos${suffix}`, block('memset', size, true)).set(`stos${suffix}`, block('memset', size, false));
  LIFTERS.set(`rep movs${suffix}`, block('memcpy', size, true));
  // Without a prefix, `movsd` is far more often the vector move.
  if (suffix !== 'd') LIFTERS.set(`movs${suffix}`, block('memcpy', size, false));
}
LIFTERS.set('repe cmpsb', block('memcmp', 1, true)).set('repne scasb', clobber(RCX, RDI));

export function lifterOf(mnemonic: string): Lifter {
  // A prefix such as `notrack`, `bnd` or `lock` changes nothing that we track.
  return LIFTERS.get(mnemonic) ?? LIFTERS.get(mnemonic.slice(mnemonic.lastIndexOf(' ') + 1)) ?? unknown;
}

export function lift(mnemonic: string, operands: string, out: Emitter): void {
  lifterOf(mnemonic)(parseOperands(operands), out);
}
