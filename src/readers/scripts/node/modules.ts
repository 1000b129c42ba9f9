import { basename, dirname, extname, join, resolve } from 'node:path';
import { parse } from 'acorn';
import { parse as parseLoosely } from 'acorn-loose';
import type { Host } from '../../../host/host.js';
import { External } from '../evaluate/externals.js';
import { attributeOf } from '../evaluate/members.js';
import { type Dialect, type Library, Run } from '../evaluate/run.js';
import { Scope } from '../evaluate/scope.js';
import { execute } from '../evaluate/statements.js';
import { type Dictionary, entry, invoke, knownText, Native, Thing, toText, type Value } from '../evaluate/values.js';
import { onHost, readText } from '../files.js';
import type { ScriptSource } from '../model.js';
import { NAMES_PARSER } from './libraries.js';
import { lowerBody } from './lower-statements.js';

/** A script this short is taken to do nothing but start the package that it imports. */
const MAX_STARTER_LENGTH = 1000;

/** Parsing is charged to the budget of steps, at about what it costs in time. */
const PARSED_CHARACTERS_PER_STEP = 6;
const SYNTAX = {
  ecmaVersion: 'latest',
  sourceType: 'module',
  allowHashBang: true,
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
} as const;

/** The exports of an ES module, each worked out when it is asked for. */
class Namespace extends Thing {
  readonly getters = new Map<string, Value>();
  readonly others: Value[] = [];

  override get(name: string): Value {
    if (name === '__esModule') return true;
    if (this.getters.has(name)) return invoke(this.getters.get(name));
    const others = this.others.splice(0);
    const value = others.reduce<Value>((found, getter) => found ?? attributeOfModule(invoke(getter), name), undefined);
    this.others.push(...others);
    return value;
  }
}

function attributeOfModule(module: Value, name: string): Value {
  return module instanceof Thing ? module.get(name) : undefined;
}

/** What `require` gave, as `import` sees it. */
export class Interop extends Thing {
  constructor(
    private readonly exports: Value,
    private readonly run: Run,
  ) {
    super();
  }

  override get(name: string): Value {
    const isPlain = this.exports instanceof External || attributeOf(this.exports, '__esModule', this.run) !== true;
    return name === 'default' && isPlain ? this.exports : (attributeOf(this.exports, name, this.run) ?? undefined);
  }
}

/** Finds and loads the files of one program. Other packages are only read for a script that is nothing but a link to one. */
export class Modules implements Dialect {
  readonly pythonic = false;
  readonly run: Run;
  readonly sources: ScriptSource[] = [];
  private readonly loaded = new Map<string, Dictionary>();
  private readonly libraryNames: Set<string>;

  /** `room` is how many characters may be parsed. */
  constructor(
    readonly host: Host,
    library: Library,
    private room: number,
  ) {
    this.run = new Run(this, library);
    this.libraryNames = new Set(Object.keys(library).map((name) => name.replace(/\..*/, '')));
  }

  builtin(name: string): Value {
    return External.named(this.run, name);
  }

  follow(): Value {
    return undefined;
  }

  importModule(specifier: string, importer: string): Value {
    const name = specifier.replace(/^node:/, '');
    const isRelative = /^\.{0,2}\//.test(name) || name === '..' || name === '.';
    if (!isRelative && this.libraryNames.has(name)) return External.named(this.run, name);
    const isStarter =
      importer === this.sources[0]?.path && this.sources[0].text.length < MAX_STARTER_LENGTH && name === specifier;
    const stem = isRelative
      ? onHost(this.host, resolve(dirname(importer), name))
      : isStarter
        ? this.findPackage(name, importer)
        : undefined;
    const path = stem && this.resolveFile(stem);
    if (!path) return isRelative ? undefined : External.named(this.run, name);
    const known = this.loaded.get(path);
    if (known) return known.get('exports');
    const text = readText(this.host, path) ?? '';
    return extname(path) === '.json' ? fromJson(parseJson(text)) : this.load({ path, text, language: 'node' });
  }

  load(source: ScriptSource): Value {
    const { path, text } = source;
    const module: Dictionary = new Map([['exports', new Map()]]);
    const isMain = this.loaded.size === 0;
    this.loaded.set(path, module);
    if (text.length > this.room) return void module.set('exports', undefined);
    this.room -= text.length;
    this.sources.push(source);

    const scope = new Scope(this.run, path);
    const namespace = new Namespace();
    const require = new Native(({ positional: [name] }) =>
      knownText(name) ? this.importModule(toText(name), path) : undefined,
    );
    const meta: Dictionary = new Map<string, Value>([
      ['url', path],
      ['filename', path],
      ['dirname', dirname(path)],
      ['main', isMain],
    ]);
    const addExport = new Native(({ positional: [name, getter] }) => {
      module.set('exports', namespace);
      return void (name === '*' ? namespace.others.push(getter) : namespace.getters.set(toText(name), getter));
    });
    const globals = {
      module,
      exports: module.get('exports'),
      require,
      __filename: path,
      __dirname: dirname(path),
      '%meta': meta,
      '%export': addExport,
    };
    for (const [name, value] of Object.entries(globals)) scope.variables.set(name, value);
    module.set('parent', isMain ? null : undefined);
    if (NAMES_PARSER.test(text)) this.run.parserFiles.add(path);
    this.run.loading(() => {
      this.run.spend(text.length / PARSED_CHARACTERS_PER_STEP);
      execute(lowerBody(parseProgram(text).body), scope);
    });
    return module.get('exports');
  }

  private findPackage(name: string, importer: string): string | undefined {
    for (let directory = dirname(importer); directory !== dirname(directory); directory = dirname(directory)) {
      const modules = basename(directory) === 'node_modules' ? directory : join(directory, 'node_modules');
      if (this.host.kind(join(modules, name.split('/', name.startsWith('@') ? 2 : 1).join('/'))))
        return join(modules, name);
    }
    return undefined;
  }

  private resolveFile(stem: string): string | undefined {
    const asFile = (path: string) =>
      ['', '.js', '.cjs', '.mjs', '.json', '/index.js']
        .map((end) => path + end)
        .find((each) => this.host.kind(each) === 'file');
    const main =
      this.host.kind(stem) === 'directory'
        ? entry(fromJson(parseJson(readText(this.host, join(stem, 'package.json')))), 'main')
        : null;
    const path = (typeof main === 'string' ? asFile(join(stem, main)) : undefined) ?? asFile(stem);
    return path && extname(path) !== '.node' ? this.host.realPath(path) : undefined;
  }
}

/** The tolerant parser is slower, and is only needed for a file with an error, or in sloppy mode. */
function parseProgram(text: string): ReturnType<typeof parse> {
  try {
    return parse(text, SYNTAX);
  } catch {
    try {
      return parseLoosely(text, SYNTAX);
    } catch {
      return parse('', SYNTAX);
    }
  }
}

function parseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

function fromJson(json: unknown): Value {
  if (Array.isArray(json)) return json.map(fromJson);
  return typeof json === 'object' && json !== null
    ? new Map(Object.entries(json).map(([key, value]) => [key, fromJson(value)]))
    : (json as Value);
}
