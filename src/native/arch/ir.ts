/** An index into the state's registers. A vector register is one of these for each 64-bit lane. */
export type Register = number;
export interface Constant {
  /** A bigint only where a number would lose bits. */
  readonly value: number | bigint;
}
export type Operand = Register | Constant;

/** The first registers are scratch space, which holds nothing from one instruction to the next. */
export const TEMPORARIES = 4;
export const [T0, T1, T2, T3] = [0, 1, 2, 3] as const;

/** `mulHigh` is the upper half of an unsigned product of two words, and `divide` is unsigned too. */
export type Operator = 'add' | 'sub' | 'mul' | 'mulHigh' | 'divide' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar';

/** `below` and `above` are unsigned. The engine never decides the last three. */
export type Condition =
  | 'equal'
  | 'notEqual'
  | 'less'
  | 'lessOrEqual'
  | 'greater'
  | 'greaterOrEqual'
  | 'below'
  | 'belowOrEqual'
  | 'above'
  | 'aboveOrEqual'
  | 'negative'
  | 'notNegative'
  | 'overflow'
  | 'noOverflow'
  | 'other';

/** Sets the flags. Without `carries`, they do not tell the unsigned order. */
export interface Compare {
  kind: 'compare';
  left: Operand;
  right: Operand;
  size: number;
  carries: boolean;
}

/** Sizes are in bytes. A result narrower than 8 is zero-extended, unless `signed`. */
export type Op =
  | { kind: 'move'; target: Register; source: Operand; size: number; signed: boolean }
  | { kind: 'compute'; operator: Operator; target: Register; left: Operand; right: Operand; size: number }
  | { kind: 'load'; target: Register; base: Operand; offset: number; size: number; signed: boolean }
  | { kind: 'store'; base: Operand; offset: number; source: Operand; size: number }
  | { kind: 'select'; condition: Condition; target: Register; ifTrue: Operand; ifFalse: Operand; size: number }
  | { kind: 'forget'; target: Register }
  | { kind: 'forgetFlags' }
  | Compare
  /** An instruction that does the work of a C library function. */
  | { kind: 'intrinsic'; name: string; target: Register; operands: Operand[] };

/** Where control goes after an instruction, if not to the next. A branch with `test` leaves the flags alone. */
export type Flow =
  | { kind: 'branch'; condition: Condition; target: number; test: Compare | undefined }
  | { kind: 'jump' | 'call'; target: Operand }
  | { kind: 'return' | 'halt' };

export interface Instruction {
  address: number;
  next: number;
  ops: Op[];
  flow: Flow | undefined;
  /** The instruction at `next`, once it has been asked for. */
  following: Instruction | undefined;
}

/** No program is mapped below this. */
export const LOWEST_ADDRESS = 0x10000;

export const ZERO: Constant = { value: 0 };

export function constant(value: number | bigint): Constant {
  return { value };
}

/** A decimal or hexadecimal literal as capstone prints it, as a signed 64-bit value; else NaN. */
export function parseInteger(text: string): number | bigint {
  const negative = text.startsWith('-');
  const digits = negative ? text.slice(1) : text;
  const magnitude = Number(digits);
  if (digits.includes('.')) return Number.NaN;
  if (Number.isNaN(magnitude) || Number.isSafeInteger(magnitude)) return negative ? -magnitude : magnitude;
  return narrowest(negative ? -BigInt(digits) : BigInt(digits));
}

/** The one form of a 64-bit value: signed, and a number wherever that is exact. */
export function narrowest(value: bigint): number | bigint {
  const signed = BigInt.asIntN(64, value);
  return Number.isSafeInteger(Number(signed)) ? Number(signed) : signed;
}

/** Collects the meaning of one instruction. A method that writes a register returns it, so that calls nest. */
export class Emitter implements Instruction {
  /** Set by a front end if the same bytes would mean something else at another address. */
  usesOwnAddress = false;
  flow: Flow | undefined = undefined;
  following: Instruction | undefined = undefined;

  constructor(
    readonly address: number,
    readonly next: number,
    readonly ops: Op[] = [],
  ) {}

  move(target: Register, source: Operand, size = 8, signed = false): Register {
    this.ops.push({ kind: 'move', target, source, size, signed });
    return target;
  }

  compute(operator: Operator, target: Register, left: Operand, right: Operand, size = 8): Register {
    this.ops.push({ kind: 'compute', operator, target, left, right, size });
    return target;
  }

  load(target: Register, base: Operand, offset: number, size = 8, signed = false): Register {
    this.ops.push({ kind: 'load', target, base, offset, size, signed });
    return target;
  }

  store(base: Operand, offset: number, source: Operand, size = 8): void {
    this.ops.push({ kind: 'store', base, offset, source, size });
  }

  select(condition: Condition, target: Register, ifTrue: Operand, ifFalse: Operand, size = 8): Register {
    this.ops.push({ kind: 'select', condition, target, ifTrue, ifFalse, size });
    return target;
  }

  compare(left: Operand, right: Operand, size: number, carries = true): void {
    this.ops.push({ kind: 'compare', left, right, size, carries });
  }

  forget(target: Register): Register {
    this.ops.push({ kind: 'forget', target });
    return target;
  }

  forgetFlags(): void {
    this.ops.push({ kind: 'forgetFlags' });
  }

  intrinsic(name: string, target: Register, operands: Operand[]): Register {
    this.ops.push({ kind: 'intrinsic', name, target, operands });
    return target;
  }

  branch(condition: Condition, target: number, test?: Compare): void {
    this.flow = { kind: 'branch', condition, target, test };
  }
}
