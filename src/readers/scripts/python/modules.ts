import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { evaluate } from '../evaluate/expressions.js';
import { External, modelOf } from '../evaluate/externals.js';
import { type Dialect, type Library, Run } from '../evaluate/run.js';
import { Scope } from '../evaluate/scope.js';
import { execute } from '../evaluate/statements.js';
import { type Arguments, Deferred, forced, Thing, type Value } from '../evaluate/values.js';
import { readText } from '../files.js';
import { once } from '../text.js';
import { outline } from './logical-lines.js';
import { Lowering } from './lower-block.js';
import type { SearchPath } from './search-path.js';

const USES_PARSER = /argparse|optparse|getopt|\b(?:click|typer)\b|add_(?:argument|option)|parse_args/;
/** Each module is a file to read now, and to check whenever the cached result is used. */
const MAX_MODULES = 150;
/** Parsing, and splitting into logical lines, are charged to the budget at about what they cost in time. */
const PARSED_CHARACTERS_PER_STEP = 2;
const OUTLINED_CHARACTERS_PER_STEP = 100;
const MAY_PARSE = /pars|arg|opt|cli|main|command|run|app/i;

export class PythonModule extends Thing {
  readonly scope: Scope;

  constructor(
    private readonly modules: Modules,
    readonly name: string,
    readonly path: string,
    readonly text: string,
  ) {
    super();
    this.scope = new Scope(modules.run, path);
  }

  get packageName(): string {
    return basename(this.path) === '__init__.py' ? this.name : this.name.replace(/\.?[^.]*$/, '');
  }

  load(asProgram: boolean): void {
    const { run, variables } = this.scope;
    run.spend(this.text.length / OUTLINED_CHARACTERS_PER_STEP);
    const lowering = new Lowering(
      (characters) => run.spend(characters / PARSED_CHARACTERS_PER_STEP),
      this.text.includes('__subclasses__'),
    );
    if (USES_PARSER.test(this.text)) run.parserFiles.add(this.path);
    const lines = outline(this.text);
    const doc = lowering.docstring(lines);
    variables.set('__name__', asProgram ? '__main__' : this.name);
    variables.set('__file__', this.path);
    variables.set('__doc__', doc ? new Deferred(() => evaluate(doc, this.scope)) : null);
    execute(lowering.block(lines, asProgram ? 'program' : 'module'), this.scope);
  }

  /** A name that starts with `*` is asked for on behalf of `import *`. */
  override get(asked: string): Value {
    const name = asked.replace('*', '');
    const { variables } = this.scope;
    const own = variables.has(name) ? forced(variables.get(name)) : undefined;
    if (own !== undefined) return own;
    const submodule = asked === name ? this.modules.submodule(this, name) : undefined;
    return submodule ?? this.scope.fromWildcards(name);
  }

  override set(name: string, value: Value): void {
    this.scope.assign(name, value, true);
  }
}

/** Finds and loads the modules of one program. Other people's packages are only read where they may parse for it. */
export class Modules implements Dialect {
  readonly pythonic = true;
  readonly run: Run;
  readonly loaded = new Map<string, PythonModule>();
  /** The script's directory, and those that it adds to `sys.path`. */
  readonly ownDirectories: string[] = [];
  readonly searchPath: () => SearchPath;
  /** The path of a script that only starts something else: whatever it imports is the program. */
  starter: string | undefined;
  private readonly packages = new Map<string, PythonModule>();
  private readonly libraryNames: Set<string>;

  constructor(
    readonly host: Host,
    /** Its `sys.argv[0]`. */
    private readonly program: string,
    library: (modules: Modules) => Library,
    searchPath: () => SearchPath,
  ) {
    this.searchPath = once(searchPath);
    this.run = new Run(this, library(this));
    this.libraryNames = new Set(Object.keys(this.run.library).flatMap((name) => /^=?(\w+)\./.exec(name)?.[1] ?? []));
  }

  builtin(name: string): Value {
    return name === '%program' ? this.program : External.named(this.run, name);
  }

  importModule(specifier: string, importer: string): Value {
    const parts = absoluteParts(specifier, this.loaded.get(importer));
    const [top = '', ...rest] = parts;
    // Packages carry copies of the parser libraries, under their own names.
    const vendored = parts.findIndex(
      (part, at) => this.libraryNames.has(part) && /vendor|extern|lib$|_/.test(parts[at - 1] ?? ''),
    );
    if (vendored > 0) return External.named(this.run, parts.slice(vendored).join('.'));
    const root = this.package(top, importer === this.starter ? 'installed' : 'own');
    if (!root) return External.named(this.run, [top, ...rest].join('.'));
    return rest.reduce<PythonModule | undefined>((parent, name) => parent && this.submodule(parent, name), root);
  }

  follow(name: string, args?: Arguments): Value {
    const [top = '', ...rest] = name.split('.');
    const takesParser = args && [...args.positional, ...args.named.values()].some(modelOf);
    if (rest.length === 0 || !(takesParser || MAY_PARSE.test(rest.join('.')))) return undefined;
    const isEntry =
      this.run.stack.length === 0 && this.starter !== undefined && /^_?(?:main|cli)$/.test(rest.at(-1) ?? '');
    const root = this.package(top, isEntry ? 'anywhere' : 'installed');
    return rest.reduce<Value>((owner, part) => (owner instanceof Thing ? owner.get(part) : undefined), root);
  }

  /** The text of one of the program's own modules, without loading it. */
  peek(specifier: string, importer: PythonModule): string | undefined {
    const [top = '', ...rest] = absoluteParts(specifier, importer);
    const root = this.package(top, 'own');
    if (!root || rest.length === 0) return undefined;
    const stem = join(dirname(root.path), ...rest);
    if (this.host.list(dirname(stem), basename(stem)).length === 0) return undefined;
    const text = readText(this.host, `${stem}.py`) ?? readText(this.host, join(stem, '__init__.py'));
    this.run.spend((text?.length ?? 0) / OUTLINED_CHARACTERS_PER_STEP);
    return text;
  }

  /** Runs a file as `python FILE` does. */
  runFile(path: string, text: string, name = '__main__'): void {
    const module = new PythonModule(this, name, path, text);
    this.loaded.set(path, module);
    module.load(true);
  }

  /** Runs a module as `python -m NAME` does. */
  runModule(name: string): void {
    const [top = '', ...rest] = name.split('.');
    const root = this.package(top, 'anywhere');
    const module = rest.reduce<PythonModule | undefined>(
      (parent, part) => parent && this.submodule(parent, part),
      root,
    );
    const main = module && (this.submodule(module, '__main__') ?? module);
    if (main) this.runFile(main.path, main.text, main.name);
  }

  submodule(parent: PythonModule, name: string): PythonModule | undefined {
    if (basename(parent.path) !== '__init__.py') return undefined;
    return this.load(dirname(parent.path), name, `${parent.name}.${name}`, true);
  }

  /** A top-level package or module. Once one is loaded, it counts as the program's own. */
  package(name: string, reach: 'own' | 'installed' | 'anywhere'): PythonModule | undefined {
    if (this.libraryNames.has(name)) return undefined;
    const places = [
      () => this.ownDirectories,
      ...(reach === 'own' ? [] : [() => this.searchPath().sites]),
      ...(reach === 'anywhere' ? [() => this.searchPath().standard] : []),
      ...(reach === 'own' ? [] : [() => (this.isStandard(name) ? [] : this.searchPath().added())]),
    ];
    let found = this.packages.get(name);
    for (const directories of places) {
      for (const directory of found ? [] : directories()) {
        // A bare directory beside a script is seldom a namespace package.
        found ??= this.load(directory, name, name, directories !== places[0]);
      }
    }
    return found;
  }

  private isStandard(name: string): boolean {
    return this.searchPath().standard.some((directory) =>
      this.host.list(directory, name).some((entry) => entry.split('.')[0] === name),
    );
  }

  private load(directory: string, name: string, fullName: string, orNamespace: boolean): PythonModule | undefined {
    if (!/^[\p{L}\p{N}_]+$/u.test(name)) return undefined;
    const entries = this.host.list(directory, name);
    const isDirectory = entries.includes(name) && this.host.kind(join(directory, name)) === 'directory';
    const initializer = join(directory, name, '__init__.py');
    const isPackage = isDirectory && this.host.kind(initializer) === 'file';
    const isFile = !isPackage && entries.includes(`${name}.py`);
    if (!isPackage && !isFile && !(isDirectory && orNamespace)) return undefined;
    const path = isFile ? join(directory, `${name}.py`) : initializer;
    const known = this.loaded.get(path);
    if (known || this.loaded.size >= MAX_MODULES) return known;
    const module = new PythonModule(this, fullName, path, readText(this.host, path) ?? '');
    this.loaded.set(path, module);
    if (fullName === name) this.packages.set(name, module);
    this.run.loading(() => module.load(false));
    return module;
  }
}

function absoluteParts(specifier: string, importer: PythonModule | undefined): string[] {
  const dots = /^\.*/.exec(specifier)?.[0].length ?? 0;
  const home = importer?.packageName.split('.') ?? [];
  const base = dots > 0 ? home.slice(0, home.length - dots + 1) : [];
  return [...base, ...specifier.slice(dots).split('.')].filter((part) => part !== '');
}
