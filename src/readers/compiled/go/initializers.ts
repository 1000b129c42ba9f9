import type { Module } from '../../../native/program/module.js';
import type { FunctionTable, GoFunction } from './function-table.js';
import { isStandard, mentionsOf } from './reach.js';
import type { TracedMemory } from './trace/traced-memory.js';

const INITIALIZER = /^(?:map\.)?init(?:\.\d+)?$/;
/** These look at the processor or start the scheduler. Without them the library takes its plainest paths. */
const LEFT_OUT = /^(?:runtime|internal\/(?:cpu|bytealg|runtime))\b/;
/** A function that enters something in a registry is no longer than this. */
const MAX_REGISTRAR_BYTES = 2048;
const ALLOCATOR = 'runtime.mallocgc';
const AS_MAP = 1;

/** The compiler moves the filling of a large map out of the package's initializer, which then calls this. */
export function fillsOneMap({ localName }: GoFunction): boolean {
  return localName.startsWith('map.init.');
}

export function isInitializer({ localName }: GoFunction): boolean {
  return INITIALIZER.test(localName);
}

/**
 * The functions that run before `main`. In a large program they take far more steps than all else, so one that does
 * not lead to a parser runs only when a variable that it may change is first used.
 */
export class Initializers {
  /** In the order that they run in. */
  readonly all: GoFunction[];
  /** Those that have been asked for, even if that was undone since. */
  readonly wanted = new Set<GoFunction>();
  private readonly started = new Set<GoFunction>();
  /** By the address of a variable that they set, or by that plus `AS_MAP` if they may add to the map that it holds. */
  private readonly byVariable = new Map<number, GoFunction[]>();
  private readonly ranks = new Map<GoFunction, number>();
  private runningRank = Number.POSITIVE_INFINITY;
  private readonly changed = new Map<GoFunction, number[]>();

  constructor(
    private readonly module: Module,
    private readonly table: FunctionTable,
    private readonly memory: TracedMemory,
    private readonly trace: (initializer: GoFunction) => void,
  ) {
    const found = table.containing('.init', `${ALLOCATOR}\0`);
    this.all = inOrder(found.filter((each) => isInitializer(each) && !LEFT_OUT.test(each.name)));
    for (const [rank, initializer] of this.all.entries()) {
      this.ranks.set(initializer, rank);
      for (const variable of new Set(this.variablesChangedBy(initializer, true))) {
        const known = this.byVariable.get(variable);
        if (known) known.push(initializer);
        else this.byVariable.set(variable, [initializer]);
      }
    }
    // All values of no size share one address, which the allocator hands out. Nothing is kept there.
    for (const allocator of found.filter(({ name }) => name === ALLOCATOR))
      for (const { target } of mentionsOf(module, allocator)) this.byVariable.delete(target);
    memory.onVariable = (address, size) => {
      this.runFor(address);
      if (size === 8) this.runFor(address + AS_MAP);
    };
  }

  run(initializer: GoFunction): void {
    if (this.started.has(initializer)) return;
    this.started.add(initializer);
    this.wanted.add(initializer);
    this.memory.onUndo(() => this.started.delete(initializer));
    const outer = this.runningRank;
    this.runningRank = this.rankOf(initializer);
    this.trace(initializer);
    this.runningRank = outer;
  }

  private runFor(variable: number): void {
    const waiting = this.byVariable.get(variable);
    if (!waiting) return;
    // While one runs, those that come after it have to wait.
    const due = waiting.filter((each) => this.rankOf(each) < this.runningRank);
    if (due.length === 0) return;
    if (due.length < waiting.length) this.byVariable.set(variable, waiting.slice(due.length));
    else this.byVariable.delete(variable);
    this.memory.onUndo(() => this.byVariable.set(variable, waiting));
    for (const initializer of due) this.run(initializer);
  }

  private rankOf(initializer: GoFunction): number {
    return this.ranks.get(initializer) ?? 0;
  }

  /** A map is changed through the pointer that its variable holds, so only a read of that variable shows. */
  private variablesChangedBy(code: GoFunction, withCallees: boolean): number[] {
    const { image } = this.module;
    const mentions = mentionsOf(this.module, code);
    const callees = new Set(mentions.flatMap(({ target, use }) => (use === 'call' && this.table.at(target)) || []));
    const fillsMap = [...callees].some(({ name }) => name.startsWith('runtime.mapassign'));
    const variables = mentions
      .filter(({ use }) => use === 'write' || use === 'address' || (use === 'read' && fillsMap))
      .map(({ target, use }) => target - (target % 8) + (use === 'read' ? AS_MAP : 0))
      .filter((address) => !image.isConstant(address));
    for (const callee of withCallees ? callees : []) {
      if (callee.end - callee.start > MAX_REGISTRAR_BYTES || isStandard(callee) || fillsOneMap(callee)) continue;
      const changed = this.changed.get(callee) ?? this.variablesChangedBy(callee, false);
      this.changed.set(callee, changed);
      for (const variable of changed) variables.push(variable);
    }
    return variables;
  }
}

/** The linker lays packages out in an order that they can be initialized in. Within one, the variables come first. */
function inOrder(initializers: readonly GoFunction[]): GoFunction[] {
  const byPackage = new Map<string, GoFunction[]>();
  for (const each of initializers) {
    const known = byPackage.get(each.packagePath) ?? [];
    known.push(each);
    byPackage.set(each.packagePath, known);
  }
  const stage = (each: GoFunction): number => (fillsOneMap(each) ? 0 : each.localName === 'init' ? 1 : 2);
  return [...byPackage.values()].flatMap((own) => own.toSorted((a, b) => stage(a) - stage(b)));
}
