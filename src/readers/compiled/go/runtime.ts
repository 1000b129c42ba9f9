import type { Condition } from '../../../native/arch/ir.js';
import { type Comparison, compute, decide } from '../../../native/flow/arithmetic.js';
import type { Call } from '../../../native/flow/call.js';
import type { WideModel } from '../../../native/flow/guide.js';
import type { State } from '../../../native/flow/state.js';
import { atomsOf, Origin, Symbolic, type Value } from '../../../native/flow/value.js';
import { type Heap, isUntouched, objectOf } from './heap.js';

/** A pointer and a length. */
export const STRING_BYTES = 16;
/** The capacity that a slice gets when it first grows: so large that later appends stay in place. */
const CAPACITY = 0x8000;
/** A larger copy is of data, not of flags or commands. */
const MAX_COPIED_BYTES = 64 * 1024;
const ALLOCATES = /^runtime\.(?:newobject|makeslice$|mallocgc)/;
const NEVER_RETURNS =
  /^(?:runtime\.(?:morestack|panic|goPanic|gopanic|throw|fatal|Goexit|block$)|os\.Exit$|log\.(?:\(\*Logger\)\.)?(?:Fatal|Panic))/;

export function neverReturns(name: string): boolean {
  return NEVER_RETURNS.test(name);
}

/** A call into the middle of one of these stands for a run of moves, and leaves the other registers alone. */
export function isBlockMove(name: string): boolean {
  return name.startsWith('runtime.duff');
}

/** Stands in for the functions of Go's runtime that the compiler builds slices, strings and structs with. */
export class Runtime {
  /** The strings of `os.Args`. */
  readonly argv = new Origin('input');
  private readonly models: Readonly<Record<string, WideModel>>;

  constructor(readonly heap: Heap) {
    this.models = {
      'os.runtime_args': () => [this.argv.at(0), new Origin('input').at(0), CAPACITY],
      'runtime.growslice': (call, fresh) => this.grow(call, heap.allocated(fresh())),
      'runtime.memmove': (call) => this.copy(call, call.value(0), call.value(1), call.value(2)),
      'runtime.typedmemmove': (call) => this.copy(call, call.value(1), call.value(2), heap.field(call.value(0), 0)),
      'runtime.typedslicecopy': (call) => {
        const [type, target, , source, count] = [0, 1, 2, 3, 4].map((index) => call.value(index));
        return this.copy(call, target, source, this.sizeOf(type, count));
      },
      'runtime.convT': (call, fresh) => {
        this.copy(call, heap.allocated(fresh()), call.value(1), heap.field(call.value(0), 0));
        return fresh();
      },
      'runtime.memequal': (call) => {
        const [left, right] = [0, 1].map((index) => this.certainString(call.value(index), call.value(2)));
        return left === undefined || right === undefined ? undefined : Number(left === right);
      },
    };
  }

  model(name: string): WideModel | undefined {
    if (ALLOCATES.test(name)) return (_, fresh) => this.heap.allocated(fresh());
    const pieces = /^runtime\.concatstring(\d)$/.exec(name)?.[1];
    return pieces ? (call, fresh) => this.concatenate(call, Number(pieces), fresh()) : this.models[name];
  }

  /** A call that starts with some words, as `fmt.Sprintf` and a translation do, likely gives much the same text. */
  draftFor(call: Call): string | undefined {
    const text = this.heap.roughString(call.value(0), call.value(1));
    return text?.includes(' ') ? text.replace(/%(?:\[\d+\])?[+#]?[a-z]/g, '...') : undefined;
  }

  /** Branches that would only blur a loop's known course. */
  readonly presumes = (condition: Condition, comparison: Comparison, state: State): boolean | undefined => {
    const { left, right } = comparison;
    const isStackCheck = left instanceof Symbolic && left.origin.kind === 'stack' && condition.includes('OrEqual');
    if (isStackCheck || (right === 0 && this.heap.isAllocated(left)))
      return decide(condition, { ...comparison, left: 1, right: 0 });
    if (!isUntouched(left) || !isUntouched(right) || left.atoms[0] === right.atoms[0]) return undefined;
    // A new length against a capacity, neither ever stored to: the first append to a nil slice.
    for (const [register, value] of state.registers.entries()) state.registers[register] = this.heap.settle(value);
    return decide(condition, { ...comparison, left: left.atoms[0], right: right.atoms[0] });
  };

  private certainString(pointer: Value, length: Value): string | undefined {
    return typeof length === 'number' && objectOf(pointer) === pointer ? this.heap.string(pointer, length) : undefined;
  }

  private concatenate(call: Call, count: number, result: Symbolic): Value | Value[] {
    // The first argument is a buffer. A string that does not fit the registers whole is on the stack.
    const words = Array.from({ length: count }, (_, index) => [call.value(1 + 2 * index), call.value(2 + 2 * index)]);
    const pieces = words.map(([pointer, length]) => this.certainString(pointer, length));
    if (!pieces.includes(undefined)) return this.heap.stringValue(pieces.join(''));
    return this.heap.draft(
      result,
      words.map(([pointer, length]) => this.heap.roughString(pointer, length) ?? '...').join(''),
    );
  }

  /** Until Go 1.19 it takes the type, the old slice and the new length. Since, the old array comes first. */
  private grow(call: Call, array: Symbolic): Value[] {
    const last = call.value(4);
    const isTypeLast = typeof last === 'number' && call.argument(4).isConstant;
    const [type, old, length] = isTypeLast
      ? [last, call.value(0), call.value(1)]
      : [0, 1, 2].map((index) => call.value(index));
    const kept = isTypeLast ? compute('sub', length, call.value(3), 8, this.heap.arrayAt) : length;
    this.copy(call, array, old, this.sizeOf(type, kept));
    return [array, length, CAPACITY];
  }

  private sizeOf(type: Value, count: Value): Value {
    return compute('mul', this.heap.field(type, 0), count, 8, this.heap.arrayAt);
  }

  private copy({ state }: Call, target: Value, source: Value, bytes: Value): undefined {
    const [count] = atomsOf(bytes);
    if (typeof count !== 'number' || count > MAX_COPIED_BYTES) return undefined;
    for (let offset = 0; offset + 8 <= count; offset += 8) {
      this.heap.store(state, target, offset, 8, this.heap.load(state, source, offset, 8));
    }
    return undefined;
  }
}
