import type { Draft } from '../draft.js';
import { type Dialect, Run } from '../evaluate/run.js';
import { isObject, type Value } from '../evaluate/values.js';
import { ByHand } from './by-hand.js';
import { Argument, Argv, argvIn } from './command-line.js';
import { Classes } from './core/classes.js';
import { toList } from './core/lists.js';
import { Jump } from './language/frame.js';
import { type Block, Hash, type Holder, RubyModule, RubyObject, Sym } from './language/objects.js';
import { Loader } from './loading/loader.js';
import type { Sources } from './loading/sources.js';

/** How much further a program is followed once it has parsed, to see what it makes of its first operand. */
const STEPS_AFTER_PARSE = { anywhere: 2500, upToOperand: 20_000 };

/** For putting together the parsers that classes describe, even if the budget is spent. */
const STEPS_TO_DESCRIBE = 10_000;

/** Ruby has no imports that are values, so names are looked up by `language/constants.ts` and not through these. */
const NO_IMPORTS: Dialect = {
  pythonic: false,
  builtin: () => undefined,
  importModule: () => undefined,
  follow: () => undefined,
};

/** Thrown when nothing more is to be learnt. */
class Done {}

export interface Parse {
  draft: Draft;
  /** False if the words that it was given could not be traced to ARGV. */
  isOfArgv: boolean;
  /** The first of those words, if it is known. */
  firstWord?: string;
  /** Whether it leaves all that follows the first operand unread. */
  endsAtOperand?: boolean;
}

/** One evaluation of a Ruby program, on a command line that starts with the given words and may go on in any way. */
export class RubyRun extends Run {
  readonly classes: Classes = new Classes(this);
  readonly loader: Loader;
  readonly byHand: ByHand = new ByHand(this);
  readonly argv: Argv;
  readonly main: RubyObject;
  readonly globals: Holder = { variables: new Map(), born: 0 };
  readonly parsings: Parse[] = [];
  /** Parsers that a class describes. They count as `built` if the program is not seen to start one. */
  readonly described: (() => Draft)[] = [];
  /** The options that the program has put on its own command line. */
  readonly ownOptions = new Set<string>();
  readonly atExit: Block[] = [];
  /** The methods and blocks that are under way. */
  readonly active: object[] = [];
  /** The groups of the last match of a regular expression. */
  lastMatch: Value;
  /** Ticks at the start of each uncertain branch. */
  clock = 0;

  private branchStart = 0;
  private stepsAfterParse = Number.POSITIVE_INFINITY;
  private readonly mayBeNil = new WeakSet<object>();

  constructor(
    readonly sources: Sources,
    readonly words: readonly string[],
    maxSteps: number,
  ) {
    super({ ...NO_IMPORTS, maxSteps }, {});
    this.loader = new Loader(this);
    this.argv = new Argv(this, [...words]);
    this.main = new RubyObject(this.classes.object, 0);
  }

  /** Evaluates the script, and what it has left for its end. */
  start(): void {
    try {
      this.attempt(() => {
        this.loader.loadProgram(this.sources.script);
        for (const block of this.atExit) if (this.parsings.length === 0) block.invoke([]);
        this.loader.loadUntil(() => this.parsings.length > 0 || this.byHand.hasFound);
      });
      if (this.parsings.length > 0 || this.byHand.hasFound) return;
      this.attempt(() => this.built.push(...this.described.map((describe) => describe())), STEPS_TO_DESCRIBE);
    } catch (thrown) {
      if (!(thrown instanceof Done)) throw thrown;
    }
  }

  override spend(steps: number): void {
    this.stepsAfterParse -= steps;
    if (this.stepsAfterParse < 0) throw new Done();
    super.spend(steps);
  }

  /** A parser that is being built after one has parsed may be the fuller one. */
  noteUseOf(draft: Draft): void {
    const isNew = this.parsings.at(-1)?.draft !== draft;
    if (isNew) this.stepsAfterParse = Math.max(this.stepsAfterParse, STEPS_AFTER_PARSE.anywhere);
    this.noteParserUse();
  }

  /** Whether the code that is running may be on the way to the parser, so that a costly search is worth its while. */
  get isOnTrack(): boolean {
    return this.detourStepsLeft === Number.POSITIVE_INFINITY && this.stepsAfterParse > STEPS_AFTER_PARSE.anywhere;
  }

  /** Notes that a parser is given words, and returns the operands that it leaves. */
  parseWith(
    draft: Draft,
    words: Value,
    reach: keyof typeof STEPS_AFTER_PARSE = 'anywhere',
    endsAtOperand = false,
  ): Argv | undefined {
    const argv = argvIn(this, words);
    // What follows `--help` or `-C dir` is not how the line is usually parsed.
    if (this.byHand.isHandlingOption) return argv;
    this.spend(draft.options.length / 64);
    const mayBeArgv = toList(words).every((word) => word === undefined) && toList(words).length > 0;
    if (argv || mayBeArgv)
      this.parsings.push({ draft, isOfArgv: argv !== undefined, firstWord: argv?.known[0], endsAtOperand });
    // While a subcommand's name is still on the line, its own parser is yet to come.
    if (argv?.known.length === 0 && draft.size > 0) this.stepsAfterParse = STEPS_AFTER_PARSE[reach];
    if (!argv) this.stepsAfterParse = Math.max(this.stepsAfterParse, STEPS_AFTER_PARSE.upToOperand);
    return argv;
  }

  /** Notes the start of a library that also finds the subcommand, after which there is nothing to learn. */
  dispatchWith(draft: Draft): undefined {
    if (this.byHand.isHandlingOption) return void this.built.push(draft);
    this.parsings.push({ draft, isOfArgv: true });
    if (draft.size > 0) throw new Done();
  }

  /** Runs a branch that may be skipped. A jump out of it is returned, not made. */
  maybe(branch: () => Value): Value | Jump {
    let outcome: Value | Jump;
    this.since(++this.clock, () =>
      this.perhaps(() => {
        try {
          outcome = branch();
        } catch (thrown) {
          if (!(thrown instanceof Jump)) throw thrown;
          outcome = thrown;
        }
      }),
    );
    return outcome;
  }

  /** The value of such a branch, if it has one. */
  maybeValue(branch: () => Value): Value {
    const outcome = this.maybe(branch);
    return outcome instanceof Jump ? undefined : outcome;
  }

  override regardless<T>(work: () => T): T {
    return this.since(0, () => super.regardless(work));
  }

  /** Sets a variable. That is uncertain in an uncertain branch, unless the branch has made the holder too. */
  store({ variables, born }: Holder, name: string, value: Value): Value {
    if (born >= this.branchStart) variables.set(name, value);
    else {
      if (!variables.has(name)) variables.set(name, null);
      this.write(variables, name, value);
    }
    return value;
  }

  hash(pairs: Iterable<readonly [Value, Value]> = []): Hash {
    const hash = new Hash(this.clock);
    for (const [key, value] of pairs) hash.variables.set(hash.slotFor(key), value);
    this.spend(hash.variables.size / 4);
    return hash;
  }

  /** Only `nil` and `false` are false. Undefined when only the running program can tell. */
  truthOf(value: Value): boolean | undefined {
    if (value === undefined || value instanceof Argument) return undefined;
    if (isObject(value)) return this.mayBeNil.has(value) ? undefined : true;
    return value !== null && value !== false;
  }

  /** Of two values, keeps the one that says more about the command line. */
  override either(first: Value, second: Value): Value {
    if (first === second) return first;
    if (first instanceof Sym && second instanceof Sym && first.name === second.name) return first;
    const [one, other] = [first, second].map((value) => (value instanceof Sym ? undefined : value));
    const [kept, dropped] = worth(one) > worth(other) ? [one, other] : [other, one];
    // A parser that may have been built already is taken to be there, so that it is not built again without its options.
    const isParser = kept instanceof RubyObject && kept.draft !== undefined;
    if (kept instanceof RubyModule || kept instanceof Argv || isParser) return kept;
    if (isObject(kept) && !this.truthOf(dropped)) this.mayBeNil.add(kept);
    return super.either(dropped, kept);
  }

  /** Marks a list whose items may not all be in it. */
  doubt(list: Value[]): Value[] {
    super.either(undefined, list);
    return list;
  }

  oneOf(values: Value[]): Value {
    return values.length > 0 ? values.reduce((first, second) => this.either(first, second)) : undefined;
  }

  private since<T>(start: number, work: () => T): T {
    const { branchStart } = this;
    this.branchStart = start;
    try {
      return work();
    } finally {
      this.branchStart = branchStart;
    }
  }
}

function worth(value: Value): number {
  if (value instanceof Argv || value instanceof Argument) return Number.POSITIVE_INFINITY;
  if (Array.isArray(value)) return 1 + value.length;
  return value instanceof Hash ? 1 + value.variables.size : Number(isObject(value));
}
