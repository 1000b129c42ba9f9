import { basename, dirname, join, resolve } from 'node:path';
import { isWithin } from '../../../../gaps/budget.js';
import type { Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { OPERAND } from '../command-line.js';
import { Pathname } from '../core/files.js';
import { noteNamesLike } from '../core/kernel.js';
import { evaluate } from '../language/evaluate.js';
import { Exit, type Frame } from '../language/frame.js';
import type { RubyModule } from '../language/objects.js';
import { DECLARES } from '../language/signs.js';
import { isCopyOfLibrary, requireLibrary } from '../parsers/libraries.js';
import type { RubyRun } from '../ruby-run.js';
import type { Gem } from './installation.js';
import { familyOf, keyOf, snakeCase } from './names.js';
import { SourceFile } from './sources.js';
import { STANDARD_FEATURES } from './standard-library.js';

/** A file that has been required, but is not evaluated until something in it is needed. */
interface Awaited {
  /** An absolute path, or one below the load path. */
  feature: string;
  family: string;
  /** The key of the module that its place suggests it belongs to; empty for the top level. */
  owner: string;
  /** How far down in its project's tree it lies. */
  depth: number;
  /** Known for `autoload`. */
  constant?: string;
  isSettled: boolean;
}

/** Such a file may add a command merely by being loaded, so it is not put off if its text agrees. */
const MAY_REGISTER = /(?:^|[/_-])(?:cli|(?:sub)?commands?|cmds?|options?|tasks?)(?:\/[^/]+){0,2}$/i;
const REQUIRES_MORE = /\brequire\w*\b.*(?:cli|command|cmd)|\bDir\b.*\.rb/;
const STARTS_PROGRAM = /^[^\s#].*(?:ARGV|\.(?:start|run|parse)\b)/m;
/** How many of a project's files are looked through for a name, from the top of its tree down. */
const MAX_SEARCHED = 80;
/** Files that load each other deeper than this would overflow our own stack. */
const MAX_NESTED_LOADS = 24;

/** `require` and its kin. Most files are put off, since a large program requires hundreds that its parser never needs. */
export class Loader {
  /** The directories that the program has added to `$LOAD_PATH`. */
  readonly loadPath: Value[] = [];
  /** How many files were not found. */
  failures = 0;
  /** The file that is asking whether what it requires is installed. */
  probing: SourceFile | undefined;
  private readonly awaited = new Map<string, Awaited>();
  private readonly byKey = new Map<string, Awaited[]>();
  private readonly evaluated = new Set<string>();
  private readonly families = new Set<string>();
  private readonly searched = new Set<string>();
  private depth = 0;

  constructor(private readonly run: RubyRun) {}

  loadProgram(file: SourceFile): void {
    file.isProgram = true;
    this.load(file);
  }

  require(name: string, how: string, from: SourceFile): Value {
    const { run } = this;
    const feature = this.featureOf(name, how, from);
    if (feature.includes(OPERAND)) return this.noteFilesLike(feature);
    if (!isKnownText(feature)) return undefined;
    if (/^bundler(?:\/setup)?$/.test(feature) && from.isProgram) run.sources.installation.isBinstub = true;
    if (this.isLeftOut(feature, from) || requireLibrary(run, feature)) return true;
    if (how === 'load') {
      const file = this.open(feature, from.family || familyOf(feature), '');
      if (file && from.isProgram) this.loadProgram(file);
      else if (file) this.load(file);
      return true;
    }
    const awaited = this.await(feature, from);
    if (!from.isProgram && !MAY_REGISTER.test(awaited.feature)) {
      if (from === this.probing && !this.locate(`${awaited.feature}.rb`, 'file')) this.failures++;
      return true;
    }
    const file = this.open(awaited.feature, awaited.family);
    if (!file) this.failures++;
    else if (from.isProgram || DECLARES.test(file.text) || REQUIRES_MORE.test(file.text)) this.settle(awaited);
    return true;
  }

  /** Loads each file in a directory, at once. */
  requireAll(name: string, from: SourceFile): void {
    for (const file of this.filesIn(name)) this.settle(this.await(join(name, file), from));
  }

  autoload(module: RubyModule, constant: string | undefined, feature: string, from: SourceFile): null {
    if (!constant || !isKnownText(feature)) return null;
    const owner = module === this.run.classes.object ? '' : keyOf(module.name);
    this.index(keyOf(constant), { ...this.await(feature, from), owner, constant, isSettled: false });
    return null;
  }

  /** Puts a gem's libraries first on the load path. */
  activate(name: string | undefined): Gem | undefined {
    const gem = name === undefined ? undefined : this.run.sources.installation.gem(name);
    for (const directory of gem?.libraries ?? [])
      if (!this.loadPath.includes(directory)) this.loadPath.unshift(directory);
    return gem;
  }

  evaluateText(text: string, frame: Frame): Value {
    const tree = new SourceFile(frame.file.path, text, frame.file.family).parse(this.run);
    return this.nested(() => evaluate(tree, { ...frame, variables: new Map(), exits: {} }));
  }

  namesAwaitedIn(module: RubyModule): string[] {
    const owner = keyOf(module.name);
    const nameOf = ({ constant, feature }: Awaited) =>
      constant ?? basename(feature).replace(/(?:^|_)(.)/g, (_, first: string) => first.toUpperCase());
    this.run.spend(this.awaited.size / 16);
    return [...this.byKey.values()]
      .flat()
      .filter((each) => each.owner === owner)
      .map(nameOf);
  }

  /** Loads `tool/parser` before `Parser` is looked up in `Tool`, even if another file has opened that class already. */
  loadNamedAfter(name: string, scopes: RubyModule[]): void {
    for (const awaited of this.byKey.get(keyOf(name)) ?? []) {
      if (awaited.isSettled) continue;
      const isTopLevel = awaited.owner === '' && !scopes.some(({ constants }) => constants.has(name));
      if (isTopLevel || scopes.some((scope) => keyOf(scope.name) === awaited.owner)) this.settle(awaited);
    }
  }

  searchConstant(name: string, scopes: RubyModule[], from: SourceFile, isFound: () => boolean): void {
    // `TaskJuggler` is opened by any file below `taskjuggler/`.
    const families = new Set([...this.familiesOf(scopes, from), keyOf(name)]);
    const named = (this.byKey.get(keyOf(name)) ?? []).filter(({ family }) => families.has(family));
    if (!this.isNewSearch(name, scopes) || named.some((each) => this.settle(each) && isFound())) return;
    // Zeitwerk, and loaders like it, find a constant by its name alone.
    for (const { path, family } of scopes.filter((scope) => scope.family && scope.name).slice(0, 2)) {
      const [top = '', ...inner] = [...path, name].map(snakeCase);
      const file = this.open([keyOf(top) === family ? family : top, ...inner].join('/'), family ?? '');
      if (file) this.load(file);
      if (isFound()) return;
    }
    if (this.run.isOnTrack) this.search(families, ({ outline }) => outline().names.has(name), isFound);
  }

  searchMethod(name: string, owners: RubyModule[], from: SourceFile, isFound: () => boolean): void {
    if (owners.length === 0 || !this.run.isOnTrack || !this.isNewSearch(name, owners)) return;
    const defines = ({ outline }: SourceFile) => {
      const { names } = outline();
      return (names.has(name) || names.has(name.replace(/=$/, ''))) && owners.some((owner) => names.has(owner.name));
    };
    this.search(this.familiesOf(owners, from), defines, isFound);
  }

  /** For a script that does no more than require a file, which requires the one that starts the program. */
  loadUntil(isDone: () => boolean): void {
    if (!isDone()) this.search(this.families, ({ text }) => STARTS_PROGRAM.test(text), isDone);
  }

  private search(families: ReadonlySet<string>, isWanted: (file: SourceFile) => boolean, isFound: () => boolean): void {
    const isCandidate = ({ isSettled, family }: Awaited) => !isSettled && families.has(family);
    const candidates = [...this.awaited.values()].filter(isCandidate);
    const queue = new Set(candidates.sort((a, b) => a.depth - b.depth).slice(0, MAX_SEARCHED));
    this.run.spend(this.awaited.size / 8);
    for (const awaited of queue) {
      const file = this.open(awaited.feature, awaited.family);
      if (file && isWanted(file) && this.settle(awaited) && isFound()) return;
      for (const { feature, how } of file?.outline().requires ?? []) {
        if (!file || queue.size >= MAX_SEARCHED) break;
        const inner = this.featureOf(feature, how, file);
        if (!this.isLeftOut(inner, file) && isCandidate(this.await(inner, file))) queue.add(this.await(inner, file));
      }
    }
  }

  private isNewSearch(name: string, [scope]: RubyModule[]): boolean {
    const key = `${scope?.path.join('::')} ${name} ${this.evaluated.size} ${this.run.isOnTrack}`;
    return !this.searched.has(key) && Boolean(this.searched.add(key));
  }

  private familiesOf(modules: RubyModule[], from: SourceFile): ReadonlySet<string> {
    return from.isProgram ? this.families : new Set([from.family, ...modules.flatMap(({ family }) => family ?? [])]);
  }

  /** A standard library is read only for the program that it comes with, such as `erb`. */
  private isLeftOut(feature: string, from: SourceFile): boolean {
    const [first = ''] = feature.split('/');
    if (/^(?:rubygems|bundler\/(?:setup|inline))$|\.so$/.test(feature)) return true;
    return STANDARD_FEATURES.has(first) && first !== from.family && !basename(from.path).startsWith(first);
  }

  private featureOf(name: string, how: string, from: SourceFile): string {
    return how === 'require_relative' || name.startsWith('/') ? resolve(dirname(from.path), name) : name;
  }

  private await(name: string, from: SourceFile): Awaited {
    const feature = name.replace(/\.rb$/, '');
    const known = this.awaited.get(feature);
    if (known) return known;
    const family = (feature.startsWith('/') && !from.isProgram && from.family) || familyOf(feature);
    const owner = basename(dirname(feature)).replace(/^(?:\.|lib)$/, '');
    const depth = feature.replace(/.*\/lib\//, '').split('/').length;
    const awaited = { feature, family, owner: keyOf(owner), depth, isSettled: false };
    this.awaited.set(feature, awaited);
    this.index(keyOf(basename(feature)), awaited);
    return awaited;
  }

  private index(key: string, awaited: Awaited): void {
    const others = this.byKey.get(key) ?? [];
    others.push(awaited);
    this.byKey.set(key, others);
  }

  /** False if it has been loaded before, or cannot be. */
  private settle(awaited: Awaited): boolean {
    const file = awaited.isSettled ? undefined : this.open(awaited.feature, awaited.family);
    awaited.isSettled = true;
    if (file) this.load(file);
    return file !== undefined;
  }

  private open(feature: string, family: string, extension = '.rb'): SourceFile | undefined {
    const path = this.locate(feature.endsWith(extension) ? feature : feature + extension, 'file');
    return path === undefined ? undefined : this.run.sources.open(this.run, path, family);
  }

  private locate(name: string, kind: 'file' | 'directory'): string | undefined {
    const { sources } = this.run;
    const { installation } = sources;
    const inAny = (directories: string[]) =>
      directories.reduce<string | undefined>((found, each) => found ?? sources.find(each, name, kind), undefined);
    this.run.spend(1 + this.loadPath.length);
    if (name.startsWith('/')) return inAny(['/']);
    return (
      inAny(
        this.loadPath.flatMap((each) => (each instanceof Pathname ? each.path : typeof each === 'string' ? each : [])),
      ) ??
      inAny(installation.loadPath()) ??
      inAny([...installation.gemsOf(familyOf(name)).values()].flatMap(({ libraries }) => libraries))
    );
  }

  /** `require "tool/commands/#{operand}"` takes the name of each file there. */
  private noteFilesLike(template: string): null {
    return noteNamesLike(basename(template, '.rb'), this.filesIn(dirname(template)), this.run);
  }

  /** The names of the Ruby files in a directory, without `.rb`. */
  private filesIn(name: string): string[] {
    const directory = isKnownText(name) ? this.locate(name, 'directory') : undefined;
    const names = directory ? this.run.sources.host.list(directory) : [];
    return names.filter((each) => each.endsWith('.rb')).map((each) => basename(each, '.rb'));
  }

  private load(file: SourceFile): void {
    const { run } = this;
    const { path } = file;
    if (this.evaluated.has(path) || (!file.isProgram && isCopyOfLibrary(file.text))) return;
    this.evaluated.add(path);
    this.families.add(file.family);
    run.sources.loaded.add(file);
    const end = new Exit();
    const frame: Frame = {
      run,
      file,
      self: run.main,
      variables: new Map(),
      born: run.clock,
      nesting: [],
      definee: run.classes.object,
      exits: { file: end },
    };
    run.loading(() => this.nested(() => end.around(run, () => evaluate(file.parse(run), frame))));
  }

  private nested(work: () => Value): Value {
    if (
      !isWithin(this.depth + 1, MAX_NESTED_LOADS, { doing: 'following the script', unit: 'files that load each other' })
    )
      return undefined;
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
