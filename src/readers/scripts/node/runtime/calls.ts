import { isWithin, type Task } from '../../../../gaps/budget.js';
import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { escapeAll, modelOf } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import type { Scope } from '../../evaluate/scope.js';
import type { Definition } from '../../evaluate/syntax.js';
import { ARGV, type Arguments, given, isObject, listOf, Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { isArgument } from '../builtins/command-line.js';
import type { Modules } from '../modules.js';
import { ClassValue } from './classes.js';
import { Dispatch } from './dispatch.js';
import { setPrototype, slotsOf, unlistedOf } from './objects.js';
import { chargeSearch } from './operators.js';
import { getProperty } from './properties.js';

/** Deep enough for a bundle's modules to load each other, and well within our own stack. */
const MAX_CALL_DEPTH = 120;
const CALLS: Task = { doing: 'following the script to its parser', unit: 'nested calls' };
/** How often a function may be under way with arguments that do not show it to be getting anywhere. */
const MAX_BLIND_RECURSION = 3;
/** The arguments of the program are looked for in a record of settings, but not in a large table. */
const MAX_SETTINGS = 32;
/**
 * The budget of a call that shows no sign of leading to a parser. One that is sure to be made, with arguments that are
 * known, may well build a table of options. One with unknown arguments is more likely the program's real work.
 */
const DETOUR_STEPS = { sure: 300_000, possible: 60_000, blind: 20_000 };
/** A call within a detour leaves its caller some steps, so that one costly row does not lose a whole table. */
const SHARE_OF_CALLER = 0.8;
const DECLARES_OPTIONS = /^(?:add|set|define)?(?:options|flags)$/i;
const MAY_LEAD_TO_PARSER = /pars|arg|opt|cli|main|command|run|app|start|init|exec|boot/i;

export interface FunctionDefinition extends Definition {
  /** It only wraps a module of a bundle. */
  isModule: boolean;
  isGenerator: boolean;
  text: string;
  /** Whether its text shows that it works with the command line or a parser. */
  isPromising: () => boolean;
}

/** A function of a JavaScript program. */
export class ScriptFunction extends Closure {
  /** The arguments of each of its calls that is under way. */
  private readonly active: Value[][] = [];
  /** The share of a detour's budget that it gets, which falls each time that it has used all. */
  private patience = 1;

  constructor(
    override readonly definition: FunctionDefinition,
    scope: Scope,
  ) {
    super(definition, scope);
  }

  override get(name: string): Value {
    if (name === 'name') return this.definition.name;
    if (name === 'length') return this.definition.parameters().length;
    if (name !== 'prototype') return super.get(name);
    const prototype = new Map();
    unlistedOf(prototype).set('constructor', this);
    unlistedOf(this).set(name, prototype);
    return prototype;
  }

  override call(args: Arguments, receiver?: Value): Value {
    const { definition } = this;
    const { run } = this.scope;
    const enter = (): Value => this.enter(args, receiver);
    if (args.positional.some(holdsArguments)) {
      // A parser of the program's own keeps the table that it was given earlier.
      const members = /pars/i.test(definition.name) ? slotsOf(receiver) : undefined;
      const kept = members && members.size <= MAX_SETTINGS ? [...members.values()].filter(Array.isArray) : [];
      run.library['%givenArguments']?.(given(...args.positional, ...kept), run);
      return run.inEarnest(enter);
    }
    // In `parser.options(table).parse()`, the parser takes the arguments by itself.
    if (receiver && DECLARES_OPTIONS.test(definition.name)) run.library['%givenArguments']?.(args, run);
    if (definition.isModule || definition.isPromising() || args.positional.some(modelOf)) return run.inEarnest(enter);
    // Once the arguments are parsed, what another package does without them is real work, unless it calls back.
    const isForeign = run.parses.length > 0 && !(run.dialect as Modules).isOwn(this.scope.path);
    if (isForeign && !args.positional.some((value) => value instanceof Closure))
      return run.briefly(enter, DETOUR_STEPS.blind);
    if (run.stack.length === 0 && MAY_LEAD_TO_PARSER.test(definition.name)) return enter();
    const kind = args.positional.some(isUnknown) ? 'blind' : run.isCertain ? 'sure' : 'possible';
    const share = Math.max(run.detourStepsLeft * SHARE_OF_CALLER, DETOUR_STEPS.blind);
    let isAbandoned = true;
    const value = run.briefly(
      () => {
        const result = enter();
        isAbandoned = false;
        return result;
      },
      Math.min(DETOUR_STEPS[kind] * (run.dialect.detourScale ?? 1), share) * this.patience,
    );
    if (isAbandoned) this.patience /= 4;
    return value;
  }

  protected override enter(args: Arguments, receiver: Value): Value {
    this.active.push(args.positional);
    try {
      return super.enter(args, receiver);
    } finally {
      this.active.pop();
    }
  }

  protected override isTooDeep({ positional }: Arguments): boolean {
    const depth = this.scope.run.stack.length + 1;
    const mayLoseNames = (): boolean => positional.some((value) => value === ARGV || modelOf(value));
    if (depth > MAX_CALL_DEPTH) return !mayLoseNames() || !isWithin(depth, MAX_CALL_DEPTH, CALLS);
    const [first] = positional;
    // A walk over an unknown tree shows nothing new further down, and each level multiplies the calls.
    const isAlike = (earlier: Value[]) => positional.every((value, at) => !isObject(value) || value === earlier[at]);
    const isLost = (earlier: Value[]) => earlier.length > 0 && earlier[0] === undefined && isAlike(earlier);
    if (positional.length > 0 && first === undefined && this.active.filter(isLost).length > 1) return true;
    if (this.active.length <= MAX_BLIND_RECURSION) return false;
    const isBlind =
      first === undefined ||
      isArgument(first) ||
      first === HOLE ||
      modelOf(first) ||
      listOf(first).some((item) => item === ARGV || item === undefined || isArgument(item));
    const isRepeated = (earlier: Value[]) => earlier.every((value, at) => value === positional[at]);
    return Boolean(isBlind) || this.active.filter(isRepeated).length > MAX_BLIND_RECURSION;
  }

  protected override openScope({ positional }: Arguments): Scope {
    const scope = this.scope.inner();
    if (this.definition.receiver === 'this') scope.variables.set('arguments', positional);
    if (this.definition.isGenerator) scope.yielded = [];
    return scope;
  }
}

function isUnknown(value: Value): boolean {
  return value === undefined || value === HOLE || isArgument(value) || (value instanceof Map && value.has(HOLE));
}

export function holdsArguments(value: Value): boolean {
  if (!(value instanceof Map) || value.size > MAX_SETTINGS) return value === ARGV;
  for (const each of value.values()) if (each === ARGV) return true;
  return false;
}

export function callWith(callee: Value, receiver: Value, args: Arguments, run: Run): Value {
  if (!(callee instanceof Thing)) return void escapeAll(args, run);
  for (const value of args.positional) chargeSearch(value, run);
  const recognized = offerToLibraries(callee, args, run);
  if (recognized !== undefined) return recognized;
  const choice = args.positional.find((value) => value instanceof Dispatch);
  const isStarter = choice && (callee instanceof Closure || callee instanceof BoundMethod);
  if (isStarter && args.positional.some(holdsArguments) && choice.spreadOver(callee, receiver, args)) return undefined;
  if (callee instanceof Closure) return callee.call(args, receiver);
  const result = callee.call(args);
  if (modelOf(result)) run.noteParserUse();
  return result;
}

/** `new` */
export function construct(callee: Value, args: Arguments, run: Run): Value {
  if (!(callee instanceof Closure)) return callWith(callee, undefined, args, run);
  const object = setPrototype(new Map<string, Value>(), getProperty(callee, 'prototype', run));
  const result = callWith(callee, object, args, run);
  if (result === undefined) object.set(HOLE, undefined);
  return isObject(result) ? result : object;
}

/** A table that is handed to another package may be one of options, for a parser that has no model. */
function offerToLibraries(callee: Thing, args: Arguments, run: Run): Value {
  const path = callee instanceof Closure || callee instanceof ClassValue ? callee.scope.path : '';
  if (path === '' || path === run.callerPath) return undefined;
  if (!args.positional.some((value) => value instanceof Map || Array.isArray(value))) return undefined;
  const owner = packageOf(path);
  if (!owner || owner === packageOf(run.callerPath)) return undefined;
  const name = callee.get('__name__');
  return run.unmodelled(name ? `${owner}.${name}` : owner, args);
}

function packageOf(path: string): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];
}
