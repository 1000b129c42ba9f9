import type { Module } from '../../../native/program/module.js';
import type { FunctionTable, GoFunction } from './function-table.js';
import { mentionsOf } from './reach.js';

/** What lies above some functions, by the calls among a program's own. Unlike a search from `main`, it has no limit of depth. */
export class CallGraph {
  /** The functions themselves, and all from which calls lead to one. */
  readonly above: Set<GoFunction>;
  /** Those of them that nothing calls by name: `main`, an initializer, a closure, a method of an interface. */
  readonly heads: GoFunction[];

  constructor(module: Module, table: FunctionTable, own: readonly GoFunction[], bottom: readonly GoFunction[]) {
    const callers = new Map<GoFunction, GoFunction[]>();
    for (const caller of own) {
      for (const { target, use } of mentionsOf(module, caller)) {
        const callee = use === 'call' || use === 'jump' ? table.at(target) : undefined;
        if (callee?.start !== target) continue;
        const known = callers.get(callee);
        if (known) known.push(caller);
        else callers.set(callee, [caller]);
      }
    }
    this.above = new Set(bottom);
    for (const each of this.above) for (const caller of callers.get(each) ?? []) this.above.add(caller);
    this.heads = [...this.above].filter((each) => !callers.has(each));
  }
}
