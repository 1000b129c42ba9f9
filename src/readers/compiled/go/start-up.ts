import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import { noteGap } from '../../../gaps/notice.js';
import type { Module } from '../../../native/program/module.js';
import type { Account } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import { CallGraph } from './call-graph.js';
import { Census, type Count, type Declaration } from './census.js';
import { Efforts, LEADING, TRUSTED } from './efforts.js';
import type { FunctionTable, GoFunction } from './function-table.js';
import type { Types } from './go-type.js';
import { fillsOneMap, Initializers, isInitializer } from './initializers.js';
import { FlagSets, type Parse } from './libraries/flag-sets.js';
import { Libraries } from './libraries/libraries.js';
import type { Linked } from './libraries/library.js';
import { type Leads, Pieces } from './pieces.js';
import { isStandard, Reach } from './reach.js';
import { Runtime } from './runtime/runtime.js';
import { type Code, exits } from './trace/code.js';
import type { Activation, Effort, Guide, Model } from './trace/guide.js';
import { TracedMemory } from './trace/traced-memory.js';
import { Tracer } from './trace/tracer.js';
import type { Word } from './trace/word.js';
import { Values } from './values.js';
import { Words } from './words.js';

/** Bounds the time until a program's options are declared. */
export const MAX_STEPS = 20_000_000;
/** For a second reading, which follows far more of the code that feeds the declarations. */
const MAX_SECOND_STEPS = 80_000_000;

/** How many calls are searched for one that reads `os.Args`. Much that lies deeper only wants the program's name. */
const ARGUMENT_DEPTH = 4;
/** How many failures a trace goes on from. An exit can be the only way out of a loop. */
const [MAX_EXITS, MAX_EXITS_BEFORE_PARSING] = [12, 1000];
/** Where a small struct may hold what it wraps. */
const WRAPPER_OFFSETS = [0, 8, 16, 24];

/** Traces what a Go program does before it parses its arguments: the packages' initializers, then `main`. */
export class StartUp implements Guide, Linked {
  readonly tracer: Tracer;
  readonly module: Module;
  readonly table: FunctionTable;
  readonly pieces: Pieces;
  readonly values: Values = new Values(this);
  readonly maps: Runtime['maps'];
  readonly words: Words;
  readonly flagSets: FlagSets;
  readonly census: Census;
  readonly initializers: Initializers;
  /** For the initializers and the traces of `main` without a subcommand, together. */
  readonly budget: Budget;
  /** The sets that were parsed before `main`. */
  readonly early: Parse[] = [];
  /** A function that leads to a parser was given up, as it met too many branches whose outcome is not known. */
  private isLost = false;
  /** Set once the arguments have been looked at: from then on the program goes about its real work. */
  isPastParsing = false;
  /** The trace is one of many, each for another subcommand. */
  isInSubcommand = false;
  /** Stands in for `strings.EqualFold`, whose tests of single characters show no constant. */
  compareFolded: Model | undefined;
  private exits = 0;
  private readonly runtime: Runtime;
  readonly libraries: Libraries;
  private readonly efforts: Efforts;
  private readonly main: GoFunction | undefined;
  private readonly reach: Reach;
  private argumentReach: Reach | undefined;

  /** `missed` is given for a second reading: the declarations that the first did not get into the tree. */
  constructor(
    private readonly code: Code,
    readonly types: Types,
    readonly programName: string,
    readonly focus: Focus,
    private readonly missed?: readonly Declaration[],
  ) {
    const { module, table } = code;
    [this.module, this.table] = [module, table];
    this.budget = new Budget(missed ? MAX_SECOND_STEPS : MAX_STEPS, { doing: 'following the code to its parser' });
    const memory = new TracedMemory(module.image, this.code);
    this.tracer = new Tracer(this.code, memory, this);
    this.runtime = new Runtime(this.tracer, this.types);
    this.maps = this.runtime.maps;
    this.words = new Words(memory, programName);
    this.flagSets = new FlagSets(this, this.words);
    this.libraries = new Libraries(this);
    const landmarks = [...this.flagSets.landmarks, ...this.libraries.landmarks];
    const parsers = new Set(landmarks.map(({ packagePath }) => packagePath));
    this.efforts = new Efforts(code, parsers, missed !== undefined);
    this.census = new Census(this.tracer, this.efforts);
    this.main = table.containing('main.main\0').find(({ name }) => name === 'main.main');
    // A `main` that only calls the project's real one is linked right after that.
    const lastImport = this.main && table.at(this.packageStart(this.main) - 1);
    if (lastImport) this.efforts.adoptAsMain(lastImport);
    const goals = new Set(landmarks.map(({ start }) => start));
    const lowest = Math.min(...landmarks.map((member) => this.packageStart(member)));
    this.reach = new Reach(module, table, (at) => goals.has(at) || this.libraries.areBuiltWith(at), lowest);
    this.pieces = new Pieces(this, missed && this.workBackFrom(missed));
    this.initializers = new Initializers(module, table, memory, (each) => this.traceInitializer(each));
  }

  /** Runs the initializers, and `main` if such a library is linked. With no arguments, only declarations lie on the way. */
  readLibraries(): Account[] {
    const { flagSets, tracer, libraries } = this;
    flagSets.onParse = (parse) => this.early.push(parse);
    tracer.within(this.budget, () => this.initialize());
    flagSets.onParse = () => {};
    if (libraries.landmarks.length > 0 && libraries.accounts.length === 0)
      tracer.memory.tentatively(() => this.runMain(this.budget));
    return libraries.accounts;
  }

  noteIfLost(): void {
    if (this.isLost) noteGap({ cause: 'cut-short', text: 'some code that declares options could not be followed' });
  }

  /** For a program whose `main` was not seen to come to its library: the tree that has the program's name. */
  readPieces(): Account[] {
    const { libraries, tracer } = this;
    if (!this.missed || libraries.landmarks.length === 0) return [];
    this.isInSubcommand = false;
    return tracer.memory.tentatively(() => {
      this.runMain(new Budget(MAX_STEPS, SIDE_LOOK));
      return libraries.readNamedTree();
    });
  }

  /** False if no library is linked, or if the tree is not made by declaring calls. */
  get hasDeclarations(): boolean {
    const { chosen, landmarks } = this.libraries;
    return chosen ? chosen.isDeclaredWith !== undefined : landmarks.length + this.flagSets.landmarks.length > 0;
  }

  /** `names` is how many were read. Beside a parser that has given some, the other libraries do not count. */
  count(names: number): Count {
    const { libraries, flagSets } = this;
    const isOfAny = (at: number): boolean => flagSets.declares(at) || (names === 0 && libraries.isDeclaredWith(at));
    return this.census.count(this.ownFunctions(), libraries.chosen?.isDeclaredWith ?? isOfAny, names);
  }

  /** From now on, all that calls these leads to a parser, however far above it is. */
  private workBackFrom(missed: readonly Declaration[]): Leads {
    const { landmarks } = this.libraries;
    const functions = missed.map(({ within }) => within);
    for (const each of functions) this.efforts.adopt(each);
    const { above, heads } = new CallGraph(this.module, this.table, this.ownFunctions(), [...functions, ...landmarks]);
    for (const each of above) this.reach.include(each);
    const adding = missed.filter(({ target }) => landmarks.some(({ start }) => start === target));
    return { heads, adders: new Set(adding.map(({ within }) => within)) };
  }

  private ownFunctions(): GoFunction[] {
    return this.table.containing(...this.efforts.ownPrefixes).filter((each) => this.efforts.isOwn(each));
  }

  private initialize(): void {
    const { all } = this.initializers;
    for (const each of all)
      if (each.packagePath === 'os') this.words.findVariable(this.module, each, this.initializers);
    // Those that the program's authors wrote may fill in a table through a pointer, which no use of a variable shows.
    for (const each of all) if (this.leads(each)) this.efforts.adopt(each);
    const isOwn = (each: GoFunction): boolean => each.localName.startsWith('init.') && this.efforts.isOwn(each);
    for (const each of all) if (this.leads(each) || isOwn(each)) this.initializers.run(each);
  }

  /** It has really run long before, so the functions that it interrupts do not pay for it. */
  private traceInitializer(initializer: GoFunction): void {
    const { tracer, code } = this;
    const before = code.steps;
    tracer.call(initializer.start, [], this.leads(initializer) ? LEADING : this.efforts.forInitializer(initializer));
    for (let each = tracer.activation; each && !isInitializer(each.callee); each = each.caller)
      each.limit += code.steps - before;
  }

  runMain(budget: Budget): void {
    this.isPastParsing = false;
    this.exits = 0;
    this.tracer.within(budget, () => this.tracer.call(this.main?.start, [], LEADING));
  }

  /** From now on, code that reads `os.Args` is followed too. False if `main` leads to none. */
  followArguments(): boolean {
    this.argumentReach = new Reach(this.module, this.table, (at) => at === this.words.variable, 0);
    return this.main !== undefined && this.argumentReach.leads(this.main, ARGUMENT_DEPTH);
  }

  modelOf(callee: GoFunction): Model | undefined {
    if (callee.name === 'os.runtime_args') return () => this.words.slice;
    if (callee.name === 'runtime.newobject') return (args) => this.newObject(args[0]);
    if (exits(callee)) return ([status]) => this.exit(callee, status);
    if (callee.name === 'strings.EqualFold') return (args) => this.compareFolded?.(args, callee) ?? 'trace';
    // With this library a program starts itself again, and only the child does the work.
    if (callee.name.endsWith('/panicwrap.Wrapped')) return () => [1];
    return this.libraries.modelOf(callee) ?? this.flagSets.modelOf(callee) ?? this.runtime.modelOf(callee);
  }

  leads(callee: GoFunction): boolean {
    return this.reach.leads(callee);
  }

  effortFor(callee: GoFunction, caller: Activation | undefined): Effort | undefined {
    if (fillsOneMap(callee)) return undefined;
    if (isStandard(callee) || caller?.effort.isHandedDown) return this.efforts.for(callee, caller, false);
    if (this.leads(callee)) {
      this.efforts.adopt(callee);
      this.promote(caller);
      this.pieces.noteCall(callee);
      return LEADING;
    }
    const args = this.tracer.words.slice(0, callee.argumentBytes / 8);
    const isHandedMore = args.some(
      (each) => this.isLeadingClosure(each) || this.words.isHeldBy(each) || this.isUnderConstruction(each),
    );
    if (isHandedMore || this.argumentReach?.leads(callee, ARGUMENT_DEPTH)) return TRUSTED;
    return this.efforts.for(callee, caller, this.isPastParsing && this.isInSubcommand);
  }

  onReturn(activation: Activation, steps: number): void {
    if (!this.pieces.isEvaluating)
      this.isLost ||= activation.isLeading && (activation.guessesLeft < 0 || this.code.steps > activation.limit);
    this.efforts.onReturn(activation, steps);
  }

  onSkip(callee: GoFunction | undefined): void {
    if (callee || this.pieces.isEvaluating) return;
    const { words } = this.tracer;
    this.flagSets.noteUnknownCall(words);
    this.pieces.noteUnknownCall(words);
  }

  private newObject(type: Word): Word[] {
    if (typeof type !== 'number') return [];
    const address = this.tracer.memory.allocate(this.types.at(type).size);
    this.flagSets.noteNew(type, address);
    if (this.libraries.commandTypes.has(type)) {
      this.pieces.note(this.types.at(type), address);
      this.census.noteMade(address);
    }
    return [address];
  }

  /** A failure may come of a wrong guess, or of a file that seems to be missing. The compiler has left the way on open. */
  private exit({ name }: GoFunction, status: Word): Word[] {
    const isSuccess = this.isPastParsing && name === 'os.Exit' && status === 0;
    if (isSuccess || ++this.exits > (this.isPastParsing ? MAX_EXITS : MAX_EXITS_BEFORE_PARSING)) this.tracer.stop();
    return [];
  }

  /** Functions that have come to a parser through an interface, a pointer or reflection lead to it after all. */
  private promote(innermost: Activation | undefined): void {
    for (let each = innermost; each && !each.isLeading; each = each.caller) {
      Object.assign(each, { isLeading: true, limit: LEADING.steps, guessesLeft: LEADING.guesses });
      if (!isStandard(each.callee)) this.reach.include(each.callee);
    }
  }

  /** A command or a set of flags, or a small struct that wraps one. Code that is handed this may add to it. */
  private isUnderConstruction(word: Word): boolean {
    if (this.isPastParsing || typeof word !== 'number') return false;
    const isOne = (each: Word): boolean => this.pieces.has(each) || this.flagSets.isSet(each);
    return isOne(word) || WRAPPER_OFFSETS.some((offset) => isOne(this.tracer.memory.peek(word + offset)));
  }

  private isLeadingClosure(word: Word): boolean {
    const entry = this.tracer.memory.peek(word);
    const code = typeof entry === 'number' ? this.table.at(entry) : undefined;
    return code !== undefined && code.start === entry && this.leads(code);
  }

  private packageStart(member: GoFunction): number {
    let first = member;
    for (;;) {
      const before = this.table.at(first.start - 1);
      // In a damaged table, the addresses need not ascend.
      if (before?.packagePath !== member.packagePath || before.start >= first.start) return first.start;
      first = before;
    }
  }
}
