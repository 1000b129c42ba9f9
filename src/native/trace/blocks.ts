import type { Compare, Condition, Flow, Op, Operand, Operator, Register } from '../arch/ir.js';
import { isRare, type RareOp } from '../arch/rare-operations.js';
import type { Module } from '../program/module.js';
import { HIGH, LOW, setWord, WORD_PARTS } from './flat-memory.js';

/** Places among a processor's words: two for constant operands, two for what was last compared, two for a `cbz`. */
export const [FIRST_CONSTANT, SECOND_CONSTANT, FLAGS, TEST, REGISTERS] = [0, 4, 8, 16, 24];

export function placeOf(register: Register): number {
  return REGISTERS + WORD_PARTS * register;
}

/**
 * An op as five integers, which are read several times faster than objects and leave nothing to collect. The form holds
 * the kind, the size and a detail: whether it is signed or carries, or the number of its operator.
 */
export const [FORM, TARGET, FIRST, SECOND, OFFSET, OP_LENGTH] = [0, 1, 2, 3, 4, 5];
export const [SIZE_SHIFT, DETAIL_SHIFT] = [8, 16];
export const [LOAD, STORE, MOVE, CONSTANT, COMPUTE, COMPARE, SELECT, FORGET, FORGET_FLAGS, INTRINSIC, RARE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
export const OPERATORS: readonly Operator[] = [
  'add',
  'sub',
  'and',
  'or',
  'xor',
  'shl',
  'shr',
  'sar',
  'mul',
  'mulHigh',
  'divide',
];

export type Extra = Condition | RareOp | (Op & { kind: 'intrinsic' });

/** The instructions up to the next that branches, calls or returns. */
export interface Block {
  code: Int32Array;
  start: number;
  end: number;
  /** What does not fit an integer, by the number in an op's `OFFSET`. */
  extras: Extra[] | undefined;
  instructionCount: number;
  /** Of the last instruction. It has no `flow` where the block is only cut for its length. */
  address: number;
  next: number;
  flow: Flow | undefined;
  /** The blocks that came next when the trace went straight on, and when it last did not. */
  following: Block | undefined;
  other: Block | undefined;
  entry: number;
}

const MAX_INSTRUCTIONS = 256;
/** Far more than one instruction becomes. */
const MAX_INSTRUCTION_LENGTH = 256 * OP_LENGTH;
const SHEET_LENGTH = 64 * 1024;
/** 32 MiB. A trace that decodes more starts afresh. */
const MAX_SHEETS = 128;

const byModule = new WeakMap<Module, Blocks>();
const constantWord = new Int32Array(WORD_PARTS);

/** A module's code in the form that a `Processor` runs, decoded on demand. */
export class Blocks {
  private readonly known = new Map<number, Block>();
  /** Blocks share large arrays, as making one for each would cost more than decoding it. */
  private sheet = new Int32Array(0);
  private used = 0;
  private sheetCount = 0;
  private extras: Block['extras'];

  private constructor(private readonly module: Module) {}

  static of(module: Module): Blocks {
    const blocks = byModule.get(module) ?? new Blocks(module);
    byModule.set(module, blocks);
    return blocks;
  }

  at(address: number): Block {
    return this.known.get(address) ?? this.decode(address);
  }

  /** The same, for an address that `from` leads to. */
  after(from: Block, address: number): Block {
    if (address === from.next) {
      from.following ??= this.at(address);
      return from.following;
    }
    if (from.other?.entry !== address) from.other = this.at(address);
    return from.other as Block;
  }

  private decode(entry: number): Block {
    if (this.isSheetFull) this.addSheet();
    const { sheet: code, used: start, module } = this;
    this.extras = undefined;
    let last = module.decode(entry);
    let instructionCount = 1;
    for (; ; instructionCount++, last = module.decode(last.next)) {
      const { ops } = last;
      for (let index = 0; index < ops.length; index++) this.encode(ops[index] as Op);
      if (last.flow || instructionCount === MAX_INSTRUCTIONS || this.isSheetFull) break;
    }
    const { address, next, flow } = last;
    if (flow?.kind === 'branch' && flow.test) this.encodeCompare(flow.test, TEST);
    const { used: end, extras } = this;
    const [following, other] = [undefined, undefined];
    const block = { code, start, end, extras, instructionCount, address, next, flow, following, other, entry };
    this.known.set(entry, block);
    return block;
  }

  private get isSheetFull(): boolean {
    return this.used + MAX_INSTRUCTION_LENGTH > this.sheet.length;
  }

  private addSheet(): void {
    if (++this.sheetCount % MAX_SHEETS === 0) {
      for (const block of this.known.values()) block.following = block.other = undefined;
      this.known.clear();
    }
    this.sheet = new Int32Array(SHEET_LENGTH);
    this.used = 0;
  }

  private encode(op: Op): void {
    switch (op.kind) {
      case 'load':
      case 'store': {
        // An address that is constant can be too large for the offset.
        const { base, offset } = op;
        const isRelative = typeof base === 'number';
        const first = isRelative ? placeOf(base) : this.constant(FIRST_CONSTANT, Number(base.value) + offset);
        if (op.kind === 'load') this.add(LOAD, op.size, Number(op.signed), placeOf(op.target), first, 0);
        else this.add(STORE, op.size, 0, 0, first, this.operand(op.source, SECOND_CONSTANT));
        this.sheet[this.used - OP_LENGTH + OFFSET] = isRelative ? offset : 0;
        break;
      }
      case 'move': {
        const target = placeOf(op.target);
        const source = this.operand(op.source, target);
        if (source !== target || op.size < 8) this.add(MOVE, op.size, Number(op.signed), target, source, 0);
        break;
      }
      case 'compute': {
        const left = this.operand(op.left, FIRST_CONSTANT);
        const right = this.operand(op.right, SECOND_CONSTANT);
        this.add(COMPUTE, op.size, OPERATORS.indexOf(op.operator), placeOf(op.target), left, right);
        break;
      }
      case 'compare':
        this.encodeCompare(op, FLAGS);
        break;
      case 'select': {
        const ifTrue = this.operand(op.ifTrue, FIRST_CONSTANT);
        this.add(SELECT, op.size, 0, placeOf(op.target), ifTrue, this.operand(op.ifFalse, SECOND_CONSTANT));
        this.attach(op.condition);
        break;
      }
      case 'forget':
        if (isRare(op)) {
          const left = this.operand(op.left, FIRST_CONSTANT);
          this.add(RARE, op.size, 0, placeOf(op.target), left, this.operand(op.right, SECOND_CONSTANT));
          this.attach(op);
        } else this.add(FORGET, 8, 0, placeOf(op.target), 0, 0);
        break;
      case 'forgetFlags':
        this.add(FORGET_FLAGS, 8, 0, 0, 0, 0);
        break;
      case 'intrinsic':
        this.add(INTRINSIC, 8, 0, placeOf(op.target), 0, 0);
        this.attach(op);
    }
  }

  private encodeCompare({ left, right, size, carries }: Compare, target: number): void {
    const first = this.operand(left, target);
    this.add(COMPARE, size, Number(carries), target, first, this.operand(right, target + WORD_PARTS));
  }

  /** Where an operand's word is. A constant is put at `spare`. */
  private operand(operand: Operand, spare: number): number {
    return typeof operand === 'number' ? placeOf(operand) : this.constant(spare, operand.value);
  }

  private constant(place: number, value: number | bigint): number {
    setWord(constantWord, 0, value);
    const kind = Number.isNaN(value) ? FORGET : CONSTANT;
    this.add(kind, 8, 0, place, constantWord[LOW] as number, constantWord[HIGH] as number);
    return place;
  }

  private attach(extra: Extra): void {
    this.extras ??= [];
    this.sheet[this.used - OP_LENGTH + OFFSET] = this.extras.push(extra) - 1;
  }

  private add(kind: number, size: number, detail: number, target: number, first: number, second: number): void {
    const { sheet, used } = this;
    sheet[used + FORM] = kind | (size << SIZE_SHIFT) | (detail << DETAIL_SHIFT);
    sheet[used + TARGET] = target;
    sheet[used + FIRST] = first;
    sheet[used + SECOND] = second;
    this.used = used + OP_LENGTH;
  }
}
