import { isCommandWord } from '../../../../spec/text.js';
import { escapeAll, modelOf } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import { type Arguments, given, invoke, isObject, Native, Thing, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { kebabCase } from '../parsers/conventions.js';
import { descriptionOfRow, isHidden } from '../parsers/rows.js';
import { followCommand, stepsPerCommand } from './branches.js';
import { callWith, holdsArguments } from './calls.js';
import { Namespace } from './namespaces.js';
import { getProperty } from './properties.js';

/** What the method is called that starts a subcommand, or loads its code. */
const STARTS_COMMAND = /^(?:run|exec|execute|handler?|action|main|default|load|loader|factory|import|fn|\w*Command)$/;

/** The tables whose subcommands are being followed in each run, so that `help` does not go through its own again. */
const underWay = new WeakMap<Run, Set<string>>();

/** What one word selects. `owner` is the object that `value` was taken from. */
type Selection = (name: string) => { value: Value; owner?: Value };

type Step = (value: Value, owner: Value) => Value;

/** What `commands[argument]` gives: any of the table's values. Starting it shows that the keys are subcommands. */
export class Dispatch extends Thing {
  private constructor(
    private readonly names: string[],
    private readonly select: Selection,
    private readonly run: Run,
    /** Whether a call starts the subcommand, whatever it is given. */
    private readonly starts: boolean,
  ) {
    super();
  }

  static among(keys: Value[], commandNamed: (name: string) => Value, run: Run): Value {
    const words = new Set(keys.filter(isKnownText).filter(isCommandWord));
    // Beside `dry-run`, the key `dryRun` is only what the program's code calls it.
    const names = [...words].filter((word) => kebabCase(word) === word || !words.has(kebabCase(word)));
    return Dispatch.of(names, (name) => ({ value: commandNamed(name) }), run, true);
  }

  /** It is marked as doubted, so that a test of it has no known outcome. */
  private static of(names: string[], select: Selection, run: Run, starts: boolean): Value {
    return names.length === 0 ? undefined : run.either(undefined, new Dispatch(names, select, run, starts));
  }

  map(change: (value: Value) => Value): Value {
    return Dispatch.of(this.names, (name) => ({ value: change(this.select(name).value) }), this.run, this.starts);
  }

  override get(member: string): Value {
    const select: Selection = (name) => {
      const owner = this.select(name).value;
      return { owner, value: getProperty(owner, member, this.run) };
    };
    return Dispatch.of(this.names, select, this.run, STARTS_COMMAND.test(member));
  }

  override call(args: Arguments): Value {
    const { run } = this;
    if (!this.starts && !args.positional.some(holdsArguments)) return this.declare(args);
    // Each would add its options to the one parser, as if they were the program's.
    const safe = given(...args.positional.map((value) => (modelOf(value) ? undefined : value)));
    return this.forEach(this.starts, (value, owner) => {
      if (value === null || value instanceof Map || value instanceof Namespace) return NO_COMMAND;
      return typeof value === 'string' ? value : callWith(value, owner, safe, run);
    });
  }

  /** Makes a call such as `start(commands[word], argv)` once for each word. False if that finds no parser. */
  spreadOver(callee: Thing, receiver: Value, { positional }: Arguments): boolean {
    const { run } = this;
    this.forEach(false, (value) => {
      const own = positional.map((each) => (each === this ? value : modelOf(each) ? undefined : each));
      if (isObject(value)) callWith(callee, receiver, given(...own), run);
      return undefined;
    });
    return this.names.some((name) => run.compared.branches.get(name)?.draft.size);
  }

  /** Gives the choice among the results, since a step may only have loaded the code that a later one starts. */
  private forEach(choosesCode: boolean, step: Step): Value {
    const { run } = this;
    const [tables, table] = [underWay.get(run) ?? new Set<string>(), this.names.join()];
    if (tables.has(table)) return undefined;
    underWay.set(run, tables.add(table));
    const results = new Map<string, Value>();
    try {
      for (const name of this.names) results.set(name, this.follow(name, choosesCode, step));
    } finally {
      tables.delete(table);
    }
    const { branches } = run.compared;
    for (const [name, result] of results) {
      // In `{ install() {}, i: 'install' }`, a word that leads to another is its alias.
      const full = typeof result === 'string' && typeof results.get(result) !== 'string' && branches.get(result);
      if (full && !full.draft.aliases.includes(name)) full.draft.aliases.push(name);
      if (full || (result === NO_COMMAND && branches.get(name)?.draft.size === 0)) branches.delete(name);
    }
    const loaded = this.names.filter((name) => isObject(results.get(name)) && results.get(name) !== NO_COMMAND);
    return Dispatch.of(loaded, (name) => ({ value: results.get(name) }), run, true);
  }

  private follow(name: string, choosesCode: boolean, step: Step): Value {
    const { run } = this;
    const earlier = run.compared.branches.get(name);
    if (earlier?.choosesCode && earlier.draft.size > 0) return undefined;
    let declaration: Value;
    const result = followCommand(name, choosesCode, run, () => {
      const { owner, value } = this.select(name);
      declaration = owner ?? value;
      const { length } = run.built;
      const outcome = step(value, owner);
      if (!choosesCode || run.built.length > length || run.parses.length > 0) return outcome;
      // Shared code parses the options of a command that only lists them.
      const describe = getProperty(outcome, 'getMetadata', run);
      if (describe) declaration = callWith(describe, outcome, given(), run);
      run.library['%selectedCommand']?.(given(declaration), run);
      return outcome;
    });
    const draft = run.compared.branches.get(name)?.draft;
    if (draft && declaration instanceof Map) {
      draft.description ??= descriptionOfRow(declaration);
      draft.hidden ||= isHidden(declaration);
    }
    return result;
  }

  /** In `commands[word].addOptions(parser)`, what each adds is its own, so each is given a subcommand's parser. */
  private declare(args: Arguments): undefined {
    const { run } = this;
    const [parser] = args.positional;
    const branch = modelOf(parser)?.get('%subcommand');
    if (!(branch instanceof Native)) return void escapeAll(args);
    for (const name of this.names) {
      const own = invoke(branch, name);
      if (own === parser || !modelOf(own)) return void escapeAll(args);
      run.aside(stepsPerCommand(), () => {
        const { value, owner } = this.select(name);
        return callWith(value, owner, given(own), run);
      });
    }
  }
}

/** What a word selects that cannot be started, such as a file of helpers in the directory of commands. */
const NO_COMMAND: Value = [];
