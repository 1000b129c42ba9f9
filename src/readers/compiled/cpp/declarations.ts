import { Budget } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Call } from '../../../native/flow/call.js';
import { stringAt, stringModel } from '../../../native/flow/cpp-strings.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Origin, Value } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';
import type { Declarers } from './declarers.js';
import type { Declaration, DeclaringLibrary } from './library.js';
import { Results } from './results.js';

/** One call that leads to the library. Values are those of the evaluation of the function that makes it. */
export type Step = { site?: number; values: Value[]; result: Origin | undefined } & (
  | { declaration: Declaration }
  /** A call to another of the program's functions, which declares by itself. */
  | { piece: Piece }
);

/** What one function declares, in terms of its parameters. */
export interface Piece {
  entry: number;
  parameters: Value[];
  steps: Step[];
  returned: Value;
  /** Calls that add a name which is not known here. In a function of the library, that is all of them. */
  unnamed: number;
}

const READING = { doing: 'following the code that declares its options' };
/** A thousand options take about a million. */
const [QUICK_STEPS, THOROUGH_STEPS] = [1_500_000, 6_000_000];
/** After its last declaration, a function is followed this far for what it returns. */
const MAX_IDLE_BLOCKS = 60;
/** How many functions a name may be passed through. */
const MAX_PASSES = 3;

/** Evaluates each function that declares something by itself, with nothing known of its callers. */
export class Pieces {
  private readonly known = new Map<number, Piece>();
  private readonly budget = new Budget(byEffort(QUICK_STEPS, THOROUGH_STEPS), READING);

  constructor(
    private readonly process: Process,
    private readonly declarers: Declarers,
    private readonly library: DeclaringLibrary,
  ) {}

  of(entry: number): Piece {
    let piece = this.known.get(entry);
    if (!piece) {
      // A function that comes back to itself finds nothing more there.
      this.known.set(entry, emptyPiece(entry));
      piece = this.evaluate(entry);
      this.known.set(entry, piece);
    }
    return piece;
  }

  /** With `caller`, in the state of that call. */
  private evaluate(entry: number, caller?: Call): Piece {
    const { declarers, budget, library } = this;
    const unreached = new Map(declarers.sitesIn(entry).map(({ site, use }) => [site, use]));
    // The library's innermost functions add the name that they are given.
    if (unreached.size === 0 || budget.isOverdrawn) return { ...emptyPiece(entry), unnamed: 1 };
    const results = new Results(declarers, library);
    const engine = new Engine(this.process, {
      maxSteps: budget.left + 1,
      watches: ({ callee, site, frame }) => {
        if (!declarers.reachedBy(callee?.address)) return false;
        for (let at = site; at < frame.module.instruction(site).next; at++) unreached.delete(at);
        return true;
      },
      model: (call) => results.model(call) ?? stringModel(call),
      givesUp: (idleBlocks) => unreached.size === 0 && idleBlocks > MAX_IDLE_BLOCKS,
    });
    const start = caller?.state ?? engine.start();
    const { calls, exit } = engine.evaluate(entry, start, caller);
    budget.spend(engine.budget.size - engine.stepsLeft);
    const piece = emptyPiece(entry);
    piece.parameters = engine.convention.arguments.map((register) => start.registers[register]);
    piece.returned = exit?.registers[engine.convention.result];
    const ends = calls.map(({ site, frame }) => frame.module.instruction(site).next);
    for (const call of calls) {
      const since = Math.max(entry, ...ends.filter((end) => end <= call.site));
      this.add(piece, call, since, results.of(call));
    }
    for (const [option, values] of results.values)
      piece.steps.push({ values: [option.at(0)], result: undefined, declaration: { kind: 'change', values } });
    // With its arguments known, a function may rightly pass a call by.
    if (!caller) piece.unnamed += [...unreached.values()].filter((use) => use === 'call').length;
    return piece;
  }

  private add(piece: Piece, call: Call, since: number, result: Origin | undefined): void {
    const callee = call.callee?.address as number;
    const declarer = this.declarers.reachedBy(callee);
    const values = call.frame.convention.arguments.map((_, index) => call.value(index));
    let inner = declarer?.addsNames ? this.of(callee) : emptyPiece(callee);
    const declaration = declares(inner) ? undefined : declarer?.read(call, since);
    // The arguments may tell a name that the callee passes on, or that it adds none.
    const isWorthAgain = inner.unnamed > 0 && !declaration && call.depth <= MAX_PASSES && passesText(call);
    if (isWorthAgain) inner = this.evaluate(callee, call);
    if (declaration) piece.steps.push({ site: call.site, values, result, declaration });
    else if (declares(inner)) piece.steps.push({ site: call.site, values, result, piece: inner });
    else if (inner.unnamed > 0) piece.unnamed++;
  }
}

/** Whether it has names of its own. In the library's functions, stray texts can pass for anything else. */
export function declares({ steps }: Piece): boolean {
  const isNamed = (it: Declaration): boolean =>
    it.kind === 'options' ? it.options.length > 0 : it.kind === 'command' && it.name !== '';
  return steps.some((step) => 'piece' in step || isNamed(step.declaration));
}

function emptyPiece(entry: number): Piece {
  return { entry, parameters: [], steps: [], returned: undefined, unnamed: 0 };
}

function passesText(call: Call): boolean {
  return call.someArgument((value) => call.datum(value).isConstant || stringAt(call.datum(value)) !== undefined);
}
