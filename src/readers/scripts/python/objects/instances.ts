import { escapeAll, Model } from '../../evaluate/externals.js';
import { attributeOf } from '../../evaluate/members.js';
import { truthOf } from '../../evaluate/operators.js';
import { type Arguments, type Dictionary, given, invoke, Native, Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { PythonClass } from './classes.js';
import { keysOf } from './dictionaries.js';
import { Descriptor, noteAttribute } from './functions.js';
import { lengthOf } from './lists.js';
import { PythonObject } from './python-object.js';

const isSpecial = (name: string): boolean => /^__\w+__$/.test(name);

/** An object of one of the program's classes. */
export class Instance extends PythonObject {
  readonly attributes: Dictionary = new Map();
  /** What it is as an object of its built-in or library base: a dictionary, a text, a parser. */
  base: Value;
  /** False until its constructor has run to the end. */
  private isComplete = false;

  constructor(readonly type: PythonClass) {
    super();
  }

  initialize(work: () => void): void {
    work();
    this.isComplete = true;
  }

  override get(name: string): Value {
    if (this.attributes.has(name)) return this.attributes.get(name);
    if (name === '__class__') return this.type;
    if (name === '__dict__') return this.attributes;
    if (name === '__module__') return this.type.get(name);
    const found = this.type.find(name);
    if (!found) return this.inherited(name) ?? this.fallback(name);
    const value = this.type.bind(found.value, this);
    if (found.value instanceof Descriptor && found.value.role === 'cached_property') this.attributes.set(name, value);
    return value;
  }

  /** A member that comes from a built-in or library base. */
  inherited(name: string): Value {
    if (this.base === undefined && !isSpecial(name)) this.set('%model', this.type.libraryBase?.call(given()));
    return this.base === undefined ? undefined : attributeOf(this.base, name, this.type.run);
  }

  private fallback(name: string): Value {
    const hook = !isSpecial(name) && !name.startsWith('%') && this.type.find('__getattr__');
    return hook ? invoke(this.type.bind(hook.value, this), name) : undefined;
  }

  override has(name: string): boolean | undefined {
    if (this.attributes.has(name) || this.type.find(name) || /^__(?:class|dict|module)__$/.test(name)) return true;
    const isOpen = !this.isComplete || this.attributes.has(HOLE) || this.type.find('__getattr__');
    return isOpen || !this.type.isKnown ? undefined : false;
  }

  override set(name: string, value: Value): void {
    if (name === '%model') {
      this.base = value;
      if (value instanceof Thing) value.set('%self', this);
      return;
    }
    const setter = this.type.find(`${name}.setter`);
    if (setter) return void invoke(this.type.bind(setter.value, this), value);
    noteAttribute(this, value);
    if (this.base instanceof Model && !(value instanceof Thing)) this.base.set(name, value);
    this.type.run.write(this.attributes, name.includes(HOLE) ? HOLE : name, value);
  }

  override call(args: Arguments): Value {
    const method = this.type.find('__call__') ? this.get('__call__') : this.base;
    return method instanceof Thing ? method.call(args) : undefined;
  }

  override keys(): string[] {
    return [...new Set([...this.attributes.keys(), ...this.type.keys()])];
  }

  override items(): Value[] | undefined {
    const items = this.type.find('__iter__') ? invoke(this.get('__iter__')) : this.base;
    return Array.isArray(items) ? items : items instanceof Map ? keysOf(items) : undefined;
  }

  truth(): boolean | undefined {
    const { type, base } = this;
    const test = ['__bool__', '__len__'].find((name) => type.find(name));
    if (test) return truthOf(invoke(this.get(test)), type.run);
    return Array.isArray(base) || base instanceof Map ? truthOf(lengthOf(base, type.run), type.run) : true;
  }

  override get model(): Thing | undefined {
    return this.base instanceof Thing ? this.base.model : undefined;
  }

  override escape(): void {
    this.model?.escape();
  }
}

/** What `super()` gives in a method of `home` that was called on `self`. */
export class Super extends Thing {
  constructor(
    private readonly home: PythonClass,
    private readonly self: Instance | PythonClass,
  ) {
    super();
  }

  override get(name: string): Value {
    const { home, self } = this;
    const own = self instanceof Instance ? self.type : self;
    // In a method of a metaclass, `self` is a class that does not descend from `home`.
    const type = own.lineage.includes(home) ? own : home;
    const found = type.find(name, home);
    if (found) return type.bind(found.value, self);
    if (name === '__new__') return new Native((args) => type.making ?? allocate(type, args));
    if (!(self instanceof Instance)) return self.inheritedClassMethod(name);
    if (name !== '__init__') return self.inherited(name);
    return new Native((args) => {
      if (!type.libraryBase) escapeAll(args);
      else if (self.base === undefined || self.base instanceof Thing || args.positional.length + args.named.size > 0)
        self.set('%model', type.libraryBase.call(args));
      return null;
    });
  }
}

/** `__new__` of a built-in base, whose arguments after the class are the content. */
function allocate(type: PythonClass, { positional, named }: Arguments): Instance {
  const instance = new Instance(type);
  if (positional.length > 1) instance.set('%model', type.libraryBase?.call({ positional: positional.slice(1), named }));
  return instance;
}
