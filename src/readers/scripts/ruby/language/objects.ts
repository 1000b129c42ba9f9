import type { Draft } from '../../draft.js';
import { forced, Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Call, Frame } from './frame.js';
import type { NodeOf } from './prism.js';

/** Whatever holds variables. `born` is the run's clock when it was made: see `RubyRun.store`. */
export interface Holder {
  readonly variables: Map<string, Value>;
  readonly born: number;
}

export class Sym extends Thing {
  constructor(readonly name: string) {
    super();
  }
}

export class Range extends Thing {
  constructor(
    readonly first: Value,
    readonly last: Value,
    readonly excludesLast: boolean,
  ) {
    super();
  }
}

/** A block, a lambda or a method object. */
export class Block extends Thing {
  constructor(
    readonly invoke: (args: Value[], as?: Borrowed) => Value,
    /** Absent for one that is not written in the program, such as `&:name`. */
    readonly node?: NodeOf<'BlockNode' | 'LambdaNode'>,
  ) {
    super();
  }
}

/** How `instance_eval`, `class_eval` and `define_method` run a block. */
export interface Borrowed {
  self: Value;
  definee?: RubyModule;
  /** Set when the block is the body of a method. */
  method?: { call: Call; owner: RubyModule };
}

const identities = new WeakMap<object, string>();
let lastIdentity = 0;

/** A string and the symbol of that name are one key, as most option libraries treat them. Unknown keys share one. */
function slotOf(key: Value): string {
  const text = textOf(key);
  if (text !== undefined) return text.includes(HOLE) ? HOLE : text;
  if (key === undefined) return HOLE;
  if (typeof key !== 'object' || key === null) return `\0${key}`;
  if (!identities.has(key)) identities.set(key, `\0#${++lastIdentity}`);
  return identities.get(key) as string;
}

export class Hash extends Thing implements Holder {
  readonly variables = new Map<string, Value>();
  /** What a missing key gives: a value, or the block that makes one. */
  fallback: Value = null;
  private readonly originalKeys = new Map<string, Value>();

  constructor(readonly born: number) {
    super();
  }

  get pairs(): [Value, Value][] {
    return [...this.variables].map(([slot, value]) => [slot === HOLE ? undefined : this.originalKeys.get(slot), value]);
  }

  /** Undefined if the key, or one of the hash's own, is unknown. */
  has(key: Value): boolean | undefined {
    const slot = slotOf(key);
    if (slot === HOLE) return this.variables.size === 0 ? false : undefined;
    return this.variables.has(slot) || (this.variables.has(HOLE) ? undefined : false);
  }

  /** Null for a key that is certainly missing. */
  at(key: Value): Value {
    const has = this.has(key);
    return has ? this.variables.get(slotOf(key)) : has === false ? null : undefined;
  }

  /** The name of the variable that holds this key's value. */
  slotFor(key: Value): string {
    const slot = slotOf(key);
    this.originalKeys.set(slot, key);
    return slot;
  }

  delete(key: Value): void {
    this.variables.delete(slotOf(key));
  }
}

export class RubyObject extends Thing implements Holder {
  readonly variables = new Map<string, Value>();
  singleton: RubyModule | undefined;
  /** For an instance of a class that extends Hash or Array: the plain value. */
  inner: Value;
  /** For an object of a parser library: what it has been given. */
  draft: Draft | undefined;

  constructor(
    /** Absent for a module, whose class is `Module`. */
    readonly type: RubyModule | undefined,
    readonly born: number,
  ) {
    super();
  }

  override escape(): void {
    if (this.draft) this.draft.whole = false;
  }
}

export type Builtin<T = Value> = (self: T, args: Value[], call: Call) => Value;
export type Builtins<T = never> = ReadonlyMap<string, Builtin<T>>;

/** A method that is written in the program with `def`. */
export interface Definition {
  node: NodeOf<'DefNode'>;
  home: Frame;
}

export interface Method {
  /** The name that it was defined under, which is the one that `super` looks for. */
  name: string;
  owner: RubyModule;
  body: Definition | Builtin<never>;
}

/** A module or a class. */
export class RubyModule extends RubyObject {
  readonly methods = new Map<string, Method>();
  readonly constants = new Map<string, Value>();
  readonly included: RubyModule[] = [];
  readonly prepended: RubyModule[] = [];
  readonly subclasses: RubyModule[] = [];
  superclass: RubyModule | undefined;
  /** The module that it is a constant of. */
  namespace: RubyModule | undefined;
  /** The family of the file that first opened it. Absent for a module that is not the program's. */
  family: string | undefined;
  /** The methods that are modelled, and the test of a value that they can be called on. */
  builtins: { methods: Builtins; accept(self: Value): boolean } | undefined;
  /** Makes the constants of a modelled module when they are asked for. */
  provide: ((name: string) => Value) | undefined;
  /** Its ancestors, as they were when the run's hierarchy had this version. */
  lineage: { version: number; modules: RubyModule[] } | undefined;

  constructor(
    public name: string,
    born: number,
  ) {
    super(undefined, born);
  }

  /** From the outermost module to this one. */
  get path(): string[] {
    return this.namespace?.namespace ? [...this.namespace.path, this.name] : [this.name];
  }

  method(name: string): Method | undefined {
    const own = this.methods.get(name);
    const body = own ? undefined : this.builtins?.methods.get(name);
    return body ? { name, owner: this, body } : own;
  }

  constant(name: string): Value {
    const provided = this.constants.has(name) ? undefined : this.provide?.(name);
    if (provided !== undefined) this.constants.set(name, provided);
    return forced(this.constants.get(name));
  }
}

/** A table of modelled methods. A key holds all the names of one method, with spaces between them. */
export function builtins<T>(table: Record<string, Builtin<T>>): Builtins<T> {
  return new Map(Object.entries(table).flatMap(([names, body]) => names.split(/\s+/).map((name) => [name, body])));
}

/** The text of a string or symbol, which may have holes. */
export function textOf(value: Value): string | undefined {
  return typeof value === 'string' ? value : value instanceof Sym ? value.name : undefined;
}

/** The same, but only if all of it is known. */
export function nameOf(value: Value): string | undefined {
  const text = textOf(value);
  return text?.includes(HOLE) ? undefined : text;
}

/** A keyword argument among a call's arguments: null if it was left out. */
export function keyword(args: readonly Value[], name: string): Value {
  const last = args.at(-1);
  return last instanceof Hash ? last.at(name) : null;
}

export function withoutKeywords(args: readonly Value[]): Value[] {
  return args.slice(0, args.at(-1) instanceof Hash ? -1 : undefined);
}
