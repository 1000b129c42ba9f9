import type { Run } from '../../evaluate/run.js';
import { type Behaviour, Native, type Value } from '../../evaluate/values.js';

/** The methods of one kind of built-in value, by name. */
export type Methods<T> = Record<string, (self: T, positional: Value[], run: Run) => Value>;

/** A built-in method. It keeps its name, since `call` can apply it to a value of another kind. */
export class Method extends Native {
  constructor(
    readonly name: string,
    behaviour: Behaviour,
  ) {
    super(behaviour);
  }
}

/** The same entry under each of several names, which are separated by spaces. */
export function each<T>(names: string, make: (name: string) => T): Record<string, T> {
  return Object.fromEntries(names.split(' ').map((name) => [name, make(name)]));
}
