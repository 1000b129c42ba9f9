import { External } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import { Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Dispatch } from './dispatch.js';
import { keysOf } from './objects.js';
import { getProperty } from './properties.js';

/** The exports of an ES module, each worked out when it is asked for. */
export class Namespace extends Thing {
  readonly getters = new Map<string, () => Value>();
  /** The modules of its `export *`. */
  readonly others: (() => Value)[] = [];
  /** The names that are being looked for, since modules may export from each other. */
  private readonly sought = new Set<string>();

  constructor(private readonly run: Run) {
    super();
  }

  override get(name: string): Value {
    if (name === '__esModule') return true;
    return this.guarded(name, null, () => {
      const getter = this.getters.get(name);
      if (getter) return getter();
      let fallback: Value = null;
      for (const other of name === 'default' ? [] : this.others) {
        const value = getProperty(other(), name, this.run);
        // An external seems to have any name, so it only counts if no module that is read has this one.
        if (value === undefined || value instanceof External) fallback ??= value;
        else if (value !== null) return value;
      }
      return fallback;
    });
  }

  override keys(): string[] {
    const inherited = this.guarded('*', [], () => this.others.flatMap((other) => keysOf(other())));
    return [...new Set([...this.getters.keys(), ...inherited.map((key) => key ?? HOLE)])];
  }

  private guarded<T>(name: string, inCircle: T, work: () => T): T {
    if (this.sought.has(name)) return inCircle;
    this.sought.add(name);
    try {
      return work();
    } finally {
      this.sought.delete(name);
    }
  }
}

/** What `require` gave, as `import` sees it. */
class Interop extends Thing {
  constructor(
    private readonly exports: Value,
    private readonly run: Run,
  ) {
    super();
  }

  override get(name: string): Value {
    if (name === '__esModule') return true;
    return name === 'default' ? this.exports : getProperty(this.exports, name, this.run);
  }

  override keys(): string[] {
    return [...keysOf(this.exports).map((key) => key ?? HOLE), 'default'];
  }
}

/** Compilers take a module that is marked `__esModule` for one that has a default export. Node itself does not. */
export function asNamespace(exports: Value, heedsMark: boolean, run: Run): Value {
  if (exports instanceof Dispatch) return exports.map((each) => asNamespace(each, heedsMark, run));
  const isMarked = heedsMark && getProperty(exports, '__esModule', run) === true;
  return exports instanceof Namespace || exports instanceof Interop || isMarked ? exports : new Interop(exports, run);
}

/** An ES module can say what `require` gives for it, with an export of this name. */
export function asRequired(exports: Value): Value {
  const chosen = exports instanceof Namespace ? exports.getters.get('module.exports') : undefined;
  return chosen ? chosen() : exports;
}
