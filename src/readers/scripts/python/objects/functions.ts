import { Closure } from '../../evaluate/closure.js';
import { modelOf } from '../../evaluate/externals.js';
import type { Definition, Parameter } from '../../evaluate/syntax.js';
import { type Arguments, Native, Thing, type Value } from '../../evaluate/values.js';
import { runOf } from './python-run.js';

const MAY_LEAD_TO_PARSER = /pars|arg|opt|cli|main|command|run|app|start|init|wrapper|plugin|dispatch/i;
/** A function that has used up a detour's budget this often is not tried again. */
const MAX_FAILED_DETOURS = 2;

export interface PythonParameter extends Parameter {
  /** It stands before a `/`. */
  isPositionalOnly?: boolean;
}

export interface PythonDefinition extends Definition {
  /** Whether its text has a word such as `parser` or `plugin`. A lambda has none. */
  speaksOfParsing?: () => boolean;
}

const failedDetours = new WeakMap<Definition, number>();
/** The objects that keep a parser in an attribute, and those that keep such an object in turn. */
const parserHolders = new WeakMap<Thing, 'itself' | 'through another'>();

export function holdsParser(value: Value): boolean {
  return value instanceof Thing && (parserHolders.has(value) || modelOf(value) !== undefined);
}

function holdsParserItself(value: Value): boolean {
  return value instanceof Thing && (parserHolders.get(value) === 'itself' || modelOf(value) !== undefined);
}

export function noteAttribute(holder: Thing, value: Value): void {
  if (modelOf(value)) parserHolders.set(holder, 'itself');
  else if (holdsParser(value) && !parserHolders.has(holder)) parserHolders.set(holder, 'through another');
}

/** A `def` or `lambda`. */
export class PythonFunction extends Closure {
  override get(name: string): Value {
    if (name === '__module__') return this.scope.lookup('__name__');
    return super.get(name === '__qualname__' ? '__name__' : name);
  }

  override call(args: Arguments, receiver?: Value): Value {
    const run = runOf(this.scope);
    const enter = (): Value => {
      run.receivers.push(receiver);
      try {
        return this.enter(args, receiver);
      } finally {
        run.receivers.pop();
      }
    };
    const prospect = this.prospectWith([...args.positional, ...args.named.values()], receiver);
    if (this.definition.name === 'parse_args' && modelOf(receiver)) return this.parseFinally(enter);
    if (prospect === 'good') return run.inEarnest(enter);
    if (prospect === 'fair' || run.stack.length === 0) return enter();
    const { definition } = this;
    const failures = failedDetours.get(definition) ?? 0;
    if (failures >= MAX_FAILED_DETOURS) return undefined;
    const outcome = run.briefly(() => [enter()]);
    if (Array.isArray(outcome)) return outcome[0];
    failedDetours.set(definition, failures + 1);
    return undefined;
  }

  /** A parser's own `parse_args` is the last parse, even if it calls `parse_known_args` and sees to the rest itself. */
  private parseFinally(enter: () => Value): Value {
    const { run } = this.scope;
    const before = run.parses.length;
    const result = run.inEarnest(enter);
    const last = run.parses.slice(before).at(-1);
    if (!last || last.final) return result;
    last.draft.whole = false;
    return run.parsed(last.draft);
  }

  /**
   * How likely a call is to lead to the parser. A good one ends a detour, a fair one is none, and a poor one starts one.
   * Once the program has parsed it is about to do its real work, and a name alone no longer counts.
   */
  private prospectWith(values: Value[], receiver: Value): 'good' | 'fair' | 'poor' {
    const run = runOf(this.scope);
    const { name, speaksOfParsing } = this.definition as PythonDefinition;
    if (values.some((value) => modelOf(value) || run.isFromCommandLine(value))) return 'good';
    if (!speaksOfParsing) return 'fair';
    const isNamed = MAY_LEAD_TO_PARSER.test(name);
    const objects = [receiver, ...values];
    const isInParserFile = run.parserFiles.has(this.scope.path);
    const isNear = isInParserFile || objects.some(holdsParser);
    const hasParsed = run.parses.length > 0;
    if ((isNamed || isNear) && speaksOfParsing()) return hasParsed && !isNear ? 'fair' : 'good';
    return !hasParsed && (isNamed || isInParserFile || objects.some(holdsParserItself)) ? 'fair' : 'poor';
  }
}

/** What `@property`, `@classmethod` and their like make of a function. */
export class Descriptor extends Thing {
  constructor(
    readonly role: 'staticmethod' | 'classmethod' | 'property' | 'cached_property',
    readonly wrapped: Value,
  ) {
    super();
  }

  override get(name: string): Value {
    return name === '__func__' || name === 'fget' ? this.wrapped : undefined;
  }

  override call(args: Arguments): Value {
    return this.wrapped instanceof Thing ? this.wrapped.call(args) : undefined;
  }
}

/** A method that is written here, for a class of the program. Its first argument is the object. */
export function asMethod(work: Thing): Descriptor {
  return new Descriptor('property', new Native((self) => new PartialCall(work, self)));
}

/** A `functools.partial`, or a function that was taken from an object. */
export class PartialCall extends Thing {
  constructor(
    readonly callee: Value,
    private readonly bound: Arguments,
  ) {
    super();
  }

  override get(name: string): Value {
    if (name === 'func') return this.callee;
    return name === 'args' ? this.bound.positional : name === 'keywords' ? this.bound.named : undefined;
  }

  override call({ positional, named }: Arguments): Value {
    if (!(this.callee instanceof Thing)) return undefined;
    return this.callee.call({
      positional: [...this.bound.positional, ...positional],
      named: new Map([...this.bound.named, ...named]),
    });
  }
}
