import { HOLE, once } from '../text.js';
import { BoundMethod, Closure } from './closure.js';
import { evaluate } from './expressions.js';
import { External, escapeAll, externalName, Model } from './externals.js';
import type { Scope } from './scope.js';
import { execute } from './statements.js';
import type { Expression } from './syntax.js';
import { type Arguments, type Dictionary, forced, given, invoke, Native, Thing, type Value } from './values.js';

type ClassSyntax = Extract<Expression, { kind: 'class' }>;

/** JavaScript's constructors are lowered to this name too. */
export const CONSTRUCTOR = '__init__';
/** Far more than real classes have. It bounds the search for a member. */
const MAX_ANCESTORS = 64;

/** The default of a data class's field that is made anew for each instance. */
export class FieldFactory extends Thing {
  constructor(readonly factory: Value) {
    super();
  }
}

/** A class of the program. */
export class ClassValue extends Thing {
  readonly members: Scope;
  private readonly bases: Value[];
  private readonly subclasses: Value[] = [];
  private ancestry: Value[] | undefined;
  private readonly enumMembers = once(() => this.readEnumMembers());

  constructor(
    private readonly syntax: ClassSyntax,
    scope: Scope,
  ) {
    super();
    this.bases = syntax.bases.map((base) => evaluate(base, scope));
    for (const base of this.bases) if (base instanceof ClassValue) base.subclasses.push(this);
    const home = scope.inner();
    home.variables.set('__class__', this);
    this.members = home.inner();
    this.members.isClassBody = true;
    execute(syntax.body, this.members);
  }

  /** The class and its ancestors, in the order in which they are searched. */
  get lineage(): Value[] {
    if (!this.ancestry) {
      this.ancestry = [this];
      const all = this.bases.flatMap((base) => {
        const followed = base instanceof External && !base.isModelled && this.members.run.dialect.follow(base.name);
        const resolved = followed || base;
        return resolved instanceof ClassValue ? resolved.lineage : [resolved];
      });
      this.ancestry = [this, ...all.filter((each, at) => all.lastIndexOf(each) === at).slice(0, MAX_ANCESTORS)];
    }
    return this.ancestry;
  }

  /** The library class that this one extends. */
  get libraryBase(): External | undefined {
    return this.lineage.find(
      (each): each is External => each instanceof External && each.isModelled && /\./.test(each.name),
    );
  }

  /** A member as `receiver` sees it. With `after`, as `super` sees it from that class. */
  member(name: string, receiver: Thing, after?: Value): Value {
    const own = after === undefined && this.members.variables.has(name);
    const owner = own
      ? this
      : this.lineage
          .slice(after === undefined ? 0 : this.lineage.indexOf(after) + 1)
          .find((each) => each instanceof ClassValue && each.members.variables.has(name));
    if (!(owner instanceof ClassValue)) return this.inherited(name, receiver);
    const value = forced(owner.members.variables.get(name));
    if (!(value instanceof Closure) || value.role === 'staticmethod') return value;
    if (value.role === 'classmethod') return new BoundMethod(value, this);
    if (receiver === this && value.definition.receiver === 'first') return value;
    return value.role === 'property' ? value.call(given(), receiver) : new BoundMethod(value, receiver);
  }

  override get(name: string): Value {
    if (name === '__name__') return this.syntax.name;
    if (name === '__doc__') return this.syntax.doc ? evaluate(this.syntax.doc, this.members) : null;
    if (name === '__subclasses__') return new Native(() => [...this.subclasses]);
    if (name === '__members__') return this.enumMembers();
    return this.enumMembers()?.get(name) ?? this.member(name, this);
  }

  override set(name: string, value: Value): void {
    this.members.assign(name, value, true);
  }

  override call(args: Arguments): Value {
    const instance = new Instance(this);
    for (const ancestor of this.lineage.toReversed()) if (ancestor instanceof ClassValue) ancestor.addFields(instance);
    const initialize = this.member(CONSTRUCTOR, instance);
    if (initialize instanceof Thing) initialize.call(args);
    else this.fillDataClass(instance, args);
    return instance;
  }

  private addFields(instance: Instance): void {
    if (!this.syntax.fields) return;
    const scope = this.members.inner();
    scope.variables.set('this', instance);
    execute(this.syntax.fields, scope);
  }

  private fillDataClass(instance: Instance, args: Arguments): void {
    const fields = this.lineage
      .toReversed()
      .flatMap((each) => (each instanceof ClassValue ? [...each.members.variables.keys()] : []));
    for (const name of fields) {
      const initial = this.member(name, this);
      if (initial instanceof FieldFactory) instance.set(name, invoke(initial.factory));
    }
    args.positional.forEach((value, position) => {
      instance.set(fields[position] ?? HOLE, value);
    });
    for (const [name, value] of args.named) instance.set(name, value);
    if (this.lineage.includes(undefined)) escapeAll(args);
    invoke(instance.get('__post_init__'));
  }

  private inherited(name: string, receiver: Thing): Value {
    const base = this.libraryBase;
    if (!base || !(receiver instanceof Instance)) return undefined;
    if (name === CONSTRUCTOR) return new Native((args) => void receiver.set('%model', base.call(args)));
    if (!receiver.model) receiver.set('%model', base.call(given()));
    return receiver.model?.get(name);
  }

  private readEnumMembers(): Dictionary | undefined {
    if (!this.lineage.some((base) => /Enum$/.test(externalName(base)))) return undefined;
    const members: Dictionary = new Map();
    for (const [name, stored] of this.members.variables) {
      const value = forced(stored);
      if (name.startsWith('_') || value instanceof Closure) continue;
      const member = new Instance(this);
      member.set('name', name);
      member.set('value', typeof value === 'string' ? value : name.toLowerCase());
      members.set(name, member);
    }
    return members;
  }
}

export class Instance extends Thing {
  readonly attributes: Dictionary = new Map();

  constructor(readonly type: ClassValue) {
    super();
  }

  override get(name: string): Value {
    if (name === '__class__') return this.type;
    if (name === '__doc__') return this.type.get(name);
    return this.attributes.has(name) ? forced(this.attributes.get(name)) : this.type.member(name, this);
  }

  override keys(): string[] {
    return [...this.attributes.keys()].filter((name) => !/^[%#]/.test(name));
  }

  override set(name: string, value: Value): void {
    this.type.members.run.write(this.attributes, name, value);
    if (name === '%model' && value instanceof Model) value.set('%self', this);
  }

  override call(args: Arguments): Value {
    const method = this.get('__call__') ?? this.model;
    return method instanceof Thing ? method.call(args) : undefined;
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
    return type.member(name, self, this.scope.lookup('__class__'));
  }

  /** Python's `super()` gives this object; JavaScript's runs the constructor. */
  override call(args: Arguments): Value {
    if (this.scope.run.dialect.pythonic) return this;
    const initialize = this.get(CONSTRUCTOR);
    return initialize instanceof Thing ? initialize.call(args) : undefined;
  }
}
