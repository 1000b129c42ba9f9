import { basename, dirname, join } from 'node:path';
import { isWithin } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Gap } from '../../../gaps/gap.js';
import { noteGap } from '../../../gaps/notice.js';
import type { Host } from '../../../host/host.js';
import type { Focus } from '../../../spec/focus.js';
import { External } from '../evaluate/externals.js';
import type { Dialect, Library } from '../evaluate/run.js';
import { ARGV, type Arguments, given, Thing, type Value } from '../evaluate/values.js';
import { once } from '../text.js';
import { listOwn, readOwnText } from '../users-files.js';
import { OUTLINED_CHARACTERS_PER_STEP, PythonModule } from './module.js';
import { PythonClass } from './objects/classes.js';
import { asMethod, holdsParser } from './objects/functions.js';
import { attribute } from './objects/protocols.js';
import { PythonRun } from './objects/python-run.js';
import type { SearchPath } from './search-path.js';

/** Each module is a file to read now, and to check whenever the cached result is used. */
const MAX_MODULES = 400;
const STEPS_ON_A_THOROUGH_DETOUR = 25_000;
const MAY_PARSE = /pars|arg|opt|cli|main|command|group|plugin|run|app/i;

const MODULE_NAME = /^[\p{L}\p{N}_-]+$/u;
/** How an `__init__.py` made a namespace package before Python had those. */
const DECLARES_NAMESPACE = /\b(?:extend_path|declare_namespace)\(__(?:path|name)__/;
/** Stands for the directory of a namespace package that has none, as only its members are mapped. */
const NOWHERE = '/nonexistent';

/** Paths without `.py`. They are listed only if the earlier places had nothing, since the result then depends on them. */
type Place = () => string[];

/** Where a top-level package is looked for: beside the script, also among those installed, or also in Python's own. */
type Reach = 'own' | 'installed' | 'anywhere';

/** Finds and loads the modules of one program. Other people's packages are only read where they may parse for it. */
export class Modules implements Dialect {
  readonly pythonic = true;
  readonly detourSteps: number | undefined;
  readonly run: PythonRun;
  /** Kept with each try at the program, since only those of the fuller try count. */
  readonly gaps: Gap[] = [];
  /** The installed plugins that the program has listed as commands, and whose code was not reached. */
  readonly unreadCommands = new Set<string>();
  readonly loaded = new Map<string, PythonModule>();
  /** The script's directory, and those that it adds to `sys.path`. */
  readonly ownDirectories: string[] = [];
  readonly searchPath: () => SearchPath;
  /** The path of a script that only starts something else: whatever it imports is the program. */
  starter: string | undefined;
  /** `sys.argv`. It is a list while the program is followed with a given first argument. */
  argv: Value = ARGV;
  /** `areGuesses` is for the names of an object's members or a package's modules, of which only some are commands. */
  noteWords: ((constants: Value[], areGuesses?: boolean) => void) | undefined;
  main: PythonModule | undefined;
  /** Whether the only parsers that were made are of no use to the program. */
  hasIdleParser = false;
  readonly packages = new Map<string, PythonModule>();
  private readonly libraryNames: Set<string>;
  /** The library's keys of the form `+module:name`, which replace a part of a package that is otherwise read. */
  private readonly patches: string[];

  constructor(
    readonly host: Host,
    /** Its `sys.argv[0]`. */
    readonly program: string,
    library: (modules: Modules) => Library,
    searchPath: () => SearchPath,
    readonly focus: Focus | undefined,
    /** For a second try: detours may be long, and any installed package is read. */
    private readonly isThorough = false,
  ) {
    this.detourSteps = isThorough ? STEPS_ON_A_THOROUGH_DETOUR : undefined;
    this.searchPath = once(searchPath);
    const entries: Library = {};
    this.run = new PythonRun(this, entries);
    Object.assign(entries, library(this));
    this.libraryNames = new Set(Object.keys(entries).flatMap((name) => /^=?(\w+)\./.exec(name)?.[1] ?? []));
    this.patches = Object.keys(entries).filter((name) => name.startsWith('+'));
  }

  /** Lets the models replace parts of a module that has just been loaded. */
  patch(module: PythonModule): void {
    this.run.library['%loaded']?.(given(module), this.run);
    for (const key of this.patches.filter((each) => each.startsWith(`+${module.name}:`))) {
      const [name = '', method] = key.slice(key.indexOf(':') + 1).split('.');
      const model = new External(this.run, key);
      const owner = method && module.get(name);
      if (!method) module.set(name, model);
      else if (owner instanceof PythonClass) owner.set(method, asMethod(model));
    }
  }

  builtin(name: string): Value {
    return name === '%program' ? this.program : External.named(this.run, name);
  }

  attribute(object: Value, name: string): Value {
    return attribute(object, name, this.run);
  }

  importModule(specifier: string, importer: string): Value {
    const parts = absoluteParts(specifier, this.loaded.get(importer));
    return this.importParts(parts, importer === this.starter ? 'installed' : 'own');
  }

  importParts(parts: string[], reach: Reach): Value {
    const [top = '', ...rest] = parts;
    if (top === '__main__') return this.main;
    // Packages carry copies of the parser libraries, under their own names.
    const vendored = parts.findIndex(
      (part, at) =>
        this.libraryNames.has(part) &&
        /^_?vendor|^_?extern|^_?lib$|^(?:third_?party|patched)$/.test(parts[at - 1] ?? ''),
    );
    if (vendored > 0) return External.named(this.run, parts.slice(vendored).join('.'));
    const isPatched = this.patches.some((key) => key.startsWith(`+${top}.`));
    const root = this.package(top, isPatched && reach === 'own' ? 'installed' : reach);
    if (!root) return External.named(this.run, parts.join('.'));
    return rest.reduce<PythonModule | undefined>((parent, name) => parent && this.submodule(parent, name), root);
  }

  follow(name: string, args?: Arguments): Value {
    const [top = '', ...rest] = name.split('.');
    const values = args ? [...args.positional, ...args.named.values()] : [];
    const takesParser = values.some(holdsParser);
    if (rest.length === 0 || !(this.isThorough || takesParser || MAY_PARSE.test(rest.join('.')))) return undefined;
    const isEntry =
      this.run.stack.length === 0 && this.starter !== undefined && /^_?(?:main|cli)$/.test(rest.at(-1) ?? '');
    const root = this.package(top, isEntry ? 'anywhere' : 'installed');
    return rest.reduce<Value>((owner, part) => (owner instanceof Thing ? owner.get(part) : undefined), root);
  }

  /** The text of one of the program's own modules, without loading it. Nothing if it is loaded already. */
  peek(specifier: string, importer: PythonModule): string | undefined {
    const [top = '', ...rest] = absoluteParts(specifier, importer);
    const root = this.packages.get(top);
    if (!root || rest.length === 0) return undefined;
    const home = root.portions?.find((each) => this.host.list(each, rest[0]).length > 0) ?? dirname(root.path);
    const stem = join(home, ...rest);
    const paths = [`${stem}.py`, join(stem, '__init__.py')];
    if (paths.some((path) => this.loaded.has(path)) || this.host.kind(dirname(stem)) !== 'directory') return undefined;
    if (this.host.list(dirname(stem), basename(stem)).length === 0) return undefined;
    const text = this.readOwn(paths[0] as string) ?? this.readOwn(paths[1] as string);
    this.run.spend((text?.length ?? 0) / OUTLINED_CHARACTERS_PER_STEP);
    return text;
  }

  /** A module that is run by its name is the program, and has no script before it. */
  readOwn(path: string): string | undefined {
    return readOwnText(this.host, this.main?.path ?? path, path);
  }

  listOwn(directory: string): string[] {
    return listOwn(this.host, this.main?.path ?? directory, directory) ?? [];
  }

  /** Runs a file as `python FILE` does. */
  runFile(path: string, text: string, name = '__main__'): void {
    const known = this.loaded.get(path);
    this.main = known?.isProgram ? known : new PythonModule(this, name, path, text, true);
    this.loaded.set(path, this.main);
    this.main.load();
  }

  /** Runs a module as `python -m NAME` does. */
  runModule(name: string): void {
    const module = this.importParts(name.split('.'), 'anywhere');
    const main = module instanceof PythonModule && (this.submodule(module, '__main__') ?? module);
    if (main) this.runFile(main.path, main.text, main.name);
    else if (!this.main)
      noteGap({ cause: 'parser-not-followed', text: `it starts the module ${name}, whose source was not found` });
  }

  /** The module in a file or directory, under its dotted name if it lies in one of the program's packages. */
  loadPath(path: string): PythonModule | undefined {
    const stem = path.replace(/(?:\/__init__)?\.py$|\/$/, '');
    for (const root of this.packages.values()) {
      const home = root.directories.map((each) => `${each}/`).find((each) => stem.startsWith(each));
      if (!home) continue;
      const module = this.importParts([root.name, ...stem.slice(home.length).split('/')], 'own');
      if (module instanceof PythonModule) return module;
    }
    const file = this.host.kind(path) === 'directory' ? join(path, '__init__.py') : path;
    return this.host.kind(file) === 'file' ? this.loadFile(file, basename(stem)) : undefined;
  }

  submodule(parent: PythonModule, name: string): PythonModule | undefined {
    if (!parent.isPackage || !MODULE_NAME.test(name)) return undefined;
    const places = [() => parent.directories.map((directory) => `${directory}/${name}`)];
    const fullName = `${parent.name}.${name}`;
    return this.find(fullName, places, { isMapped: () => parent.portions !== undefined, orNamespace: () => true });
  }

  /** A top-level package or module. Once one is loaded, it counts as the program's own. */
  package(name: string, reach: Reach): PythonModule | undefined {
    if (this.libraryNames.has(name) || !MODULE_NAME.test(name)) return undefined;
    const known = this.packages.get(name);
    if (known) return known;
    // The package that the program lies in may be a namespace, with other portions among those installed.
    const isWide = reach !== 'own' || this.main?.name.startsWith(`${name}.`) === true;
    const isInstalled = once(() => isWide && !this.isStandard(name));
    const places = [
      () => this.ownDirectories,
      () => (isWide ? this.searchPath().sites : []),
      () => (reach === 'anywhere' ? this.searchPath().standard : []),
      () => (isInstalled() ? this.searchPath().added() : []),
    ].map((directories) => () => directories().map((directory) => `${directory}/${name}`));
    return this.find(name, places, { isMapped: isInstalled, orNamespace: isInstalled });
  }

  private isStandard(name: string): boolean {
    return this.searchPath().standard.some((directory) =>
      this.host.list(directory, name).some((entry) => entry.split('.')[0] === name),
    );
  }

  /**
   * Loads the first module or regular package at one of the `places`, which are paths without `.py`. If there is none,
   * the bare directories among them make up a namespace package.
   */
  private find(
    name: string,
    places: Place[],
    search: { isMapped: () => boolean; orNamespace: () => boolean },
  ): PythonModule | undefined {
    const mapped = (): string[] => (search.isMapped() ? listed(this.searchPath().mapped(name)) : []);
    const all = [...places, mapped];
    const isDirectory = (stem: string) => this.has(stem, '') && this.host.kind(stem) === 'directory';
    const portions = () => [...new Set(all.flatMap((place) => place()))].filter(isDirectory);
    for (const place of all) {
      for (const stem of place()) {
        const [initializer, file] = [`${stem}/__init__.py`, `${stem}.py`];
        const known = this.loaded.get(initializer) ?? this.loaded.get(file);
        if (known && !known.isProgram) return known;
        if (isDirectory(stem) && this.host.kind(initializer) === 'file')
          return this.loadFile(initializer, name, portions);
        if (this.has(stem, '.py')) return this.loadFile(file, name, portions);
      }
    }
    const [first] = portions();
    if (first) return search.orNamespace() ? this.loadFile(`${first}/__init__.py`, name, portions) : undefined;
    const isImplied = search.isMapped() && this.searchPath().mapsBelow(name);
    return isImplied ? this.loadFile(`${NOWHERE}/${name}/__init__.py`, name, () => []) : undefined;
  }

  private has(stem: string, extension: string): boolean {
    return this.host.list(dirname(stem), basename(stem)).includes(basename(stem) + extension);
  }

  /** `portions` is given for a module that is imported by its name. */
  private loadFile(path: string, name: string, portions?: () => string[]): PythonModule | undefined {
    const known = this.loaded.get(path);
    if (known) return known;
    if (!isWithin(this.loaded.size + 1, byEffort(MAX_MODULES), { doing: 'following the script', unit: 'modules' }))
      return undefined;
    const text = this.readOwn(path);
    const isSplit = text === undefined || DECLARES_NAMESPACE.test(text);
    const module = new PythonModule(this, name, path, text ?? '', false, isSplit ? portions?.() : undefined);
    this.loaded.set(path, module);
    if (portions && !name.includes('.')) this.packages.set(name, module);
    this.run.loading(() => module.load());
    return module;
  }
}

const listed = (path: string | undefined): string[] => (path ? [path] : []);

function absoluteParts(specifier: string, importer: PythonModule | undefined): string[] {
  return resolveRelative(specifier, importer?.packageName ?? '');
}

/** The parts of a module's name, which is relative to `packageName` if it starts with a dot. */
export function resolveRelative(specifier: string, packageName: string): string[] {
  const dots = /^\.*/.exec(specifier)?.[0].length ?? 0;
  const home = packageName.split('.');
  const base = dots > 0 ? home.slice(0, home.length - dots + 1) : [];
  return [...base, ...specifier.slice(dots).split('.')].filter((part) => part !== '');
}
