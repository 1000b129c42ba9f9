import type * as ES from 'acorn';
import { evaluate } from '../../evaluate/expressions.js';
import type { Scope } from '../../evaluate/scope.js';
import { execute } from '../../evaluate/statements.js';
import {
  type Body,
  type Expression,
  evaluation,
  type Parameter,
  type Statement,
  UNKNOWN,
} from '../../evaluate/syntax.js';
import { Deferred, forced, given, itemsOf } from '../../evaluate/values.js';
import { once } from '../../text.js';
import { bundledClass, bundledFunction } from '../bundled.js';
import { NAMES_PARSER } from '../libraries.js';
import { callWith, type FunctionDefinition, ScriptFunction } from '../runtime/calls.js';
import { ClassValue, CONSTRUCTOR, OWN_CLASS, Super } from '../runtime/classes.js';
import { Getter, setProperty } from '../runtime/objects.js';
import { STATIC } from '../runtime/properties.js';
import { lowerMinifiedHelper } from './helpers.js';
import { later, lower, lowerKey, special } from './lower.js';
import { lowerTarget } from './lower-patterns.js';
import { lowerBlock, lowerFunctionBody } from './lower-statements.js';
import { fileOf, nameOf, textOf } from './parse.js';

/** The member of a class that gives a new instance its fields. */
const FIELDS = '%fields';
/** A function this long that has no name is taken to wrap a module, or a whole bundle. */
const MIN_WRAPPER_LENGTH = 4000;
const NAMES_MODULE = /\.[cm]?[jt]sx?$|^\d+$/;
/** In `argv.name`, the arguments have been parsed already. */
const USES_COMMAND_LINE =
  /\bargv\b(?!\??\.(?!slice|splice|includes|indexOf|filter)|\[['"])|\.(?:options?|addOption|command|addCommand)\(/;

interface Role {
  /** What it is assigned to. */
  name?: string;
  /** It is a generator only because a compiler has made one of an async function. */
  isAsync?: boolean;
  isModule?: boolean;
  /** Statements to run before its own. */
  prologue?: Statement[];
}

export function usesCommandLine(text: string): boolean {
  return USES_COMMAND_LINE.test(text) || NAMES_PARSER.test(text);
}

export function lowerFunction(node: ES.Function, role: Role): Expression {
  const text = textOf(node);
  const known = bundledFunction(node, text) ?? lowerMinifiedHelper(node, text);
  if (known) return known;
  const name = node.id?.name ?? role.name ?? '';
  const isModule =
    role.isModule ||
    NAMES_MODULE.test(name) ||
    (text.length >= MIN_WRAPPER_LENGTH && name === '') ||
    node.params.some((parameter) => /^_*(?:exports|module)[\d$_]*$/.test(nameOf(parameter)));
  const definition: FunctionDefinition = {
    name,
    receiver: node.type === 'ArrowFunctionExpression' ? 'none' : 'this',
    parameters: once(() => node.params.map(lowerParameter)),
    body: once(() => [...(role.prologue ?? []), ...bodyOf(node, isModule)]),
    isModule,
    text,
    isGenerator: node.generator && !role.isAsync,
    isPromising: once(() => usesCommandLine(text)),
  };
  if (node.type !== 'FunctionExpression' || !node.id) return special((scope) => new ScriptFunction(definition, scope));
  return special((scope) => {
    const own = scope.block();
    const self = new ScriptFunction(definition, own);
    own.variables.set(name, self);
    return self;
  });
}

function lowerParameter(parameter: ES.Pattern): Parameter {
  if (parameter.type === 'RestElement') return { target: lowerTarget(parameter, true), rest: 'list' };
  return parameter.type === 'AssignmentPattern'
    ? { target: lowerTarget(parameter.left, true), fallback: later(parameter.right) }
    : { target: lowerTarget(parameter, true) };
}

function bodyOf(node: ES.Function, isModule: boolean): Statement[] {
  if (node.body.type !== 'BlockStatement') return [{ kind: 'return', value: lower(node.body) }];
  const nodes = fileOf(node).statementsOf(node, node.body);
  return nodes ? lowerFunctionBody(nodes, isModule) : [{ kind: 'return', value: UNKNOWN }];
}

/** To be called in a constructor: at its start, or after `super()` if the class extends another. */
export function initializeFields(scope: Scope): undefined {
  const type = scope.lookup(OWN_CLASS);
  const initializer = type instanceof ClassValue ? type.members.get(FIELDS) : undefined;
  if (initializer) callWith(initializer, scope.lookup('this'), given(), scope.run);
}

/** A method that has no text in the program. */
function madeUpMethod(work: (scope: Scope) => void): Expression {
  const body: Body = once(() => [evaluation(special((scope) => void work(scope)))]);
  const traits = { isModule: false, isGenerator: false, text: '', isPromising: () => false };
  const definition: FunctionDefinition = { name: '', receiver: 'this', parameters: () => [], body, ...traits };
  return special((scope) => new ScriptFunction(definition, scope));
}

export function lowerClass({ id, superClass, body: { body: nodes } }: ES.Class, assignedTo: string): Expression {
  const members = nodes.filter((node) => node.type !== 'StaticBlock');
  const bundled = bundledClass(new Set(members.map(({ key }) => nameOf(key))));
  if (bundled) return bundled;
  const name = id?.name ?? assignedTo;
  const fields = members.flatMap((member) =>
    member.type === 'PropertyDefinition' && !member.static
      ? { keyIn: lowerKey(member.key, member.computed), value: member.value && later(member.value, nameOf(member.key)) }
      : [],
  );
  const initializer = madeUpMethod((scope) => {
    const self = scope.lookup('this');
    for (const { keyIn, value } of fields)
      setProperty(self, keyIn(scope), value ? evaluate(value, scope) : null, scope.run);
  });
  const defaultConstructor = madeUpMethod((scope) => {
    if (superClass) new Super(scope).call(given(...itemsOf(scope.lookup('arguments'))));
    initializeFields(scope);
  });
  const prologue = superClass ? [] : [evaluation(special(initializeFields))];
  const shared = members
    .filter((member) => (member.type === 'PropertyDefinition' ? member.static : member.kind !== 'set'))
    .map((member) => ({ member, keyIn: lowerKey(member.key, member.computed), value: lowerMember(member, prologue) }));
  const ofInstances = new Set(members.filter((member) => !member.static).map(({ key }) => nameOf(key)));
  const blocks = nodes.flatMap((node) => (node.type === 'StaticBlock' ? [lowerBlock(node.body)] : []));
  const bases = superClass ? [lower(superClass)] : [];

  return special((outer) => {
    const scope = outer.inner();
    const type = new ClassValue(
      name,
      bases.map((base) => evaluate(base, outer)),
      scope,
    );
    scope.variables.set('this', type).set(OWN_CLASS, type);
    if (id) scope.variables.set(name, type);
    outer.run.spend(shared.length);
    type.members.set(CONSTRUCTOR, evaluate(defaultConstructor, scope));
    if (fields.length > 0) type.members.set(FIELDS, evaluate(initializer, scope));
    for (const { member, keyIn, value } of shared) {
      const key = 'kind' in member && member.kind === 'constructor' ? CONSTRUCTOR : keyIn(scope);
      const stored = new Deferred(() => outer.run.regardless(() => forced(evaluate(value(), scope))));
      const isGetter = 'kind' in member && member.kind === 'get';
      const getter = isGetter && new Getter((self) => callWith(stored.force(), self ?? type, given(), outer.run));
      type.members.set(member.static && ofInstances.has(key) ? STATIC + key : key, getter || stored);
    }
    for (const block of blocks) execute(block, scope);
    return type;
  });
}

function lowerMember(member: ES.MethodDefinition | ES.PropertyDefinition, prologue: Statement[]): () => Expression {
  return once(() => {
    const name = nameOf(member.key);
    if (member.type === 'PropertyDefinition') return member.value ? lower(member.value, name) : special(() => null);
    return lowerFunction(member.value, { name, prologue: member.kind === 'constructor' ? prologue : [] });
  });
}
