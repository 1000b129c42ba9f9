import { HOLE, isKnownText } from '../text.js';

/** `undefined` is a value that is unknown, in a list too. `null` is the language's own "nothing". */
export type Value = string | number | boolean | null | undefined | Value[] | Dictionary | Thing;

/** A dictionary with keys that could not be read has the key `HOLE`. */
export type Dictionary = Map<string, Value>;

export interface Arguments {
  positional: Value[];
  named: Dictionary;
}

/** Any value that has behaviour: a function, class, module or parser. */
export abstract class Thing {
  /** Whether it only stands for some unknown value, such as that of an option, and may as well be missing. */
  get isVague(): boolean {
    return false;
  }

  get(_name: string): Value {
    return undefined;
  }

  set(_name: string, _value: Value): void {}

  call(_args: Arguments): Value {
    return undefined;
  }

  /** What a loop over this sees, if that is known. */
  items(): Value[] | undefined {
    return undefined;
  }

  /** The names of its own members, if they are known. */
  keys(): string[] | undefined {
    return undefined;
  }

  /** The library object that this is or extends, if any. */
  get model(): Thing | undefined {
    return undefined;
  }

  /** Called when this is passed to code that cannot be read, which may add options to a parser. */
  escape(): void {}
}

export type Behaviour = (args: Arguments) => Value;

export class Native extends Thing {
  constructor(private readonly behaviour: Behaviour) {
    super();
  }

  override call(args: Arguments): Value {
    return this.behaviour(args);
  }
}

/** A value that is worked out when it is first used. If working it out needs the value itself, that use gets an unknown. */
export class Deferred extends Thing {
  private value: Value;

  constructor(private compute: (() => Value) | undefined) {
    super();
  }

  /** The value, if it has been worked out. */
  peek(): Value {
    return this.value;
  }

  force(): Value {
    const compute = this.compute;
    this.compute = undefined;
    try {
      if (compute) this.value = compute();
    } catch (interruption) {
      this.compute = compute;
      throw interruption;
    }
    return this.value;
  }
}

export function forced(value: Value): Value {
  return value instanceof Deferred ? value.force() : value;
}

/** The program's arguments, or one of them. Comparing one with a constant reveals an option. */
class CommandLine extends Thing {}
export const ARGV: Thing = new CommandLine();
export const ARGUMENT: Thing = new CommandLine();

export function given(...positional: Value[]): Arguments {
  return { positional, named: new Map() };
}

export function invoke(callee: Value, ...positional: Value[]): Value {
  return callee instanceof Thing ? callee.call(given(...positional)) : undefined;
}

/** A Python argument that may be given by position or by name; null if it was left out. */
export function argument({ positional, named }: Arguments, position: number, name: string): Value {
  return position < positional.length ? positional[position] : entry(named, name);
}

/** Null for a key that is certainly missing. */
export function entry(dictionary: Value, key: string): Value {
  if (!(dictionary instanceof Map)) return dictionary === null ? null : undefined;
  if (dictionary.has(key)) return forced(dictionary.get(key));
  return dictionary.has(HOLE) ? undefined : null;
}

export function isObject(value: Value): value is Value[] | Dictionary | Thing {
  return typeof value === 'object' && value !== null;
}

export function isVague(value: Value): boolean {
  return value === undefined || (value instanceof Thing && value.isVague);
}

export function toText(value: Value): string {
  return typeof value === 'string' ? value : typeof value === 'number' ? String(value) : HOLE;
}

export function knownText(value: Value): string | undefined {
  return isKnownText(value) ? value : undefined;
}

/** What a loop over the value sees. One unknown item stands for any number of them. */
export function itemsOf(value: Value): Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Map) return [...value.keys()].map(knownText);
  if (isKnownText(value)) return [...value];
  const items = value instanceof Thing ? value.items() : undefined;
  if (items) return items;
  return value === null ? [] : [value === ARGV ? ARGUMENT : undefined];
}

/** One value, a list of them, or none, as a list. */
export function listOf(value: Value): Value[] {
  return Array.isArray(value) ? value : value === null ? [] : [value];
}

/** The choices of an option: the known members of a list, dictionary or enumeration. */
export function choicesOf(value: Value): string[] | undefined {
  const choices = (isObject(value) ? itemsOf(value) : [])
    .map((item) => toText(item instanceof Thing ? item.get('value') : item))
    .filter((choice) => isKnownText(choice) && choice !== '');
  return choices.length > 0 ? [...new Set(choices)] : undefined;
}
