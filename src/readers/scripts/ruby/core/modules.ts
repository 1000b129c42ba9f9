import type { Value } from '../../evaluate/values.js';
import { OPERAND } from '../command-line.js';
import { findMethod, invoke, send, tell } from '../language/calls.js';
import { constantOf, defineConstant } from '../language/constants.js';
import { addMethod, aliasMethod, inherit, makeModule } from '../language/definitions.js';
import type { Call } from '../language/frame.js';
import {
  Block,
  type Builtin,
  builtins,
  Hash,
  keyword,
  nameOf,
  RubyModule,
  RubyObject,
  Sym,
  textOf,
  withoutKeywords,
} from '../language/objects.js';
import { snakeCase } from '../loading/names.js';
import type { Models } from './classes.js';
import { evaluateIn, noteNamesLike } from './kernel.js';
import { flatten } from './lists.js';
import { toText } from './strings.js';

/** `Class#new`. For Hash and Array, `inner` is the plain value. */
export function instantiate(type: RubyModule, call: Call, inner?: Value): Value {
  const { run } = call;
  if (inner && type.family === undefined) return inner;
  const object = new RubyObject(type, run.clock);
  object.inner = inner;
  send({ ...call, receiver: object, name: 'initialize' });
  return object;
}

export function mixInto(module: RubyModule, mixins: Value[], { run, frame, name, receiver }: Call): Value {
  for (const mixin of mixins) {
    if (!(mixin instanceof RubyModule)) continue;
    run.classes.mix(name === 'prepend' ? module.prepended : module.included, mixin);
    const hook = `${name.replace(/e$/, '')}ed`;
    if (findMethod(run, mixin, hook)) tell(frame, mixin, hook, [receiver]);
  }
  return receiver;
}

export function defineWithBlock(owner: RubyModule, [symbol, given]: Value[], { block, frame }: Call): Value {
  const [name, body] = [nameOf(symbol), block ?? given];
  if (name === undefined || !(body instanceof Block)) return undefined;
  const method: Builtin = (self, args, call) =>
    call.run.briefly(() => body.invoke(args, { self, method: { call, owner } }));
  return addMethod(owner, name, method, frame);
}

function define(owner: RubyModule, name: string, body: Builtin): void {
  owner.methods.set(name, { name, owner, body });
}

function addAccessors(owner: RubyModule, symbols: Value[], kind = 'attr_accessor'): null {
  for (const name of symbols.flatMap((symbol) => nameOf(symbol) ?? [])) {
    const variable = `@${name}`;
    const read: Builtin = (self) =>
      self instanceof RubyObject ? (self.variables.has(variable) ? self.variables.get(variable) : null) : undefined;
    if (kind !== 'attr_writer') define(owner, name, read);
    if (kind === 'attr_reader') continue;
    define(
      owner,
      `${name}=`,
      (self, [value], { run }) => self instanceof RubyObject && run.store(self, variable, value),
    );
  }
  return null;
}

/** Forwardable's and ActiveSupport's ways to pass calls on to an attribute. */
const delegate: Builtin<RubyModule> = (owner, args, { run, name: kind }) => {
  const [target, ...names] = (kind === 'delegate' ? [keyword(args, 'to'), ...withoutKeywords(args)] : args)
    .flatMap((each) => flatten(run, each))
    .map(nameOf);
  const pairs = kind === 'def_delegator' ? [[names[0], names.at(-1)]] : names.map((name) => [name, name]);
  for (const [name, alias] of pairs) {
    if (!target || !name || !alias || alias === target) continue;
    define(owner, alias, (self, _, call) => {
      const receiver =
        target.startsWith('@') && self instanceof RubyObject
          ? self.variables.get(target)
          : tell(call.frame, self, target);
      return receiver === self ? undefined : send({ ...call, receiver, name });
    });
  }
  return null;
};

const setSection: Builtin<RubyModule> = (self, names, { frame, run, name: section }) => {
  if (names.length === 0) frame.section = section;
  for (const name of section === 'module_function' ? names : []) {
    const method = self.methods.get(nameOf(name) ?? '');
    if (method) run.classes.singletonOf(self).methods.set(method.name, method);
  }
  return null;
};

const getConstant: Builtin<RubyModule> = (self, [symbol], { frame, run, name: kind }) => {
  const path = toText(symbol, frame);
  if (path.includes(OPERAND) && self !== run.classes.object) {
    const names = [...self.constants.keys(), ...run.loader.namesAwaitedIn(self)];
    return noteNamesLike(path, names, run, snakeCase);
  }
  if (nameOf(path) === undefined) return undefined;
  const value = path
    .split('::')
    .filter(Boolean)
    .reduce<Value>((module, name) => constantOf(module, name, frame), self);
  return kind === 'const_get' ? value : value !== undefined;
};

const compareModules: Builtin<RubyModule> = (self, [other], { run, name }) => {
  if (!(other instanceof RubyModule)) return undefined;
  return self === other ? name === '<=' : run.classes.ancestors(self).includes(other);
};

const MODULE_METHODS: Record<string, Builtin<RubyModule>> = {
  new: (self, _, call) => instantiate(self, call),
  allocate: (self, _, { run }) => new RubyObject(self, run.clock),
  'name to_s inspect': (self, _, { frame }) => toText(self, frame),
  superclass: (self, _, { run }) => self.superclass ?? (self === run.classes.object ? null : run.classes.object),
  ancestors: (self, _, { run }) => [...run.classes.ancestors(self)],
  subclasses: (self) => [...self.subclasses],
  '< <= include?': compareModules,
  'include prepend': mixInto,
  'attr attr_reader attr_writer attr_accessor': (self, symbols, { name }) => addAccessors(self, symbols, name),
  'private public protected module_function': setSection,
  'private_constant private_class_method public_class_method deprecate_constant ruby2_keywords': () => null,
  define_method: defineWithBlock,
  alias_method: (self, names, { frame }) => aliasMethod(self, names, frame),
  'remove_method undef_method': (self, [name]) => self.methods.delete(nameOf(name) ?? ''),
  'method_defined? public_method_defined?': (self, [name], { run }) =>
    run.classes.ancestors(self).some((each) => each.method(nameOf(name) ?? '')) || undefined,
  'class_eval module_eval class_exec module_exec': (self, args, call) => evaluateIn(self, self, args, call),
  'const_get const_defined?': getConstant,
  const_set: (self, [name, value]) => defineConstant(self, nameOf(name) ?? '', value),
  constants: (self, _, { run }) =>
    [...new Set([...self.constants.keys(), ...run.loader.namesAwaitedIn(self)])].map((name) => new Sym(name)),
  autoload: (self, [name, feature], { run, frame }) =>
    run.loader.autoload(self, nameOf(name), toText(feature, frame), frame.file),
  'def_delegator def_delegators delegate': delegate,
};

/** `Class.new` and `Module.new`. */
export function anonymousClass(superclass: Value, call: Call): RubyModule {
  const module = makeModule(call.frame);
  inherit(module, superclass, call.frame);
  call.block?.invoke([module], { self: module, definee: module });
  return module;
}

/** `Struct.new` and `Data.define`, whose classes then make objects as any class does. */
const structure: Builtin<RubyModule> = (_, args, call) => {
  const members = withoutKeywords(args);
  const base = makeModule(call.frame);
  addAccessors(base, members);
  define(base, 'initialize', (self, values) => {
    const [first] = values;
    const isNamed = values.length === 1 && first instanceof Hash && members.some((member) => first.has(member));
    members.forEach((member, at) => {
      if (self instanceof RubyObject && (isNamed || at < values.length))
        self.variables.set(`@${textOf(member)}`, isNamed ? first.at(member) : values[at]);
    });
    return null;
  });
  return anonymousClass(base, call);
};

export const moduleClasses = (): Models => ({
  Module: {
    instance: builtins(MODULE_METHODS),
    singleton: builtins({ new: (_, __, call) => anonymousClass(null, call) }),
  },
  Class: { singleton: builtins({ new: (_, [superclass], call) => anonymousClass(superclass, call) }) },
  Struct: { singleton: builtins({ new: structure }) },
  Data: { singleton: builtins({ define: structure }) },
  Singleton: {
    singleton: builtins({
      included: (_, [type], { run }) => {
        if (!(type instanceof RubyModule)) return null;
        define(run.classes.singletonOf(type), 'instance', (self, __, call) => {
          const { variables } = self as RubyModule;
          const make = findMethod(run, self, 'new');
          if (make && !variables.has('instance')) variables.set('instance', invoke(make, { ...call, name: 'new' }));
          return variables.get('instance');
        });
        return null;
      },
    }),
  },
});
