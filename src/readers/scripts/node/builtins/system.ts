import { posix } from 'node:path';
import { underNames } from '../../evaluate/externals.js';
import { noteHandoff } from '../../evaluate/outcome.js';
import type { Library } from '../../evaluate/run.js';
import { ARGV, type Arguments, entry, listOf, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { listOwn } from '../../users-files.js';
import { pathPartOf } from '../command-files.js';
import type { Modules } from '../modules.js';
import { setPrototype, stringOf } from '../runtime/objects.js';
import { getProperty } from '../runtime/properties.js';
import { first } from './globals.js';
import { each } from './method.js';

type Entry = Library[string];

/** A library that colours text, and each of its styles: `chalk.bold.red('text')` gives the text. */
class Style extends Thing {
  override get(name: string): Value {
    return name === '__esModule'
      ? null
      : /^(?:level|enabled|isColorSupported|supportsColor)$/.test(name)
        ? false
        : this;
  }

  override call({ positional }: Arguments): Value {
    const [text] = positional;
    const isSetting = positional.length === 0 || text instanceof Map || /^#[\da-f]+$/i.test(toText(text));
    return isSetting ? this : stringOf(text);
  }
}

function resolvePath(parts: string[]): string {
  const last = parts.findLastIndex((part) => part.startsWith('/'));
  const known = parts.slice(last);
  if (last < 0) return HOLE;
  return known.some((part) => part.includes(HOLE)) ? known.join('/') : posix.resolve(...known);
}

function onKnownPaths(work: (...paths: string[]) => Value): Entry {
  return ({ positional }) => (positional.length > 0 && positional.every(isKnownText) ? work(...positional) : HOLE);
}

const PATH: Library = {
  join: ({ positional }, run) => {
    const parts = positional.map(pathPartOf);
    run.spend(parts.join('').length / 8);
    return parts.some((part) => part.includes(HOLE)) ? parts.join('/') : posix.join(...parts);
  },
  resolve: ({ positional }) => resolvePath(positional.map(pathPartOf)),
  dirname: onKnownPaths(posix.dirname),
  basename: onKnownPaths(posix.basename),
  extname: onKnownPaths(posix.extname),
  normalize: onKnownPaths(posix.normalize),
  parse: onKnownPaths((path) => new Map(Object.entries(posix.parse(path)))),
};

const startsCommand: Entry = ({ positional: [file, words] }, run) => noteHandoff(run, [file, ...listOf(words)]);
const startsScript: Entry = ({ positional: [file, words] }, run) => noteHandoff(run, ['node', file, ...listOf(words)]);

/** Stand-ins for the script's own calls, which only note the command. Nothing is started. */
const PROCESSES: Library = {
  ...underNames(
    ['child_process'],
    each('spawn spawnSync execFile execFileSync', () => startsCommand),
  ),
  ...each('execa execa.execa execa.execaSync execa.sync', () => startsCommand),
  ...each('cross-spawn cross-spawn.spawn cross-spawn.sync', () => startsCommand),
  ...each('foreground-child foreground-child.foregroundChild', () => startsCommand),
  ...each('child_process.fork execa.execaNode execa.node', () => startsScript),
};

/** Only the program's own installation can be seen: what lies elsewhere differs from one run to the next. */
function files(modules: Modules): Library {
  const { host } = modules;
  const within =
    (work: (path: string, settings: Value) => Value): Entry =>
    ({ positional: [path, settings = null] }, run) => {
      const own = modules.ownPath(path);
      run.spend(STEPS_PER_QUESTION);
      return own === undefined ? undefined : work(own, settings);
    };
  const status = (path: string): Map<string, Value> =>
    new Map<string, Value>([
      ['name', posix.basename(path)],
      ['isFile', new Native(() => host.kind(path) === 'file')],
      ['isDirectory', new Native(() => host.kind(path) === 'directory')],
      [HOLE, undefined],
    ]);
  const calls: Library = {
    readFile: within((path) => modules.noteData(path, modules.readOwn(path))),
    readdir: within((path, settings) => {
      const hasTypes = entry(settings, 'withFileTypes') === true;
      return listOwn(host, modules.sources[0]?.path ?? path, path)?.map((name) =>
        hasTypes ? status(posix.join(path, name)) : name,
      );
    }),
    exists: within((path) => host.kind(path) !== undefined),
    realpath: within((path) => host.realPath(path)),
    ...each('stat lstat', () => within(status)),
  };
  const synchronous = Object.fromEntries(Object.entries(calls).map(([name, call]) => [`${name}Sync`, call]));
  return {
    ...underNames(['fs', 'graceful-fs', 'fs-extra'], synchronous),
    ...underNames(['fs.promises', 'fs/promises'], calls),
  };
}

/** Asking the machine takes about as long as this many steps. */
const STEPS_PER_QUESTION = 200;

/** Node's own modules, and the small packages that nearly every program loads before its parser. */
export function systemLibrary(modules: Modules): Library {
  return {
    ...files(modules),
    ...PROCESSES,
    ...underNames(['path', 'path.posix', 'path/posix', 'pathe'], PATH),
    '=path.sep': () => '/',
    ...each<Entry>('=process.argv =Deno.args =Bun.argv', () => () => ARGV),
    ...each<Entry>('=process.platform os.platform', () => () => modules.host.platform),
    ...each<Entry>('=process.arch os.arch', () => () => modules.host.arch),
    '=process.execPath': () => 'node',
    '=process.execArgv': () => [],
    '=process.browser': () => null,
    '=globalThis.process': () => modules.builtin('process'),
    'process.getBuiltinModule': ({ positional }) => modules.importModule(toText(positional[0]), ''),
    // These hide an import from a compiler or a bundler.
    eval: ({ positional: [text] }) => (isKnownText(text) ? modules.evaluateText(text) : undefined),
    Function: ({ positional }) =>
      positional.every(isKnownText)
        ? modules.evaluateText(`function (${positional.slice(0, -1)}) {${positional.at(-1)}\n}`)
        : undefined,
    ...each<Entry>(
      'console.log console.info console.warn console.error process.stdout.write process.stderr.write',
      (name) =>
        ({ positional }) =>
          void modules.notePrinted(positional.map(stringOf).join(' ') + (name.endsWith('write') ? '' : '\n')),
    ),
    // A bundle may be started through these, to use V8's cache.
    'module.wrap': ({ positional }) =>
      `(function (exports, require, module, __filename, __dirname) {${toText(positional[0])}\n})`,
    'vm.Script': ({ positional: [text] }) =>
      new Map([['runInThisContext', new Native(() => (isKnownText(text) ? modules.evaluateText(text) : undefined))]]),
    'os.type': () => (modules.host.platform === 'darwin' ? 'Darwin' : 'Linux'),
    'os.endianness': () => 'LE',
    '=os.EOL': () => '\n',
    '=worker_threads.isMainThread': () => true,
    'module.createRequire': ({ positional: [importer] }) => modules.requireFor(toText(importer)),
    // It makes a `require` that also searches the program's own folders, as ours does.
    requizzle: (_, run) => modules.requireFor(run.callerPath),
    // The URL of a file is kept as its path.
    ...each(
      'url.fileURLToPath url.pathToFileURL util.promisify util.deprecate util.stripVTControlCharacters',
      () => first,
    ),
    ...each<Entry>('URL url.URL', () => ({ positional: [path, base] }) => {
      if (!isKnownText(path) || !isKnownText(base) || !base.startsWith('/')) return undefined;
      const resolved = posix.resolve(base.replace(/[^/]*$/, ''), path);
      return /(?:^|\/)\.{0,2}$/.test(path) ? `${resolved}/` : resolved;
    }),
    'util.styleText': ({ positional }) => positional[1],
    'util.format': ({ positional: [format, ...values] }) =>
      toText(format).replace(/%[sdj%]/g, (sign) => (sign === '%%' ? '%' : stringOf(values.shift()))),
    'util.inherits': ({ positional: [type, base] }, run) =>
      void setPrototype(getProperty(type, 'prototype', run), getProperty(base, 'prototype', run)),
    ...each<Entry>(
      '=chalk =picocolors =kleur =kleur/colors =colors =colors/safe =@colors/colors =ansi-colors =ansis =colorette =yoctocolors =tinyrainbow',
      () => () => new Style(),
    ),
    // It looks for a copy of the program in the working directory's project.
    'import-local': () => false,
    // These only log, or make loading faster.
    ...each<Entry>(
      '=debug =v8-compile-cache =source-map-support =reflect-metadata =update-notifier',
      () => () => undefined,
    ),
  };
}
