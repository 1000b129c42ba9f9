import { Budget } from '../../../gaps/budget.js';
import type { Reference } from '../../../native/arch/reference-list.js';
import { callersOf, functionsMentioning } from '../../../native/program/callers.js';
import type { Module } from '../../../native/program/module.js';
import type { Declarer, DeclaringLibrary } from './library.js';

/** From a message through the library's layers and the program's own, up to `main`. */
const MAX_LEVELS = 20;
/** A large program has a few hundred functions on the ways to its declarations. */
const MAX_FUNCTIONS = 5000;

/** The functions that lead to a library's declaring ones, found backward from those. Nothing is decoded for it. */
export class Declarers {
  /** The library's own, as far as they show. */
  readonly innermost: number[] = [];
  private readonly reached = new Map<number, Declarer>();
  private readonly callers = new Map<number, number[]>();

  constructor(
    private readonly module: Module,
    { declarers }: DeclaringLibrary,
  ) {
    const imports = [...module.image.relocations.imports];
    const mentioning = functionsMentioning(
      module,
      declarers.flatMap(({ messages = [] }) => messages),
    );
    const budget = new Budget(MAX_FUNCTIONS, { doing: 'searching for its declarations', unit: 'functions' });
    for (const declarer of declarers) {
      const imported = imports.flatMap(([name, address]) => (declarer.symbol?.test(name) ? address : []));
      let level = [...imported, ...(declarer.messages ?? []).flatMap((message) => mentioning.get(message) ?? [])];
      if (declarer.addsNames) this.innermost.push(...level);
      for (let count = 0; count < MAX_LEVELS; count++) {
        level = [...new Set(level)].filter((entry) => !this.reached.has(entry) && budget.spend());
        for (const entry of level) this.reached.set(entry, declarer);
        level = level.flatMap((entry) => this.callersOf(entry));
      }
    }
  }

  /** What a call to this function comes to, if to anything. */
  reachedBy(entry: number | undefined): Declarer | undefined {
    return entry === undefined ? undefined : this.reached.get(entry);
  }

  callersOf(entry: number): number[] {
    const callers = this.callers.get(entry) ?? callersOf(this.module, entry);
    this.callers.set(entry, callers);
    return callers;
  }

  /** The places where a function calls one that adds names. */
  sitesIn(entry: number): Reference[] {
    const { module } = this;
    if (!module.image.isCode(entry)) return [];
    return module.references.from(module.functionAt(entry)).filter(({ target, use }) => {
      const callee = use === 'read' ? module.image.memory.integer(target, module.architecture.pointerBytes) : target;
      const isAway = callee !== undefined && callee !== entry && use !== 'address';
      return isAway && this.reachedBy(module.callee(callee).address)?.addsNames;
    });
  }
}
