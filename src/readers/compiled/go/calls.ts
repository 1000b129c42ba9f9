import type { Call, Frame } from '../../../native/flow/call.js';
import type { Engine } from '../../../native/flow/engine.js';
import type { Cell } from '../../../native/flow/region.js';
import type { State } from '../../../native/flow/state.js';
import { doubted, isPlainInteger, Origin, Symbolic, type Value } from '../../../native/flow/value.js';

/** What a callee leaves its caller, apart from the heap. */
interface Effect {
  results: Value[];
  stores: [offset: number, Cell][];
}

/** A call site, in one round of the loops around it whose course is known. */
interface Occasion extends Pick<State, 'path' | 'decisions'> {
  result?: Symbolic;
  effect?: Effect;
}

/** The share of the remaining steps that one callee can have, so that its caller still gets to its end. */
const CALLEE_SHARE = 0.9;
/** The size of such an object is not known. */
const SHOWN_BYTES = 128;

/**
 * Follows each call once. When a loop or a join brings the caller to it again, the heap already holds what it built,
 * and building a tree of commands anew at each level would take exponential time.
 */
export class Calls {
  /** A call with no limit of its own was cut short. */
  ranOut = false;
  private readonly occasions = new WeakMap<Frame, Map<number, Occasion>>();

  constructor(private readonly engine: Engine) {}

  /** An object that only this occasion of the call gives. */
  resultOf(call: Call): Symbolic {
    const occasion = this.occasionOf(call);
    occasion.result ??= new Origin('result').at(0);
    return occasion.result;
  }

  /** Applies the callee's stores to the caller's stack, and gives its results. */
  enter(call: Call, entry: number, maxSteps: number): Value[] {
    const stack = call.state.registers[this.engine.joinRules.stackPointer];
    if (!(stack instanceof Symbolic)) return [];
    const occasion = this.occasionOf(call);
    occasion.effect ??= this.evaluate(call, entry, maxSteps, stack);
    const { effect } = occasion;
    for (const [offset, cell] of effect.stores) call.state.write(stack.origin, offset, cell);
    return effect.results;
  }

  /**
   * For a call that is not followed. It may change an object on the stack that it is shown, but unlike a C function it
   * cannot have kept a pointer to one from before, so the counters of the loops around it stay certain.
   */
  skip({ state, frame }: Call): void {
    const top = frame.calledBy?.state.registers[this.engine.joinRules.stackPointer];
    const frameEnd = top instanceof Symbolic ? top.offset : 0;
    for (const register of this.engine.convention.arguments) {
      const pointer = state.registers[register];
      if (!(pointer instanceof Symbolic) || pointer.origin.kind !== 'stack') continue;
      const end = Math.min(pointer.offset + SHOWN_BYTES, pointer.offset < frameEnd ? frameEnd : 0);
      for (let offset = pointer.offset; offset < end; offset += 8) {
        const cell = state.cells(pointer.origin)?.get(offset);
        if (cell && isPlainInteger(cell.value))
          state.write(pointer.origin, offset, { ...cell, value: doubted(cell.value) });
      }
    }
  }

  /** To come back with no branch in doubt on the way is to go round a loop. Any other return repeats an occasion. */
  private occasionOf({ frame, site, state: { path, decisions } }: Call): Occasion {
    const occasions = this.occasions.get(frame) ?? new Map<number, Occasion>();
    this.occasions.set(frame, occasions);
    const last = occasions.get(site);
    const isNew = !last || (last.path === path && decisions > last.decisions);
    const occasion = Object.assign(isNew ? {} : last, { path, decisions });
    occasions.set(site, occasion);
    return occasion;
  }

  private evaluate(call: Call, entry: number, maxSteps: number, stack: Symbolic): Effect {
    const { engine } = this;
    const reserved = engine.stepsLeft - Math.min(maxSteps, Math.floor(engine.stepsLeft * CALLEE_SHARE));
    engine.stepsLeft -= reserved;
    const { exit } = engine.evaluate(entry, call.state, call);
    this.ranOut ||= engine.stepsLeft <= 0 && maxSteps === Number.POSITIVE_INFINITY;
    engine.stepsLeft += reserved;
    const before = call.state.cells(stack.origin);
    const stores: Effect['stores'] = [];
    exit?.cells(stack.origin)?.forEachApartFrom(before, (cell, offset) => {
      if (offset >= stack.offset && before?.get(offset) !== cell) stores.push([offset, cell]);
    });
    return { results: engine.convention.arguments.map((register) => exit?.registers[register]), stores };
  }
}
