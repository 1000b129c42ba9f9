import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { External, Model } from '../../evaluate/externals.js';
import type { Scope } from '../../evaluate/scope.js';
import { type Arguments, type Dictionary, forced, given, Native, Thing, type Value } from '../../evaluate/values.js';
import { Getter } from './objects.js';

/** The member that holds a class's constructor. */
export const CONSTRUCTOR = '%constructor';
/** The variable through which a method finds its class. */
export const OWN_CLASS = '%class';
/** The attribute that holds the entries of an instance whose class extends `Map` or `Set`. */
const ENTRIES = '%entries';
/** Far more than real classes have. It bounds the search for a member. */
const MAX_ANCESTORS = 64;

/** A class of the program. */
export class ClassValue extends Thing {
  /** Its methods and its static members. */
  readonly members: Dictionary = new Map();
  /** The class and its ancestors, in the order in which they are searched. */
  readonly lineage: Value[];

  /** `bases` is empty, or holds what it extends. */
  constructor(
    readonly name: string,
    bases: Value[],
    readonly scope: Scope,
  ) {
    super();
    const ancestors = bases.flatMap((base) => (base instanceof ClassValue ? base.lineage : [base]));
    this.lineage = [this, ...ancestors.slice(0, MAX_ANCESTORS)];
  }

  /** The class in which a member is found. With `after`, as `super` finds it from that class. */
  ownerOf(name: string, after?: Value): ClassValue | undefined {
    return this.lineage
      .slice(after === undefined ? 0 : this.lineage.indexOf(after) + 1)
      .find((each): each is ClassValue => each instanceof ClassValue && each.members.has(name));
  }

  /** A member as `receiver` sees it. */
  member(name: string, receiver: Thing, after?: Value): Value {
    const owner = this.ownerOf(name, after);
    if (!owner) return this.fromLibrary(name, receiver);
    const stored = owner.members.get(name);
    if (stored instanceof Getter) return stored.read(receiver);
    const value = forced(stored);
    return value instanceof Closure ? new BoundMethod(value, receiver) : value;
  }

  override get(name: string): Value {
    return name === '__name__' ? this.name : this.member(name, this);
  }

  override set(name: string, value: Value): void {
    this.scope.run.write(this.members, name, value);
  }

  override call(args: Arguments): Value {
    const instance = new Instance(this);
    const initialize = this.member(CONSTRUCTOR, instance);
    if (initialize instanceof Thing) initialize.call(args);
    return instance;
  }

  /** The instance of a class that extends a parser library's has a model, which does what it inherits. */
  private fromLibrary(name: string, receiver: Thing): Value {
    const base = this.lineage.at(-1);
    if (!(base instanceof External && base.isModelled && receiver instanceof Instance)) return undefined;
    if (/^(?:Map|Set)$/.test(base.name)) {
      if (name === CONSTRUCTOR) return new Native((args) => void receiver.set(ENTRIES, base.call(args)));
      return receiver.entries?.get(name);
    }
    if (!base.name.includes('.')) return undefined;
    if (name === CONSTRUCTOR) return new Native((args) => void receiver.set('%model', base.call(args)));
    if (!receiver.model) receiver.set('%model', base.call(given()));
    return receiver.model?.get(name);
  }
}

export class Instance extends Thing {
  readonly attributes: Dictionary = new Map();

  constructor(readonly type: ClassValue) {
    super();
  }

  override get(name: string): Value {
    return this.attributes.has(name) ? forced(this.attributes.get(name)) : this.type.member(name, this);
  }

  override keys(): string[] {
    return [...this.attributes.keys()].filter((name) => !/^[%#]/.test(name));
  }

  override set(name: string, value: Value): void {
    this.type.scope.run.write(this.attributes, name, value);
    if (name === '%model' && value instanceof Model) value.set('%self', this);
  }

  get entries(): Thing | undefined {
    const entries = this.attributes.get(ENTRIES);
    return entries instanceof Thing ? entries : undefined;
  }

  override items(): Value[] | undefined {
    return this.entries?.items();
  }

  override get model(): Thing | undefined {
    const model = this.attributes.get('%model');
    return model instanceof Thing ? model : undefined;
  }

  override escape(): void {
    this.model?.escape();
  }
}

/** What `super` means in a method. */
export class Super extends Thing {
  constructor(private readonly scope: Scope) {
    super();
  }

  override get(name: string): Value {
    const self = this.scope.lookup('this');
    const type = self instanceof Instance ? self.type : self;
    if (!(type instanceof ClassValue && self instanceof Thing)) return undefined;
    return type.member(name, self, this.scope.lookup(OWN_CLASS));
  }

  override call(args: Arguments): Value {
    const initialize = this.get(CONSTRUCTOR);
    return initialize instanceof Thing ? initialize.call(args) : undefined;
  }
}
