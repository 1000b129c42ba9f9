import type { Call } from '../../../native/flow/call.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Guide, WideModel } from '../../../native/flow/guide.js';
import type { State } from '../../../native/flow/state.js';
import type { Symbolic, Value } from '../../../native/flow/value.js';
import { type GoAbi, goAbi } from './abi.js';
import { Calls } from './calls.js';
import type { FunctionTable, GoFunction } from './function-table.js';
import { isStandard } from './reach.js';
import { isBlockMove, neverReturns, type Runtime } from './runtime.js';

/** What one evaluation of a Go program is after. */
export interface Policy extends Pick<Guide, 'maxSteps' | 'onCompare'> {
  model(callee: GoFunction): WideModel | undefined;
  /** How long to follow a call outside the standard library for; zero if not at all. */
  stepsFor(call: Call, callee: GoFunction): number;
}

/** Enough for a function that gets or sets a field. */
export const ACCESSOR_STEPS = 1000;
/** Of nested calls. It ends a recursion whose course is not known. */
const MAX_DEPTH = 24;
const RUNS_ONCE = /^sync\.\(\*Once\)\.(?:Do|doSlow)$/;

/** The data-flow engine, set up for Go's convention, function table and runtime. */
export class Evaluator {
  private readonly abi: GoAbi;
  private readonly engine: Engine;
  private readonly calls: Calls;

  constructor(
    private readonly table: FunctionTable,
    private readonly runtime: Runtime,
    private readonly policy: Policy,
  ) {
    const { process } = runtime.heap;
    this.abi = goAbi(process.program);
    this.engine = new Engine(process, {
      ...policy,
      convention: this.abi,
      memory: runtime.heap,
      presumes: runtime.presumes,
      functionAt: (address) => table.at(address),
      calleeAt: (address) => ({ address, name: table.at(address)?.name, imported: false }),
      neverReturns: ({ callee }) => neverReturns(callee?.name ?? ''),
      model: (call) => this.model(call),
      inlines: ({ callee }) => isBlockMove(callee?.name ?? ''),
    });
    this.calls = new Calls(this.engine);
  }

  /** False if evaluation had to be cut short. */
  get isWhole(): boolean {
    return this.engine.stepsLeft > 0 && !this.calls.ranOut;
  }

  evaluate({ start }: GoFunction, state: State = this.engine.start(), calledBy?: Call): void {
    for (const register of this.abi.zeros) state.registers[register] = 0;
    this.engine.evaluate(start, state, calledBy);
  }

  private model(call: Call): WideModel | undefined {
    const callee = call.callee && this.table.at(call.callee.address);
    if (callee && (neverReturns(callee.name) || isBlockMove(callee.name))) return undefined;
    if (callee && RUNS_ONCE.test(callee.name)) return () => this.callClosure(call, call.value(1));
    const model = callee && (this.policy.model(callee) ?? this.runtime.model(callee.name));
    const fresh = (): Symbolic => this.calls.resultOf(call);
    return () => (model ? model(call, fresh) : this.follow(call, callee, fresh));
  }

  private follow(call: Call, callee: GoFunction | undefined, fresh: () => Symbolic): Value | Value[] {
    const steps = this.stepsFor(call, callee);
    const draft = this.runtime.draftFor(call);
    if (callee && steps > (draft ? ACCESSOR_STEPS : 0)) return this.calls.enter(call, callee.start, steps);
    this.calls.skip(call);
    return draft ? this.runtime.heap.draft(fresh(), draft) : undefined;
  }

  private callClosure(call: Call, closure: Value): undefined {
    const code = this.table.at(call.datum(closure).field(0).address ?? 0);
    if (!code || this.stepsFor(call, code) !== Number.POSITIVE_INFINITY) return undefined;
    const state = call.state.clone();
    state.registers[this.abi.closure] = closure;
    this.evaluate(code, state, call);
    return undefined;
  }

  private stepsFor(call: Call, callee: GoFunction | undefined): number {
    const isOutOfBounds = !callee || call.depth > MAX_DEPTH || isStandard(callee) || call.isWithin(callee.start);
    return isOutOfBounds ? 0 : this.policy.stepsFor(call, callee);
  }
}
