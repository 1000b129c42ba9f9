import { HOLE } from '../text.js';
import { assign, evaluate } from './expressions.js';
import { escapeAll, modelOf } from './externals.js';
import type { Scope } from './scope.js';
import { execute } from './statements.js';
import type { Definition } from './syntax.js';
import { type Arguments, Thing, type Value } from './values.js';

/** Deep enough to reach a parser through a framework, and well within our own stack. */
const MAX_CALL_DEPTH = 48;
/** Enough for a function that calls itself to add nested subcommands. */
const MAX_RECURSION = 3;
const MAY_LEAD_TO_PARSER = /^$|pars|arg|opt|cli|main|command|run|app|start|init|wrapper/i;

/** A function of the program. */
export class Closure extends Thing {
  readonly attributes = new Map<string, Value>();

  constructor(
    readonly definition: Definition,
    readonly scope: Scope,
  ) {
    super();
  }

  override get(name: string): Value {
    if (this.attributes.has(name)) return this.attributes.get(name);
    const { doc } = this.definition;
    if (name === '__doc__') return doc ? evaluate(doc, this.scope) : null;
    return name === '__name__' ? this.definition.name : undefined;
  }

  override set(name: string, value: Value): void {
    this.attributes.set(name, value);
  }

  override call(args: Arguments, receiver?: Value): Value {
    const { run, path } = this.scope;
    const isPromising =
      run.dialect.isPromising?.(this, args) ??
      (run.parserFiles.has(path) || MAY_LEAD_TO_PARSER.test(this.definition.name) || args.positional.some(modelOf));
    return isPromising || run.stack.length === 0
      ? this.enter(args, receiver)
      : run.briefly(() => this.enter(args, receiver));
  }

  protected isTooDeep(_args: Arguments): boolean {
    const { stack } = this.scope.run;
    return stack.length >= MAX_CALL_DEPTH || stack.filter((each) => each === this).length >= MAX_RECURSION;
  }

  /** The scope of one call, before its parameters are bound. */
  protected openScope(_args: Arguments): Scope {
    return this.scope.inner();
  }

  protected enter(args: Arguments, receiver: Value): Value {
    const { run } = this.scope;
    if (this.isTooDeep(args)) {
      escapeAll(args);
      return undefined;
    }
    const scope = this.openScope(args);
    const takesFirst = receiver !== undefined && this.definition.receiver === 'first';
    const positional = takesFirst ? [receiver, ...args.positional] : args.positional;
    if (this.definition.receiver === 'this') scope.variables.set('this', receiver);
    if (this.definition.receiver === 'first') scope.variables.set('this', positional[0]);
    run.stack.push(this);
    try {
      this.bindParameters({ positional, named: new Map(args.named) }, scope);
      if (execute(this.definition.body, scope) === undefined) scope.results.push(null);
    } finally {
      run.stack.pop();
    }
    if (scope.yielded) return scope.yielded;
    return scope.results.length > 0 ? scope.results.reduce((first, second) => run.either(first, second)) : undefined;
  }

  private bindParameters({ positional, named }: Arguments, scope: Scope): void {
    const { pythonic } = scope.run.dialect;
    let next = 0;
    for (const { target, fallback, rest } of this.definition.parameters()) {
      const name = target.kind === 'name' ? target.name : '';
      let value: Value;
      if (rest === 'record') value = named;
      else if (rest === 'list') value = positional.slice(next);
      else if (named.has(name)) value = named.get(name);
      else if (next < positional.length && (pythonic || positional[next] !== null)) value = positional[next];
      else if (fallback) value = evaluate(fallback, scope);
      else value = pythonic || named.has(HOLE) ? undefined : null;
      next = rest ? positional.length : next + 1;
      if (!rest) named.delete(name);
      assign(target, value, scope, true);
    }
  }
}

/** A function together with the object that it was taken from. */
export class BoundMethod extends Thing {
  constructor(
    readonly closure: Closure,
    private readonly receiver: Value,
  ) {
    super();
  }

  override get(name: string): Value {
    return this.closure.get(name);
  }

  override call(args: Arguments): Value {
    return this.closure.call(args, this.receiver);
  }
}
