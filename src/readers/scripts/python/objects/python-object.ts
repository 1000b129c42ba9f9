import { lookup } from '../../evaluate/externals.js';
import { type Arguments, Native, Thing, type Value } from '../../evaluate/values.js';
import type { PythonRun } from './python-run.js';

/** An object whose attributes are known well enough to tell that one is missing. */
export abstract class PythonObject extends Thing {
  /** Undefined when only the running program can tell. */
  abstract has(name: string): boolean | undefined;
}

/** An object that is only its attributes, such as a `SimpleNamespace`. It may have others. */
export class Namespace extends Thing {
  constructor(readonly attributes: Map<string, Value> = new Map()) {
    super();
  }

  static of(attributes: Record<string, Value>): Namespace {
    return new Namespace(new Map(Object.entries(attributes)));
  }

  override get(name: string): Value {
    return this.attributes.get(name);
  }

  override set(name: string, value: Value): void {
    this.attributes.set(name, value);
  }

  override keys(): string[] {
    return [...this.attributes.keys()];
  }
}

/** The methods of one built-in type. */
export type Methods<T> = Record<string, (self: T, positional: Value[], run: PythonRun, args: Arguments) => Value>;

/** A key may hold several names, with spaces between them. */
export function methodsOf<T>(table: Methods<T>): (self: T, name: string, run: PythonRun) => Value {
  const methods: Methods<T> = Object.fromEntries(
    Object.entries(table).flatMap(([names, method]) => names.split(' ').map((name) => [name, method])),
  );
  return (self, name, run) => {
    const method = lookup(methods, name);
    return method && new Native((args) => method(self, args.positional, run, args));
  };
}
