import { isBuiltin } from 'node:module';
import { dirname, extname, normalize } from 'node:path';
import { Budget, type Task } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Host } from '../../../host/host.js';
import { isCourtesyWord } from '../../../spec/text.js';
import { External } from '../evaluate/externals.js';
import { parseJson } from '../evaluate/json.js';
import { type Dialect, type Library, Run } from '../evaluate/run.js';
import { Scope } from '../evaluate/scope.js';
import { execute } from '../evaluate/statements.js';
import type { Body } from '../evaluate/syntax.js';
import { ARGUMENT, type Deferred, type Dictionary, entry, Native, type Thing, type Value } from '../evaluate/values.js';
import type { ScriptSource } from '../model.js';
import { HOLE, isKnownText } from '../text.js';
import { asJavaScript } from '../typescript.js';
import { readOwnText } from '../users-files.js';
import { GLOBALS } from './builtins/globals.js';
import { LODASH } from './builtins/lodash.js';
import { systemLibrary } from './builtins/system.js';
import { Checks } from './checks.js';
import { commandFiles } from './command-files.js';
import { Comparisons } from './comparisons.js';
import { optionLinesIn } from './help-sources.js';
import { type Loading, type Package, packageName, Resolver } from './resolve.js';
import { asRequired, Namespace } from './runtime/namespaces.js';
import { unlistedOf } from './runtime/objects.js';
import { getProperty } from './runtime/properties.js';
import { lowerProgram } from './syntax/lower-statements.js';
import { SourceFile } from './syntax/parse.js';

/** A million steps take about a second. */
const MAX_STEPS = { quick: 2_000_000, thorough: 8_000_000 };

/** Each module is a file to read now, and to check whenever the cached result is used. */
const MAX_MODULES = { quick: 600, thorough: 3000 };
const LOADING: Task = { doing: 'loading its code', unit: 'modules' };
/** Finding and opening a file takes about as long as this many steps. */
const STEPS_PER_MODULE = 800;

/** Another package's file that is this long is a compiler or the like, unless the program does little but load it. */
const MAX_DEPENDENCY_LENGTH = 400_000;
const MAX_STARTER_LENGTH = 2000;

/** Deno and Bun name a package with its registry and version, as in `npm:commander@12`. */
const REGISTRY_SPECIFIER = /^(?:npm|jsr):(@?[^@]+)(?:@[^/]*)?/;

/** Several times the longest help. */
const MAX_PRINTED_LENGTH = 500_000;

/** Finds and loads the files of one program, and of the packages that it uses. */
export class Modules implements Dialect {
  readonly pythonic = false;
  readonly maxSteps = byEffort(MAX_STEPS.quick, MAX_STEPS.thorough);
  /** What a detour has left each time that it uses a parser. */
  readonly detourSteps = 200_000;
  readonly stepsAfterParse = { partial: byEffort(300_000, 400_000), final: 200_000 };
  readonly run: Run;
  readonly resolver: Resolver;
  readonly checks: Checks;
  /** The files that were loaded or read. */
  readonly sources: ScriptSource[] = [];
  /** The files that only a subcommand has loaded. The help in them is not the program's. */
  readonly ofBranches = new Set<string>();
  /** The calls at the top of a module that were put off until their value is used. */
  readonly putOff: { deferred: Deferred; path: string }[] = [];
  /** Functions of the program that only unknown code, an event or a failure would call. */
  readonly callbacks = new Set<Thing>();
  /** What the program may print, as it has put it together. */
  readonly printed: string[] = [];
  /** The same for each subcommand from a table. */
  readonly printedBy = new Map<string, string[]>();
  /** The variables of each module that was loaded. */
  readonly scopes = new Map<string, Scope>();
  readonly comparisons = new Comparisons();
  /** The script's package, and those that it does little but start. */
  private readonly ownPackages = new Set<Package | undefined>();
  private readonly moduleBudget = new Budget(byEffort(MAX_MODULES.quick, MAX_MODULES.thorough), LOADING);
  private printedLength = 0;
  private readonly loaded = new Map<string, Dictionary>();
  private readonly programs = new Map<string, Body>();
  private readonly resolved = new Map<string, string | undefined>();
  /** The packages that are not read, since the library stands in for them. */
  private readonly modelled: Set<string>;
  private readonly globals = new Map<string, Value>();

  constructor(
    readonly host: Host,
    /** Its `process.argv[1]`. */
    readonly invokedAs: string,
    parsers: Library,
    readonly detourScale = 1,
  ) {
    const packages = { ...systemLibrary(this), ...LODASH, ...parsers };
    this.run = new Run(this, { ...GLOBALS, ...packages });
    this.checks = new Checks(this.run);
    this.resolver = new Resolver(host);
    this.modelled = new Set(Object.keys(packages).map((name) => packageName(name.replace(/^=|\..*/g, ''))));
  }

  /** What `eval` and `new Function` make of a text, which is read like any other. */
  evaluateText(text: string): Value {
    const { run } = this;
    const scope = new Scope(run, run.callerPath);
    scope.variables.set('require', this.requireFor(run.callerPath));
    run.spend(STEPS_PER_MODULE);
    execute(lowerProgram(new SourceFile(`return ${text}`, run)), scope);
    return scope.results[0];
  }

  builtin(name: string): Value {
    if (name === 'global' || name === 'globalThis') return new External(this.run, 'globalThis');
    // Elsewhere, a program that asks for these is checking whether it runs in Node.
    if (/^(?:Deno|Bun)$/.test(name) && this.runsIn(name)) return new External(this.run, name);
    if (!this.globals.has(name)) this.globals.set(name, External.named(this.run, name));
    return this.globals.get(name);
  }

  follow(): Value {
    return undefined;
  }

  /** In `process.env.ENGINE || 'engine'`, the variable is there for the rare user who overrides the default. */
  usualOf(first: Value, second: Value): Value {
    const [text, other] = typeof first === 'string' ? [first, second] : [second, first];
    const isOverride = other instanceof External && other.name.startsWith('process.env.');
    return isOverride && isKnownText(text) && text !== '' ? text : undefined;
  }

  noteWords(constants: Value[]): void {
    for (const word of constants) if (word !== ARGUMENT) this.run.wordsCompared.push(word);
    this.comparisons.note(constants, this.isOwn(this.run.callerPath));
  }

  /** Whether a file is part of the program itself, and not of a dependency. */
  isOwn(path: string): boolean {
    return path === this.sources[0]?.path || this.ownPackages.has(this.resolver.packageOf(path));
  }

  attribute(object: Value, name: string): Value {
    return getProperty(object, name, this.run);
  }

  importModule(specifier: string, importer: string, loading: Loading = 'require'): Value {
    if (specifier.includes(HOLE))
      return commandFiles(this, specifier, importer, (path) => this.importModule(path, importer, loading));
    const name = specifier.replace(/^node:/, '').replace(REGISTRY_SPECIFIER, '$1');
    if (isBuiltin(specifier) || this.modelled.has(packageName(name))) return External.named(this.run, name);
    const path = this.resolve(name, importer, loading);
    if (!path) return /^[./]/.test(name) ? undefined : External.named(this.run, name);
    const known = this.loaded.get(path);
    if (!this.isInSubcommand) this.ofBranches.delete(path);
    if (known) return entry(known, 'exports');
    if (this.run.isOver && !this.isOwn(path)) return External.named(this.run, name);
    if (!this.run.isAside && this.run.parses.some(({ final }) => final)) this.moduleBudget.markDone();
    if (!this.moduleBudget.spend()) return undefined;
    this.run.spend(STEPS_PER_MODULE);
    const text = this.readOwn(path);
    const isSkipped =
      text === undefined || (text.length > MAX_DEPENDENCY_LENGTH && !this.isPartOfProgram(path, importer));
    if (!isSkipped && extname(path) !== '.json') return this.load(asJavaScript({ path, text, language: 'node' }));
    const exports = isSkipped ? External.named(this.run, name) : parseJson(text, this.run);
    this.loaded.set(path, new Map([['exports', exports]]));
    return exports;
  }

  load(source: ScriptSource): Value {
    const { path, text } = source;
    const { run } = this;
    const isMain = this.loaded.size === 0;
    const require = this.requireFor(path);
    const exports: Dictionary = new Map();
    const module: Dictionary = new Map<string, Value>(
      Object.entries({ exports, require, filename: path, parent: isMain ? null : new Map(), [HOLE]: undefined }),
    );
    this.loaded.set(path, module);
    if (this.isStarting) this.ownPackages.add(this.resolver.packageOf(path));
    if (!this.programs.has(path)) this.sources.push(source);
    if (this.isInSubcommand) this.ofBranches.add(path);
    unlistedOf(require).set('main', this.loaded.values().next().value);

    const scope = new Scope(run, path);
    this.scopes.set(path, scope);
    const directory = dirname(path);
    const meta = { url: path, filename: path, dirname: directory, main: isMain, resolve: this.locator(path, 'import') };
    const variables = {
      module,
      exports,
      this: exports,
      require,
      __filename: path,
      __dirname: directory,
      '%meta': new Map(Object.entries(meta)),
    };
    for (const [name, value] of Object.entries(variables)) scope.variables.set(name, value);
    const program = this.programs.get(path) ?? lowerProgram(new SourceFile(text, run));
    this.programs.set(path, program);
    const start = () => run.regardless(() => execute(program, scope));
    const parses = run.parses.length;
    let isComplete = false;
    try {
      // What the program is sure to load is no part of a detour.
      if (run.isCertain && (run.parses.length === 0 || this.isOwn(path))) run.inEarnest(start);
      else start();
      isComplete = true;
    } finally {
      // So that a later import does not get half a module.
      if (!isComplete && run.parses.length === parses && !isMain) this.loaded.delete(path);
    }
    return entry(module, 'exports');
  }

  /** The exports of the ES module in this file. */
  namespaceOf(path: string): Namespace {
    const module = this.loaded.get(path);
    const exports = module?.get('exports');
    const namespace = exports instanceof Namespace ? exports : new Namespace(this.run);
    module?.set('exports', namespace);
    return namespace;
  }

  requireFor(importer: string): Native {
    // `createRequire` may be given a directory.
    const from = importer.endsWith('/') ? `${importer}index.js` : importer;
    const require = new Native(({ positional: [name] }) =>
      typeof name === 'string' ? asRequired(this.importModule(name, from)) : undefined,
    );
    unlistedOf(require).set('resolve', this.locator(from, 'require'));
    return require;
  }

  /** The path, if it lies in the program's own package or in an installed one. */
  ownPath(written: Value): string | undefined {
    const path = isKnownText(written) && !written.includes('\0') ? normalize(written) : '';
    const script = this.sources[0]?.path ?? '';
    if (path === script || path === this.invokedAs) return path;
    const home = /^.*?\/node_modules(?=\/)/.exec(script)?.[0] ?? this.resolver.packageOf(script)?.directory;
    return home && `${path}/`.startsWith(`${home}/`) ? path.replace(/\/$/, '') : undefined;
  }

  readOwn(path: string): string | undefined {
    return readOwnText(this.host, this.sources[0]?.path ?? path, path);
  }

  notePrinted(text: string): void {
    const word = this.isInSubcommand ? this.run.branchWord : undefined;
    if (word && optionLinesIn(text) === 0) return;
    this.printedLength += text.length;
    if (this.printedLength > MAX_PRINTED_LENGTH) return;
    if (word && !this.printedBy.has(word)) this.printedBy.set(word, []);
    (this.printedBy.get(word ?? '') ?? this.printed).push(text);
  }

  /** A file that the program reads may be its help text. */
  noteData(path: string, text: string | undefined): Value {
    this.run.spendOnReading((text?.length ?? 0) / STEPS_PER_MODULE);
    if (text && extname(path) !== '.json' && !text.includes('\0'))
      this.sources.push({ path, text, language: /\.[cm]?js$/.test(path) ? 'node' : 'other' });
    return text;
  }

  private runsIn(runtime: string): boolean {
    const start = this.sources[0]?.text.slice(0, MAX_STARTER_LENGTH) ?? '';
    return start.includes(`${runtime}.arg`) || new RegExp(`^#!.*\\b${runtime}\\b`, 'i').test(start);
  }

  /** A `help` command does not count, since it shows the program's own help. */
  private get isInSubcommand(): boolean {
    return !isCourtesyWord(this.run.branchWord ?? 'help');
  }

  /** Whether all that has been loaded is too short to do more than start something else. */
  private get isStarting(): boolean {
    return this.sources.reduce((sum, { text }) => sum + text.length, 0) < MAX_STARTER_LENGTH;
  }

  private isPartOfProgram(path: string, importer: string): boolean {
    return this.isStarting || this.resolver.packageOf(path) === this.resolver.packageOf(importer);
  }

  private locator(importer: string, loading: Loading): Native {
    return new Native(({ positional: [name] }) =>
      isKnownText(name) ? this.resolve(name, importer, loading) : undefined,
    );
  }

  resolve(name: string, importer: string, loading: Loading): string | undefined {
    const key = `${loading} ${dirname(importer)} ${name}`;
    if (!this.resolved.has(key)) {
      this.run.spend(STEPS_PER_MODULE / 4);
      this.resolved.set(key, this.resolver.resolve(name, importer, loading));
    }
    return this.resolved.get(key);
  }
}
