import type { Architecture } from '../../../../native/arch/architecture.js';
import type { Compare, Condition, Op, Operand, Operator } from '../../../../native/arch/ir.js';
import { compute, decide, resize } from '../../../../native/flow/arithmetic.js';
import type { Block } from './code.js';
import { ADD, COMPARE, CONSTANT, COPY, LOAD, type QuickOp, quicken, STORE } from './quick-op.js';
import { isKnown, type Storage, type Word } from './word.js';

/** Room for every machine's vector registers, which come after the general ones. */
const REGISTER_SLOTS = 128;
/** Most blocks run once or twice, which does not pay for another form of them. */
const RUNS_UNTIL_QUICK = 8;
const noArray = (): undefined => undefined;

interface Flags {
  left: Word;
  right: Word;
  size: number;
  carries: boolean;
}

/** The registers and flags of one path, and what each operation does to them. */
export class Processor {
  /** What the last comparison was of. */
  left: Word;
  right: Word;
  size = 8;
  private carries = true;
  /** The flags, while a branch's own test stands in their place. */
  private setAside: Flags | undefined;

  constructor(
    private readonly architecture: Architecture,
    private readonly storage: Storage,
    readonly registers: Word[] = new Array<Word>(REGISTER_SLOTS).fill(undefined),
  ) {}

  clone(storage = this.storage): Processor {
    return new Processor(this.architecture, storage, this.registers.slice()).takeFlags(this);
  }

  restore(saved: Processor): void {
    for (let index = 0; index < saved.registers.length; index++) this.registers[index] = saved.registers[index];
    this.takeFlags(saved);
  }

  read(operand: Operand): Word {
    return typeof operand === 'number' ? this.registers[operand] : operand.value;
  }

  runBlock(block: Block): void {
    const { ops } = block;
    this.endTest();
    if (block.quick) this.runQuick(block.quick);
    else {
      for (let index = 0; index < ops.length; index++) this.run(ops[index] as Op);
      if (++block.runs === RUNS_UNTIL_QUICK) block.quick = ops.map(quicken);
    }
  }

  run(op: Op): void {
    const { registers, storage } = this;
    switch (op.kind) {
      case 'move':
        registers[op.target] = resized(this.read(op.source), op.size, op.signed);
        break;
      case 'compute':
        registers[op.target] = computed(op.operator, this.read(op.left), this.read(op.right), op.size);
        break;
      case 'load': {
        const base = this.read(op.base);
        const loaded = typeof base === 'number' ? storage.load(base + op.offset, op.size) : undefined;
        registers[op.target] = op.signed ? resized(loaded, op.size, true) : loaded;
        break;
      }
      case 'store': {
        const base = this.read(op.base);
        if (typeof base === 'number') storage.store(base + op.offset, op.size, this.read(op.source));
        break;
      }
      case 'compare':
        this.compare(op);
        break;
      case 'select': {
        const holds = this.holds(op.condition);
        registers[op.target] = holds === undefined ? undefined : this.read(holds ? op.ifTrue : op.ifFalse);
        break;
      }
      case 'forget':
        registers[op.target] = undefined;
        break;
      case 'forgetFlags':
        this.left = this.right = undefined;
        break;
      case 'intrinsic': {
        const [target, source, length] = op.operands.map((operand) => this.read(operand));
        if (op.name === 'memcpy') storage.copy(target, source, length);
        else if (op.name === 'memset') storage.fill(target, source, length);
        registers[op.target] = undefined;
      }
    }
  }

  compare({ left, right, size, carries }: Compare): void {
    this.left = this.read(left);
    this.right = this.read(right);
    this.size = size;
    this.carries = carries;
  }

  /** For a branch such as `cbz`, which leaves the flags to a later one. They are back after `endTest`. */
  startTest(test: Compare): void {
    const { left, right, size, carries } = this;
    this.setAside = { left, right, size, carries };
    this.compare(test);
  }

  endTest(): void {
    if (this.setAside) ({ left: this.left, right: this.right, size: this.size, carries: this.carries } = this.setAside);
    this.setAside = undefined;
  }

  /** Undefined if an operand is not known. Sizes are taken not to overflow. */
  holds(condition: Condition, left = this.left, right = this.right): boolean | undefined {
    if (condition === 'overflow' || condition === 'noOverflow') return condition === 'noOverflow';
    if (!isKnown(left) || !isKnown(right)) return undefined;
    const { size, carries } = this;
    if (condition === 'equal' || condition === 'notEqual')
      return (resized(left, size, true) === resized(right, size, true)) === (condition === 'equal');
    if (!carries && (condition === 'below' || condition === 'aboveOrEqual'))
      return condition === this.architecture.noCarry;
    if (carries && isSmall(left) && isSmall(right) && left >= 0 && right >= 0 && size >= 4) {
      if (condition === 'below' || condition === 'less') return left < right;
      if (condition === 'above' || condition === 'greater') return left > right;
      if (condition === 'belowOrEqual' || condition === 'lessOrEqual') return left <= right;
      if (condition === 'aboveOrEqual' || condition === 'greaterOrEqual') return left >= right;
    }
    return decide(condition, { left, right, size, carries });
  }

  /** How a branch goes if what is not known is zero: a nil error, an empty list, a setting that is off. */
  holdsForZeros(condition: Condition): boolean {
    const { left, right } = this;
    return this.holds(condition, isKnown(left) ? left : 0, isKnown(right) ? right : 0) ?? false;
  }

  private runQuick(ops: readonly QuickOp[]): void {
    const { registers, storage } = this;
    for (let index = 0; index < ops.length; index++) {
      const op = ops[index] as QuickOp;
      const { form } = op;
      const first = registers[op.first];
      const second = op.second === CONSTANT ? op.constant : registers[op.second];
      if (form === LOAD)
        registers[op.target] = typeof first === 'number' ? storage.load(first + op.offset, op.size) : undefined;
      else if (form === STORE) {
        if (typeof first === 'number') storage.store(first + op.offset, op.size, second);
      } else if (form === COPY) registers[op.target] = second;
      else if (form === ADD && isSmall(first) && isSmall(second)) registers[op.target] = first + second;
      else if (form === COMPARE) {
        this.left = first;
        this.right = second;
        this.size = op.size;
        this.carries = true;
      } else this.run(op.op);
    }
  }

  private takeFlags({ left, right, size, carries, setAside }: Processor): this {
    this.setAside = setAside;
    this.left = left;
    this.right = right;
    this.size = size;
    this.carries = carries;
    return this;
  }
}

function isSmall(word: Word): word is number {
  return typeof word === 'number' && (word | 0) === word;
}

function resized(word: Word, size: number, signed: boolean): Word {
  return size < 8 && isKnown(word) ? (resize(word, size, signed) as Word) : word;
}

function computed(operator: Operator, left: Word, right: Word, size: number): Word {
  if (isSmall(left) && isSmall(right)) {
    const quick = computedSmall(operator, left, right, size);
    if (quick !== undefined) return resized(quick, size, false);
  }
  if (isKnown(left) && isKnown(right)) return compute(operator, left, right, size, noArray) as Word;
  return operator === 'and' && (left === 0 || right === 0) ? 0 : undefined;
}

/** Nearly all arithmetic is on addresses and lengths, for which the general way is several times slower. */
function computedSmall(operator: Operator, left: number, right: number, size: number): number | undefined {
  switch (operator) {
    case 'add':
      return left + right;
    case 'sub':
      return left - right;
    case 'mul':
      return right > 0 && right < 2 ** 16 ? left * right : undefined;
    case 'and':
      return left & right;
    case 'or':
      return left | right;
    case 'xor':
      return left ^ right;
    case 'shl':
      return right >= 0 && right < 16 ? left * (1 << right) : undefined;
    case 'shr':
      return left >= 0 && right >= 0 && right < 32 ? left >> right : undefined;
    case 'sar':
      return size === 8 && right >= 0 && right < 64 ? left >> Math.min(right, 31) : undefined;
    default:
      return undefined;
  }
}
