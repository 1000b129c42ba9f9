import type { Op } from '../arch/ir.js';
import { withComparerNamed } from '../program/comparers.js';
import { type Callee, isStackProbe } from '../program/module.js';
import { neverReturns } from '../program/no-return.js';
import { C_LIBRARY, type Model } from './c-library.js';
import { Call, type Frame } from './call.js';
import type { Engine, Outcome } from './engine.js';
import { readOperand } from './execute.js';
import type { RegionKey, State } from './state.js';
import { atomsOf, Origin, Symbolic, type Value } from './value.js';

/** A call site, and in a loop that is followed round by round, the round too: each `malloc` there is a new block. */
type Occasion = number | string;

/** The symbols of one chain of inlined calls. They last, so that evaluating the chain again gives equal values. */
export class Scope {
  readonly symbols = new Map<Occasion, Symbolic>();
  readonly inner = new Map<Occasion, Scope>();
}

export type Inline = (call: Call, entry: number, scope: Scope) => Outcome;

/** One long callee must not use up the steps that its caller needs: it gets this many, and at most half. */
const MAX_STEPS_INLINED = 400_000;

function occasionOf(site: number, { laps }: State): Occasion {
  return laps === 0 ? site : `${site} ${laps}`;
}

/** What the calls in one function do to its state, and which of them are reported. */
export class CallEffects {
  private readonly watched = new Map<Occasion, Call[]>();

  constructor(
    private readonly engine: Engine,
    private readonly frame: Frame,
    private readonly scope: Scope = new Scope(),
    private readonly inline: Inline,
  ) {}

  get watchedCount(): number {
    return this.watched.size;
  }

  watchedCalls(): Call[] {
    const all: Call[] = [];
    for (const calls of this.watched.values()) for (const call of calls) all.push(call);
    return all;
  }

  symbol(kind: 'stack' | 'result', site: number, state: State, callee?: Callee): Symbolic {
    const occasion = occasionOf(site, state);
    let symbol = this.scope.symbols.get(occasion);
    if (!symbol) {
      symbol = new Origin(kind).at(0);
      symbol.origin.address = callee?.address ?? 0;
      symbol.origin.site = site;
      this.scope.symbols.set(occasion, symbol);
    }
    return symbol;
  }

  intrinsic({ name, operands, target }: Op & { kind: 'intrinsic' }, site: number, state: State): void {
    const values = operands.map((operand) => readOperand(operand, state));
    const call = new Call(this.frame, site, { address: 0, name, imported: true }, state, values);
    this.watch(call);
    state.registers[target] = C_LIBRARY.get(name)?.(call, () => this.symbol('result', site, state));
  }

  /** Leaves the state as it is after the call. False if the call does not return. */
  call(site: number, target: Callee | undefined, state: State, isTail: boolean): boolean {
    if (target && isStackProbe(target)) return true;
    const isNameless = target && target.name === undefined && this.frame.module.isStatic;
    const callee = isNameless ? this.identified(target, state) : target;
    const { guide, joinRules, convention } = this.engine;
    const { registers } = state;
    const stack = registers[joinRules.stackPointer];
    if (!isTail && stack instanceof Symbolic) {
      const pushed = this.frame.module.architecture.returnAddressBytes;
      registers[joinRules.stackPointer] = stack.origin.at(stack.offset - pushed);
    }
    const call = new Call(this.frame, site, callee, state);
    this.watch(call);
    const model = guide.model?.(call) ?? (callee?.name === undefined ? undefined : C_LIBRARY.get(callee.name));
    const exit = !model && callee && guide.inlines?.(call) ? this.runInlined(call, callee) : undefined;
    let result: Value;
    if (model) result = this.apply(model, call);
    else if (!exit) {
      if (this.neverReturns(call)) return false;
      const mayFill = !callee?.imported || Boolean(callee.name?.includes('printf'));
      for (let index = 0; index < convention.arguments.length; index++)
        this.frame.memory.lend(state, registers[convention.arguments[index] as number], mayFill);
      state.doubtIntegers(this.isOutOfReach);
    }
    if (registers.length > joinRules.scratch.length) registers.length = joinRules.scratch.length;
    for (let index = 0; index < registers.length; index++) {
      if (joinRules.scratch[index]) registers[index] = exit?.registers[index];
    }
    if (exit && stack instanceof Symbolic) state.takeMemory(exit, stack);
    registers[convention.result] =
      (exit ? exit.registers[convention.result] : result) ?? this.symbol('result', site, state, callee);
    registers[joinRules.stackPointer] = stack;
    state.flags = undefined;
    state.rangeCheck = undefined;
    return true;
  }

  private apply(model: Model, call: Call): Value {
    return model(call, () => this.symbol('result', call.site, call.state, call.callee));
  }

  /** Telling a nameless `strcmp` takes decoding it, so that is left until it is given what may be a string. */
  private identified(callee: Callee, { registers }: State): Callee {
    const { module, convention } = this.frame;
    const atoms = convention.arguments.slice(0, 2).map((register) => atomsOf(registers[register]));
    const hasConstant = atoms.some(([first]) => typeof first === 'number' && module.image.isConstant(first));
    const hasWord = atoms
      .flat()
      .some((atom) => atom instanceof Symbolic && /^(?:content|text)$/.test(atom.origin.kind));
    return hasConstant || hasWord ? withComparerNamed(module, callee) : callee;
  }

  private watch(call: Call): void {
    if (this.engine.guide.watches?.(call)) this.watched.set(occasionOf(call.site, call.state), [call.frozen()]);
  }

  private runInlined(call: Call, callee: Callee): State | undefined {
    const { engine } = this;
    const entry = engine.process.codeOf(callee);
    if (entry === undefined || call.isWithin(entry)) return undefined;
    const occasion = occasionOf(call.site, call.state);
    const scope = this.scope.inner.get(occasion) ?? new Scope();
    this.scope.inner.set(occasion, scope);
    const reserved = Math.max(engine.stepsLeft - MAX_STEPS_INLINED, Math.floor(engine.stepsLeft / 2));
    engine.stepsLeft -= reserved;
    const { calls, exit } = this.inline(call.frozen(), entry, scope);
    engine.stepsLeft += reserved;
    if (calls.length > 0) this.watched.set(`in ${occasion}`, calls);
    return exit;
  }

  private neverReturns(call: Call): boolean {
    const { guide, process } = this.engine;
    const { callee } = call;
    if (guide.neverReturns) return guide.neverReturns(call);
    if (callee?.name === 'error' || callee?.name === 'error_at_line') {
      const status = call.value(0);
      return typeof status === 'number' && status !== 0;
    }
    return callee !== undefined && neverReturns(process.moduleAt(callee.address), callee);
  }

  private readonly isOutOfReach = (key: RegionKey, offset: number): boolean => {
    if (key === null) return this.engine.memory.isUnchanged(offset);
    return key.kind === 'stack' && offset < key.escapedFrom;
  };
}
