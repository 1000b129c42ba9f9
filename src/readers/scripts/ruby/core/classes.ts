import { lookup } from '../../evaluate/externals.js';
import type { Value } from '../../evaluate/values.js';
import { Argument, Argv, argumentMethods, argvMethods } from '../command-line.js';
import { Block, type Builtins, Hash, Range, RubyModule, RubyObject, Sym } from '../language/objects.js';
import { parserLibraries } from '../parsers/libraries.js';
import type { RubyRun } from '../ruby-run.js';
import { fileClasses, Pathname } from './files.js';
import { hashClasses } from './hashes.js';
import { kernelClasses } from './kernel.js';
import { listClasses } from './lists.js';
import { moduleClasses } from './modules.js';
import { Match, Pattern, patternClasses } from './patterns.js';
import { scalarClasses } from './scalars.js';
import { stringClasses } from './strings.js';

/** A class or module that is modelled and not read: one of Ruby's own, or of a parser library. */
export interface Modelled {
  instance?: Builtins;
  singleton?: Builtins<RubyModule>;
  superclass?: string;
  /** The values of its other constants. */
  constants?: Record<string, Value>;
}

/** By their full names, such as `Thor::Group`. */
export type Models = Record<string, Modelled>;

/** Far more than real classes have. It bounds the search for a method. */
const MAX_ANCESTORS = 128;

/** The systems that optenum runs on, so that code for Windows or JRuby is left out. */
const PLATFORM: Record<string, Value> = { RUBY_ENGINE: 'ruby', RUBY_PLATFORM: 'linux' };

let models: Models | undefined;

export function allModels(): Models {
  models ??= {
    ...kernelClasses(),
    ...moduleClasses(),
    ...scalarClasses(),
    ...stringClasses(),
    ...patternClasses(),
    ...listClasses(),
    ...hashClasses(),
    ...fileClasses(),
    ...parserLibraries(),
    ARGV: { instance: argvMethods() },
    argument: { instance: argumentMethods() },
  };
  return models;
}

/** The name of the class of a value that is not an object of the program. */
function coreNameOf(value: Value): string {
  if (typeof value === 'string') return 'String';
  if (typeof value === 'number') return Number.isInteger(value) ? 'Integer' : 'Float';
  if (typeof value === 'boolean') return value ? 'TrueClass' : 'FalseClass';
  if (value === null) return 'NilClass';
  if (Array.isArray(value)) return 'Array';
  if (value instanceof Hash) return 'Hash';
  if (value instanceof Sym) return 'Symbol';
  if (value instanceof Block) return 'Proc';
  if (value instanceof Argument) return 'argument';
  if (value instanceof Argv) return 'ARGV';
  if (value instanceof RubyModule) return 'Module';
  if (value instanceof Pattern) return 'Regexp';
  if (value instanceof Match) return 'MatchData';
  if (value instanceof Pathname) return 'Pathname';
  return value instanceof Range ? 'Range' : 'Object';
}

/** The classes whose methods work on values of their own kind. Those of any other work on objects. */
const PLAIN =
  /^(?:String|Integer|Float|(?:True|False|Nil)Class|Array|Hash|Symbol|Proc|argument|ARGV|Module|Regexp|MatchData|Pathname|Range)$/;

/** The hierarchy of classes in one run. */
export class Classes {
  readonly object = new RubyModule('Object', 0);
  private readonly made = new Map<string, RubyModule>([['Object', this.object]]);
  /** Goes up whenever a module gets another ancestor. */
  private version = 0;

  constructor(private readonly run: RubyRun) {
    this.object.provide = (name) => (name === 'ARGV' ? run.argv : (lookup(PLATFORM, name) ?? this.modelled(name)));
  }

  core(fullName: string): RubyModule {
    const known = this.made.get(fullName);
    if (known) return known;
    const { instance, singleton, superclass, constants = {} } = allModels()[fullName] ?? {};
    const module = new RubyModule(fullName.replace(/.*::/, ''), 0);
    this.made.set(fullName, module);
    module.superclass = superclass ? this.core(superclass) : undefined;
    module.provide = (name) => lookup(constants, name) ?? this.modelled(`${fullName}::${name}`);
    const accept = PLAIN.test(fullName)
      ? (self: Value) => coreNameOf(self) === fullName
      : (self: Value) => self instanceof RubyObject || fullName === 'Kernel' || fullName === 'Numeric';
    module.builtins = instance && { methods: instance, accept };
    if (singleton)
      this.singletonOf(module).builtins = { methods: singleton, accept: (self) => self instanceof RubyModule };
    return module;
  }

  classOf(value: Value): RubyModule {
    return (value instanceof RubyObject && value.type) || this.core(coreNameOf(value));
  }

  singletonOf(object: RubyObject): RubyModule {
    if (!object.singleton) {
      object.singleton = new RubyModule('', object.born);
      this.linkSingleton(object);
    }
    return object.singleton;
  }

  /** Where a value's methods are looked for, in order. */
  lineageOf(value: Value): RubyModule[] {
    const singleton =
      value instanceof RubyModule ? this.singletonOf(value) : value instanceof RubyObject && value.singleton;
    return this.ancestors(singleton || this.classOf(value));
  }

  /** The program's modules that a file would open to give this object a method. */
  ownersOf(object: RubyObject): RubyModule[] {
    const modules = [...this.lineageOf(object), ...(object instanceof RubyModule ? this.ancestors(object) : [])];
    return object === this.run.main ? [this.object] : modules.filter(({ family }) => family !== undefined);
  }

  ancestors(module: RubyModule): RubyModule[] {
    if (module.lineage?.version === this.version) return module.lineage.modules;
    const found = new Set<RubyModule>();
    const seen = new Set<RubyModule>();
    const add = (each: RubyModule | undefined): void => {
      if (!each || each === this.object || seen.has(each) || seen.size >= MAX_ANCESTORS) return;
      seen.add(each);
      each.prepended.forEach(add);
      found.add(each);
      each.included.forEach(add);
      add(each.superclass);
    };
    add(module);
    found.add(this.object);
    [...this.object.included, this.core('Kernel')].forEach(add);
    this.run.spend(found.size / 8);
    module.lineage = { version: this.version, modules: [...found] };
    return module.lineage.modules;
  }

  /** False if that would make a class its own ancestor. */
  extend(module: RubyModule, superclass: RubyModule): boolean {
    const { length } = this.ancestors(superclass);
    if (this.ancestors(superclass).includes(module) || length >= MAX_ANCESTORS) return false;
    module.superclass = superclass;
    superclass.subclasses.push(module);
    this.linkSingleton(module);
    this.version++;
    return true;
  }

  mix(into: RubyModule[], mixin: RubyModule): void {
    if (into.includes(mixin) || into.length >= MAX_ANCESTORS) return;
    into.unshift(mixin);
    this.version++;
  }

  private linkSingleton(object: RubyObject): void {
    const superclass = object instanceof RubyModule && object.superclass;
    if (object.singleton)
      object.singleton.superclass = superclass ? this.singletonOf(superclass) : this.classOf(object);
  }

  private modelled(fullName: string): RubyModule | undefined {
    return fullName === 'Object' || lookup(allModels(), fullName) ? this.core(fullName) : undefined;
  }
}
