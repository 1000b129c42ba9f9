import type { CallingConvention } from '../arch/architecture.js';
import type { Callee, Module } from '../program/module.js';
import { Datum } from './datum.js';
import type { MemoryModel } from './memory-model.js';
import type { State } from './state.js';
import { atomsOf, Symbolic, type Value } from './value.js';

/** Where a function is being evaluated, and on whose behalf. */
export interface Frame {
  module: Module;
  entry: number;
  convention: CallingConvention;
  memory: MemoryModel;
  /** Undefined where evaluation started. */
  calledBy: Call | undefined;
  isInlined: boolean;
}

/** One arrival at a call or tail call. */
export class Call {
  constructor(
    readonly frame: Frame,
    readonly site: number,
    /** Undefined if it goes through a pointer that is not known. */
    readonly callee: Callee | undefined,
    /** As the callee would find it. */
    readonly state: State,
    /** For an instruction that does a function's work, which takes no registers of the convention. */
    private readonly operands?: readonly Value[],
  ) {}

  get depth(): number {
    return 1 + (this.frame.calledBy?.depth ?? 0);
  }

  /** How many of the calls that lead here, going up, are being evaluated in place. */
  get inlinedDepth(): number {
    return this.frame.isInlined ? 1 + (this.frame.calledBy?.inlinedDepth ?? 0) : 0;
  }

  /** Registers that the callee takes no argument in are tried too, as its signature is not known. */
  someArgument(test: (value: Value) => boolean): boolean {
    const { operands, frame, state } = this;
    if (operands) return operands.some((value) => value !== undefined && test(value));
    const registers = frame.convention.arguments;
    for (let index = 0; index < registers.length; index++) {
      const value = state.registers[registers[index] as number];
      if (value !== undefined && test(value)) return true;
    }
    return false;
  }

  value(index: number): Value {
    if (this.operands) return this.operands[index];
    const { convention, module } = this.frame;
    const register = convention.arguments[index];
    if (register !== undefined) return this.state.registers[register];
    const { returnAddressBytes, pointerBytes } = module.architecture;
    return this.stackValue(returnAddressBytes + pointerBytes * (index - convention.arguments.length));
  }

  argument(index: number): Datum {
    return this.datum(this.value(index));
  }

  /** Of the arguments for a `...` that follows `fixed` others, the one at this index. */
  variadic(fixed: number, index: number): Datum {
    const { convention, module } = this.frame;
    if (convention.stacksVariadicsOn !== module.image.platform) return this.argument(fixed + index);
    return this.datum(this.stackValue(module.architecture.pointerBytes * index));
  }

  /** The word at an offset from the callee's stack pointer. */
  stackValue(offset: number): Value {
    const { memory, module } = this.frame;
    const { stackPointer, pointerBytes } = module.architecture;
    return memory.load(this.state, this.state.registers[stackPointer], offset, pointerBytes);
  }

  datum(value: Value): Datum {
    return new Datum(value, this.state, this.frame.memory);
  }

  /** Whether a value may be what this call returned. */
  returned(value: Value): boolean {
    return atomsOf(value).some((atom) => atom instanceof Symbolic && atom.origin.site === this.site);
  }

  /** A copy that stays as it is while evaluation goes on. */
  frozen(): Call {
    return new Call(this.frame, this.site, this.callee, this.state.clone(), this.operands);
  }

  /** Whether evaluation is already inside this function. */
  isWithin(entry: number): boolean {
    return this.frame.entry === entry || (this.frame.calledBy?.isWithin(entry) ?? false);
  }
}
