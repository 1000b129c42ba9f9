import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Host } from '../../../host/host.js';
import { onHost, readText } from '../files.js';
import { TYPESCRIPT_EXTENSIONS } from '../typescript.js';

export type Loading = 'import' | 'require';

interface Manifest {
  name?: unknown;
  main?: unknown;
  exports?: unknown;
  imports?: unknown;
}

export interface Package {
  directory: string;
  manifest: Manifest;
  text: string;
}

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.json'];
/** The conditions of `exports` that hold in Node, however a module is loaded. */
const CONDITIONS = ['node', 'node-addons', 'module-sync', 'default'];
const SOURCE_FOLDERS = ['lib', 'src', ''];
/** Conditions and fallbacks are not nested deeper in a real manifest. */
const MAX_NESTING = 8;

/** Finds the file that a module's name means, as Node does. */
export class Resolver {
  private readonly packages = new Map<string, Package | undefined>();

  constructor(private readonly host: Host) {}

  resolve(specifier: string, importer: string, loading: Loading): string | undefined {
    const name = specifier.replace(/^file:\/\//, '');
    if (/^(?:\.{0,2}\/|\.\.?$)/.test(name)) return this.besideImporter(name, importer);
    if (!name.startsWith('#')) return this.inPackage(name, importer, loading) ?? this.inOwnSources(name, importer);
    const own = this.packageOf(importer);
    const target = own && mapped(own.manifest.imports, name, loading);
    if (!own || target === undefined) return undefined;
    return target.startsWith('.')
      ? this.fileAt(join(own.directory, target))
      : this.inPackage(target, importer, loading);
  }

  /** The package that a file belongs to. A manifest without a name only says whether a folder holds ES modules. */
  packageOf(path: string): Package | undefined {
    for (const directory of ancestorsOf(path)) {
      const found = this.packageAt(directory);
      if (found?.manifest.name) return found;
    }
    return undefined;
  }

  /** TypeScript names another such file with no extension, or with that of its compiled form. */
  private besideImporter(name: string, importer: string): string | undefined {
    const path = resolve(dirname(importer), name);
    const found = this.fileAt(path);
    if (found || /\.[cm]?js$/.test(importer)) return found;
    const stems = [path.replace(/\.[cm]?jsx?$/, ''), join(path, 'index')];
    const sources = stems.flatMap((stem) => TYPESCRIPT_EXTENSIONS.map((extension) => stem + extension));
    return sources.reduce<string | undefined>((first, source) => first ?? this.fileAt(source), undefined);
  }

  private inPackage(specifier: string, importer: string, loading: Loading): string | undefined {
    const name = packageName(specifier);
    const subpath = `.${specifier.slice(name.length)}`;
    const directory = ancestorsOf(importer)
      .filter((each) => basename(each) !== 'node_modules')
      .map((each) => join(each, 'node_modules'))
      .concat(this.host.underRoot('/usr/share/nodejs'))
      .find((each) => this.host.kind(each) && this.host.kind(join(each, name)));
    const found = directory ? this.packageAt(join(directory, name)) : this.packageOf(importer);
    if (!directory && found?.manifest.name !== name) return undefined;
    const exports = found?.manifest.exports;
    if (!found || !exports) return directory && this.fileAt(join(directory, specifier));
    const isTable = typeof exports === 'object' && Object.keys(exports).some((key) => key.startsWith('.'));
    const target = mapped(isTable ? exports : { '.': exports }, subpath, loading);
    return target === undefined ? undefined : this.fileAt(join(found.directory, target));
  }

  /** A program may put its own sources on the search path, and then require `tool/options` for `lib/tool/options.js`. */
  private inOwnSources(specifier: string, importer: string): string | undefined {
    const home = /^\w.*\//.test(specifier) ? this.packageOf(importer)?.directory : undefined;
    return home && SOURCE_FOLDERS.map((folder) => this.fileAt(join(home, folder, specifier))).find(Boolean);
  }

  private packageAt(directory: string): Package | undefined {
    if (!this.packages.has(directory)) {
      const text = readText(this.host, join(directory, 'package.json'));
      this.packages.set(directory, text === undefined ? undefined : { directory, manifest: manifestIn(text), text });
    }
    return this.packages.get(directory);
  }

  private fileAt(written: string): string | undefined {
    const stem = onHost(this.host, written);
    if (!stem) return undefined;
    const withEnding = (path: string) =>
      ENDINGS.map((end) => path + end).find((each) => this.host.kind(each) === 'file');
    const inDirectory = (): string | undefined => {
      const main = this.packageAt(stem)?.manifest.main;
      const start = join(stem, typeof main === 'string' ? main : 'index');
      return withEnding(start) ?? withEnding(join(start, 'index')) ?? withEnding(join(stem, 'index'));
    };
    const path = withEnding(stem) ?? (this.host.kind(stem) === 'directory' ? inDirectory() : undefined);
    return path && extname(path) !== '.node' ? this.host.realPath(path) : undefined;
  }
}

/** `@scope/name` for `@scope/name/lib/cli.js`. */
export function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

function ancestorsOf(path: string): string[] {
  const directories: string[] = [];
  for (let each = dirname(path); each !== dirname(each); each = dirname(each)) directories.push(each);
  return directories;
}

function manifestIn(text: string): Manifest {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** Looks a name up in the `exports` or `imports` of a manifest. Of the keys with a `*`, the longest that fits counts. */
function mapped(table: unknown, name: string, loading: Loading): string | undefined {
  const rows = Object.entries(Object(table));
  const exact = rows.find(([key]) => key === name);
  if (exact) return chosen(exact[1], loading);
  for (const [key, target] of rows.toSorted(([a], [b]) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)) {
    const [start = '', end] = key.split('*');
    if (end === undefined || !name.startsWith(start) || !name.endsWith(end)) continue;
    return chosen(target, loading)?.replaceAll('*', () => name.slice(start.length, name.length - end.length));
  }
  return undefined;
}

function chosen(target: unknown, loading: Loading, depth = 0): string | undefined {
  if (typeof target === 'string') return target;
  if (depth > MAX_NESTING) return undefined;
  for (const [condition, inner] of Object.entries(Object(target))) {
    const holds = Array.isArray(target) || condition === loading || CONDITIONS.includes(condition);
    const path = holds ? chosen(inner, loading, depth + 1) : undefined;
    if (path !== undefined) return path;
  }
  return undefined;
}
