import type { Value } from '../../evaluate/values.js';
import { findMethod, tell } from './calls.js';
import { defineConstant } from './constants.js';
import { evaluate, type Rules } from './evaluate.js';
import type { Frame } from './frame.js';
import { type Method, nameOf, RubyModule, RubyObject, Sym } from './objects.js';
import { is, type Node, type NodeOf } from './prism.js';

/** Adds a method, and tells the class, which is how Thor learns of a command. */
export function addMethod(module: RubyModule, name: string, body: Method['body'], frame: Frame): Sym {
  const { run, section } = frame;
  module.methods.set(name, { name, owner: module, body });
  if (section === 'module_function') {
    const owner = run.classes.singletonOf(module);
    owner.methods.set(name, { name, owner, body });
  }
  const isPublic = section === undefined || section === 'public';
  if (isPublic && findMethod(run, module, 'method_added')) tell(frame, module, 'method_added', [new Sym(name)]);
  return new Sym(name);
}

export function aliasMethod(module: RubyModule, [alias, original]: Value[], { run }: Frame): null {
  const [name, wanted] = [nameOf(alias), nameOf(original) ?? ''];
  const method = run.classes
    .ancestors(module)
    .find((each) => each.method(wanted))
    ?.method(wanted);
  if (name && method) module.methods.set(name, method);
  return null;
}

/** A class or module of the program, as `Class.new` makes it. */
export function makeModule({ run, file }: Frame): RubyModule {
  const module = new RubyModule('', run.clock);
  module.family = file.family;
  return module;
}

export function inherit(module: RubyModule, superclass: Value, frame: Frame): void {
  if (module.superclass || !(superclass instanceof RubyModule) || !frame.run.classes.extend(module, superclass)) return;
  if (findMethod(frame.run, superclass, 'inherited')) tell(frame, superclass, 'inherited', [module]);
}

function evaluateBody(module: RubyModule, body: Node | null, { run, file, nesting }: Frame): Value {
  const variables = new Map<string, Value>();
  const inner = [module, ...nesting];
  return evaluate(body, {
    run,
    file,
    self: module,
    variables,
    born: run.clock,
    nesting: inner,
    definee: module,
    exits: {},
  });
}

function open(node: NodeOf<'ClassNode' | 'ModuleNode'>, frame: Frame): Value {
  const { run, nesting } = frame;
  const { constantPath: path, name } = node;
  const outer = is(path, 'ConstantPathNode') ? path.parent && evaluate(path.parent, frame) : nesting[0];
  const home = outer instanceof RubyModule ? outer : run.classes.object;
  const superclass = 'superclass' in node ? evaluate(node.superclass, frame) : null;
  const existing = home.constant(name);
  const module = existing instanceof RubyModule ? existing : makeModule(frame);
  defineConstant(home, name, module);
  inherit(module, superclass, frame);
  // A class is the same whichever branch defines it.
  return run.regardless(() => evaluateBody(module, node.body, frame));
}

export const definitions = (): Rules => ({
  ClassNode: open,
  ModuleNode: open,
  SingletonClassNode: ({ expression, body }, frame) => {
    const object = evaluate(expression, frame);
    return object instanceof RubyObject ? evaluateBody(frame.run.classes.singletonOf(object), body, frame) : undefined;
  },
  DefNode: (node, frame) => {
    const { name, receiver } = node;
    if (!receiver) return addMethod(frame.definee, name, { node, home: frame }, frame);
    const object = evaluate(receiver, frame);
    const owner = object instanceof RubyObject ? frame.run.classes.singletonOf(object) : undefined;
    owner?.methods.set(name, { name, owner, body: { node, home: frame } });
    return new Sym(name);
  },
  AliasMethodNode: ({ newName, oldName }, frame) =>
    aliasMethod(frame.definee, [evaluate(newName, frame), evaluate(oldName, frame)], frame),
});
