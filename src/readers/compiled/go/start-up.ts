import type { Call } from '../../../native/flow/call.js';
import type { Process } from '../../../native/program/process.js';
import { Declarations } from './declared/declarations.js';
import { ACCESSOR_STEPS, Evaluator } from './evaluator.js';
import type { FunctionTable, GoFunction } from './function-table.js';
import { type Field, GoType } from './go-type.js';
import { Heap } from './heap.js';
import { isStandard, mentionsOf, Reach } from './reach.js';
import { Registry } from './registry.js';
import { Runtime } from './runtime.js';
import { ValueTypes } from './value-types.js';

/** Bounds the time for one program. What was read before they ran out counts as partial. */
const MAX_STEPS = 2_000_000;
/** Functions that lead to no parser are entered up to these sizes: accessors, and helpers that are handed a command. */
const [MAX_ACCESSOR_BYTES, MAX_HELPER_BYTES] = [320, 2048];
const HELPER_STEPS = 10_000;
const MAX_VARIABLES_BYTES = 24 * 1024;
const INITIALIZER = /^[^.]+\.init(?:\.\d+)?$/;
const PARSER_PACKAGE = /^(?:p?flag\.\(\*FlagSet\)|cobra\.\(\*Command\))\./;

/** Evaluates what a Go program does before it parses its arguments: the packages' initializers, then `main`. */
export class StartUp {
  readonly heap: Heap;
  readonly runtime: Runtime;
  readonly registry: Registry;
  readonly valueTypes: ValueTypes;
  readonly declarations: Declarations;
  /** Of `cobra.Command`, whose layout changes from version to version. */
  readonly commandFields: ReadonlyMap<string, Field>;
  readonly evaluator: Evaluator;
  private readonly reach: Reach;
  private readonly landmarks: GoFunction[];
  /** By package, the initializers of variables that have not been evaluated. */
  private readonly waiting = new Map<string, GoFunction>();

  constructor(
    readonly process: Process,
    readonly table: FunctionTable,
  ) {
    this.heap = new Heap(process);
    this.runtime = new Runtime(this.heap);
    this.registry = new Registry(this.heap);
    this.valueTypes = new ValueTypes(table, this.heap);
    this.declarations = new Declarations(table, this.heap, this.valueTypes);
    this.landmarks = table.containing('flag.(*FlagSet).', 'cobra.(*Command).', '.init\0', '.init.', 'main.main\0');
    const entries = [...this.declarations.entries.keys()];
    const modelled = [...this.landmarks.filter(({ shortName }) => this.registry.models[shortName]), ...entries];
    const commandType = this.addressesIn('cobra.(*Command).InitDefaultHelpCmd').find((type) =>
      this.fieldsOf(type).has('Use'),
    );
    this.commandFields = this.fieldsOf(commandType ?? 0);
    const goals = new Set([...modelled.map(({ start }) => start), ...(commandType ? [commandType] : [])]);
    const first = this.landmarks.find(({ shortName }) => PARSER_PACKAGE.test(shortName));
    const isGoal = (address: number): boolean => goals.has(address) || this.declarations.areBuiltWith(address);
    const lowest = Math.min(...[first, ...entries].map((member) => this.packageStart(member)));
    this.reach = new Reach(process.program, table, isGoal, lowest);
    this.evaluator = new Evaluator(table, this.runtime, {
      maxSteps: MAX_STEPS,
      model: (callee) =>
        this.registry.models[callee.shortName] ??
        this.registry.lookups[callee.shortName] ??
        this.declarations.model(callee),
      stepsFor: (call, callee) => this.stepsFor(call, callee),
    });
  }

  run(): void {
    const main = this.landmarks.find(({ name }) => name === 'main.main');
    if (!main || !this.reach.leads(main)) return;
    // The linker lays packages out in the order that they are initialized in, but not the functions within one.
    const initializers = this.landmarks.filter(({ shortName }) => INITIALIZER.test(shortName));
    for (const each of initializers)
      if (each.name.endsWith('.init') && !isStandard(each)) this.waiting.set(each.packagePath, each);
    for (const each of [...initializers, main]) {
      const isBasic = /^(?:os\.init\.|p?flag\.)/.test(each.shortName);
      if (!isBasic && !this.reach.leads(each)) continue;
      this.initializeVariables(each);
      if (!each.name.endsWith('.init')) this.evaluator.evaluate(each);
    }
  }

  /** The addresses that a function of a parser takes or reads. */
  addressesIn(shortName: string): number[] {
    const found = this.landmarks.find((each) => each.shortName === shortName);
    return found ? mentionsOf(this.process.program, found).map(([target]) => target) : [];
  }

  private fieldsOf(type: number): ReadonlyMap<string, Field> {
    return new GoType(this.process.program.image.memory, type).fields;
  }

  private packageStart(member: GoFunction | undefined): number {
    let start = member?.start ?? Number.POSITIVE_INFINITY;
    for (let each = member; each && each.packagePath === member?.packagePath; each = this.table.at(start - 1))
      start = each.start;
    return start;
  }

  private initializeVariables({ packagePath }: GoFunction): void {
    const initializer = this.waiting.get(packagePath);
    if (!initializer) return;
    this.waiting.delete(packagePath);
    if (initializer.end - initializer.start <= MAX_VARIABLES_BYTES || this.reach.leads(initializer))
      this.evaluator.evaluate(initializer);
  }

  private stepsFor(call: Call, callee: GoFunction): number {
    if (callee.shortName.startsWith('cobra.')) return /\.Execute(?:Context)?C?$/.test(callee.name) ? HELPER_STEPS : 0;
    if (this.reach.leads(callee)) {
      this.initializeVariables(callee);
      return Number.POSITIVE_INFINITY;
    }
    if (PARSER_PACKAGE.test(callee.shortName)) return 0;
    const size = callee.end - callee.start;
    if (size <= MAX_HELPER_BYTES && call.someArgument((value) => this.registry.knows(value))) return HELPER_STEPS;
    return size <= MAX_ACCESSOR_BYTES ? ACCESSOR_STEPS : 0;
  }
}
