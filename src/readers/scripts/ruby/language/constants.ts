import type { Value } from '../../evaluate/values.js';
import { STANDARD_CONSTANTS } from '../loading/standard-library.js';
import { findMethod, tell } from './calls.js';
import type { Frame } from './frame.js';
import { RubyModule, Sym } from './objects.js';

export function defineConstant(module: RubyModule, name: string, value: Value): Value {
  module.constants.set(name, value);
  if (value instanceof RubyModule && value.name === '' && !module.path.includes('')) {
    value.name = name;
    value.namespace = module;
  }
  return value;
}

/** A name as the code in this frame means it. Without `search`, only the files that are named after it are loaded. */
export function findConstant(name: string, frame: Frame, search = true): Value {
  const { nesting, run, self } = frame;
  const innermost = nesting.find((module) => module.name !== '');
  // In `class << self`, the constants of the class's ancestors are seen too.
  const inherited = run.classes.ancestors(innermost ?? (self instanceof RubyModule ? self : run.classes.object));
  return resolve([...nesting, ...inherited], name, frame, search);
}

/** `module::name`. */
export function constantOf(module: Value, name: string, frame: Frame, search = true): Value {
  if (!(module instanceof RubyModule)) return undefined;
  const value = resolve(frame.run.classes.ancestors(module), name, frame, search);
  const hasHook = value === undefined && search && findMethod(frame.run, module, 'const_missing');
  return hasHook ? tell(frame, module, 'const_missing', [new Sym(name)]) : value;
}

/** Tries the files that may define a constant, from the likeliest on, until one has. */
function resolve(scopes: RubyModule[], name: string, { run, file }: Frame, search: boolean): Value {
  const { loader, classes } = run;
  const own = scopes.filter((scope) => scope !== classes.object);
  const holder = () => scopes.find((scope) => scope.constants.has(name) || scope.constant(name) !== undefined);
  const isDefined = () => {
    loader.loadNamedAfter(name, own);
    return holder() !== undefined;
  };
  run.spend(scopes.length / 8);
  if (!isDefined() && search && !STANDARD_CONSTANTS.has(name)) loader.searchConstant(name, own, file, isDefined);
  // A library that a program has copied into its own namespace, such as `Bundler::Thor`, is the modelled one.
  return (holder() ?? classes.object).constant(name);
}
