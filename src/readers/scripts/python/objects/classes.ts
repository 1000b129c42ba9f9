import { atMost } from '../../../../gaps/budget.js';
import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { External, externalName } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Scope } from '../../evaluate/scope.js';
import {
  type Arguments,
  type Dictionary,
  forced,
  given,
  invoke,
  itemsOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { once } from '../../text.js';
import { Descriptor, PartialCall } from './functions.js';
import { Instance } from './instances.js';
import { PythonObject } from './python-object.js';
import { type PythonRun, runOf } from './python-run.js';
import { enumMembers, fillFields } from './records.js';

/** Far more than real classes have. It bounds the search for a member. */
const MAX_ANCESTORS = 64;
/** The bases that give a class no member that a program asks for. */
const EMPTY_BASE = /^(?:object|ABC|Generic|Protocol)$/;

/** A class of the program. */
export class PythonClass extends PythonObject {
  readonly run: PythonRun;
  readonly subclasses: PythonClass[] = [];
  readonly enumMembers = once(() => enumMembers(this));
  metaclass: PythonClass | undefined;
  private ancestry: Value[] | undefined;

  constructor(
    readonly name: string,
    readonly bases: Value[],
    readonly members: Scope,
  ) {
    super();
    this.run = runOf(members);
  }

  /** Tells its bases and its metaclass of the finished class, which is how some programs gather their commands. */
  announce(keywords: Dictionary): void {
    const parents = this.bases.filter((base) => base instanceof PythonClass);
    for (const parent of parents) parent.subclasses.push(this);
    const own = keywords.get('metaclass');
    keywords.delete('metaclass');
    this.metaclass = own instanceof PythonClass ? own : parents.find((parent) => parent.metaclass)?.metaclass;
    if (this.metaclass) {
      const description = [this.name, this.bases, this.members.variables];
      for (const [name, self] of [
        ['__new__', this.metaclass],
        ['__init__', this],
      ] as const) {
        const method = this.metaclass.find(name)?.value;
        if (method instanceof Thing) this.metaclass.whileMaking(this, () => invoke(method, self, ...description));
      }
    }
    this.nameDescriptors();
    const hook = parents.map((parent) => parent.find('__init_subclass__')?.value).find(Boolean);
    if (hook instanceof Thing) hook.call({ positional: [this], named: keywords });
  }

  /** This works out every member, so it is only done near a file that has such descriptors. */
  private nameDescriptors(): void {
    const { descriptorFiles } = this.run;
    if (!this.lineage.some((each) => each instanceof PythonClass && descriptorFiles.has(each.members.path))) return;
    for (const [name, stored] of [...this.members.variables]) {
      const member = forced(stored);
      if (member instanceof Instance && member.type.find('__set_name__'))
        invoke(member.get('__set_name__'), this, name);
    }
  }

  /** The class that this metaclass is being asked to make: it exists already, and `type.__new__` only returns it. */
  making: PythonClass | undefined;

  private whileMaking(made: PythonClass, work: () => void): void {
    const before = this.making;
    this.making = made;
    try {
      work();
    } finally {
      this.making = before;
    }
  }

  /** The class and its ancestors, in the order in which they are searched. */
  get lineage(): Value[] {
    if (!this.ancestry) {
      const all = this.bases.flatMap((base) => (base instanceof PythonClass ? base.lineage : [base]));
      this.ancestry = [
        this,
        ...atMost(
          all.filter((each, at) => all.lastIndexOf(each) === at),
          MAX_ANCESTORS,
          { doing: 'reading a class', unit: 'base classes' },
        ),
      ];
    }
    return this.ancestry;
  }

  /** The built-in or library class that this one extends. */
  get libraryBase(): External | undefined {
    return this.lineage.find(
      (each): each is External => each instanceof External && each.isModelled && !EMPTY_BASE.test(externalName(each)),
    );
  }

  /** Whether all its ancestors can be read. */
  get isKnown(): boolean {
    return this.lineage.every((each) => each instanceof PythonClass || EMPTY_BASE.test(externalName(each)));
  }

  extendsExternal(name: RegExp): boolean {
    return this.lineage.some((each) => name.test(externalName(each)));
  }

  /** A member as it is stored. With `after`, as `super()` finds it from that class. */
  find(name: string, after?: Value): { value: Value } | undefined {
    const { lineage } = this;
    for (let at = after === undefined ? 0 : lineage.indexOf(after) + 1; at < lineage.length; at++) {
      const owner = lineage[at];
      if (owner instanceof PythonClass && owner.members.variables.has(name))
        return { value: forced(owner.members.variables.get(name)) };
    }
    return undefined;
  }

  /** A stored member as `receiver` sees it, which is this class or one of its instances. */
  bind(member: Value, receiver: Thing): Value {
    const isClass = receiver === this;
    if (member instanceof Closure) return isClass ? member : new BoundMethod(member, receiver);
    if (member instanceof Instance && member.type.find('__get__'))
      return invoke(member.get('__get__'), isClass ? null : receiver, this);
    if (!(member instanceof Descriptor)) return member;
    const { role, wrapped } = member;
    if (role === 'staticmethod') return wrapped;
    const self = role === 'classmethod' ? this : receiver;
    const method = wrapped instanceof Closure ? new BoundMethod(wrapped, self) : new PartialCall(wrapped, given(self));
    return role === 'classmethod' ? method : isClass ? member : invoke(method);
  }

  override get(name: string): Value {
    switch (name) {
      case '__name__':
      case '__qualname__':
        return this.name;
      case '__module__':
        return this.members.lookup('__name__');
      case '__bases__':
        return this.bases;
      case '__mro__':
        return this.lineage;
      case 'mro':
        return new Native(() => [...this.lineage]);
      case '__dict__':
        return this.members.variables;
      case '__subclasses__':
        return new Native(() => [...this.subclasses]);
      case '__members__':
        return this.enumMembers();
    }
    const member = this.enumMembers()?.get(name);
    if (member) return member;
    const found = this.find(name);
    if (found) return this.bind(found.value, this);
    const ofMetaclass = this.metaclass?.find(name);
    if (ofMetaclass) return this.metaclass?.bind(ofMetaclass.value, this);
    return this.inheritedClassMethod(name);
  }

  /** One that a library's base has. Its model gets the class as its first argument. */
  inheritedClassMethod(name: string): Value {
    const method = this.lineage.map((each) => each instanceof External && each.get(`*${name}`)).find(Boolean);
    return method ? new PartialCall(method, given(this)) : undefined;
  }

  override has(name: string): boolean | undefined {
    if (this.find(name) || this.get(name) !== undefined) return true;
    return this.isKnown && !this.metaclass ? false : undefined;
  }

  override set(name: string, value: Value): void {
    this.members.assign(name, value, true);
  }

  override keys(): string[] {
    const names = this.lineage.flatMap((each) =>
      each instanceof PythonClass ? [...each.members.variables.keys()] : [],
    );
    return [...new Set(names)].filter((name) => !/[%.]/.test(name));
  }

  override items(): Value[] | undefined {
    const members = this.enumMembers();
    return members && [...members.values()];
  }

  override call(args: Arguments): Value {
    const members = this.items();
    if (members) {
      const wanted = toText(args.positional[0]);
      return members.find((each) => each === args.positional[0] || (each as Thing).get('value') === wanted);
    }
    if (this.extendsExternal(/^type$/)) return makeClass(args, this.members, this);
    const allocate = this.find('__new__')?.value;
    const made = allocate instanceof Thing ? allocate.call({ ...args, positional: [this, ...args.positional] }) : null;
    const instance = made instanceof Instance ? made : new Instance(this);
    const initialize = this.find('__init__');
    instance.initialize(() => {
      const method = initialize && this.bind(initialize.value, instance);
      if (method instanceof Thing) method.call(args);
      else if (!this.libraryBase) fillFields(instance, args);
      else if (instance.base === undefined) instance.set('%model', this.libraryBase.call(args));
    });
    return instance;
  }
}

/** `type(name, bases, members)`, or such a call of a metaclass. */
export function makeClass(
  { positional: [name, bases, members] }: Arguments,
  home: Scope,
  metaclass?: PythonClass,
): Value {
  const type = new PythonClass(toText(name), itemsOf(bases), home.inner());
  for (const [key, value] of pairsOf(members)) type.set(key, value);
  type.announce(new Map([['metaclass', metaclass]]));
  return type;
}
