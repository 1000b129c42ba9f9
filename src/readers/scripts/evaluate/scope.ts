import { Variables } from './branching.js';
import type { Run } from './run.js';
import { forced, Thing, type Value } from './values.js';

/** The variables of one module, class body or call. */
export class Scope {
  readonly variables: Map<string, Value>;
  /** Modules whose every name was imported. */
  readonly wildcards: Value[] = [];
  /** Names that are assigned in an outer scope. */
  outerNames: string[] = [];
  /** What the call has returned on each path, and what it has yielded. */
  readonly results: Value[];
  yielded: Value[] | undefined;
  /** A class's members are not variables to its methods. */
  isClassBody = false;
  /** The scope of the call or module that this is a block of, or else this. */
  readonly frame: Scope;

  constructor(
    readonly run: Run,
    readonly path: string,
    readonly parent?: Scope,
    frame?: Scope,
  ) {
    this.variables = new Variables(run.guesses);
    this.frame = frame ?? this;
    this.results = frame?.results ?? [];
  }

  /** For a block that has variables of its own, within the same call. */
  block(): Scope {
    return new Scope(this.run, this.path, this, this.frame);
  }

  inner(): Scope {
    return new Scope(this.run, this.path, this.isClassBody ? this.parent : this);
  }

  lookup(name: string): Value {
    const holder = this.holderOf(name);
    if (holder.variables.has(name)) return forced(holder.variables.get(name));
    return holder.fromWildcards(name) ?? this.run.dialect.builtin(name);
  }

  fromWildcards(name: string): Value {
    // Taken out while they are searched, as modules may import each other.
    const modules = this.wildcards.splice(0);
    try {
      for (const module of modules.map(forced)) {
        const value = module instanceof Thing ? module.get(`*${name}`) : undefined;
        if (value !== undefined) return value;
      }
      return undefined;
    } finally {
      this.wildcards.unshift(...modules);
    }
  }

  assign(name: string, value: Value, declares: boolean): void {
    const holder = declares && !this.outerNames.includes(name) ? this : this.holderOf(name);
    this.run.write(holder.variables, name, value);
  }

  /** The module's scope, if no scope has the name. */
  holderOf(name: string): Scope {
    return this.variables.has(name) || !this.parent ? this : this.parent.holderOf(name);
  }
}
