import { join } from 'node:path';
import { External, underNames } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import { type Arguments, argument, invoke, itemsOf, Native, toText, type Value } from '../../evaluate/values.js';
import { onHost } from '../../files.js';
import { HOLE, isKnownText } from '../../text.js';
import { PythonModule } from '../module.js';
import { type Modules, resolveRelative } from '../modules.js';
import { attribute } from '../objects/protocols.js';
import { Namespace } from '../objects/python-object.js';
import { textOf } from '../objects/texts.js';
import { Tuple } from './builtins.js';
import type { InstalledFiles } from './paths.js';

/** What libraries call their functions that load a module from a file, and an object from its dotted name. */
const LOADS_FILE = /\.(?:load|import)_(?:module_from_)?(?:file|path|source)$/;
const LOADS_OBJECT = /\.(?:import_(?:string|object|item|class)|load_object|resolve_name|symbol_by_name)$/;
/** Deeper than any tree of commands. */
const MAX_PACKAGE_DEPTH = 4;

/** The object that `package.module:name` or `package.module.name` means, in any installed package. */
export function loadObject(reference: string, modules: Modules): Value {
  const [top = '', ...rest] = reference.split(/[.:]/);
  const [path = '', names] = reference.split(':');
  const root = modules.importParts(names === undefined ? [top] : path.split('.'), 'installed');
  return (names?.split('.') ?? rest).reduce((owner, name) => attribute(owner, name, modules.run), root);
}

/** The ways to import a module whose name or place is worked out. */
export function imports(modules: Modules, files: InstalledFiles): Library {
  const { host, run } = modules;

  /** The modules in a directory, each with whether it is a package. */
  const modulesIn = (directory: Value): [string, boolean][] | undefined =>
    files.list(directory)?.flatMap((entry): [string, boolean][] => {
      if (/^(?!__init__\.)[^.]+\.py$/.test(entry)) return [[entry.slice(0, -'.py'.length), false]];
      const mayBePackage = !entry.includes('.') && entry !== '__pycache__';
      return mayBePackage && files.is(join(textOf(directory), entry, '__init__.py')) ? [[entry, true]] : [];
    });

  const listModules = (directories: Value, prefix: string, depth: number): Value[] =>
    itemsOf(directories).flatMap((directory) => {
      const found = modulesIn(directory);
      return (found ?? [undefined]).flatMap((each) => {
        if (!each) return [undefined];
        const [name, isPackage] = each;
        const path = join(textOf(directory), name);
        const finder = Namespace.of({
          path: directory,
          find_spec: new Native(() => specOf(isPackage ? path : `${path}.py`)),
        });
        const info = new Tuple(
          new Map(Object.entries({ module_finder: finder, name: prefix + name, ispkg: isPackage })),
        );
        return [info, ...(isPackage && depth > 0 ? listModules([path], `${prefix}${name}.`, depth - 1) : [])];
      });
    });

  /** Without a path it would list all that is installed, which is left unknown. */
  const listing = (depth: number) => (args: Arguments) => {
    const directories = argument(args, 0, 'path');
    const prefix = toText(argument(args, 1, 'prefix') ?? '');
    return directories === null ? undefined : listModules(directories, prefix, depth);
  };

  const loadFile = (written: Value): Value => {
    const path = files.locate(written);
    return path === undefined ? undefined : modules.loadPath(path);
  };

  function specOf(path: Value): Value {
    const load = new Native(() => loadFile(path));
    return Namespace.of({ '%load': load, origin: path, loader: Namespace.of({ load_module: load }) });
  }

  function importByName(name: Value, home: Value = ''): Value {
    if (typeof name !== 'string') return undefined;
    const parts = resolveRelative(name, toText(home));
    if (!parts.every(isKnownText)) return void noteCandidates(parts);
    const module = modules.importParts(parts, run.callerPath === modules.starter ? 'installed' : 'own');
    return module ?? run.fail('ImportError', false);
  }

  /** In `import_module('tool.commands.' + word)`, each module of that package may be a subcommand. */
  function noteCandidates(parts: string[]): void {
    const [prefix = '', suffix = ''] = parts.at(-1)?.split(HOLE) ?? [];
    const parent =
      parts.length > 1 && parts.slice(0, -1).every(isKnownText) && modules.importParts(parts.slice(0, -1), 'own');
    if (!(parent instanceof PythonModule)) return;
    const names = parent.directories.flatMap((each) => modulesIn(each) ?? []).map(([name]) => name);
    const fitting = names.filter((name) => name.startsWith(prefix) && name.endsWith(suffix));
    modules.noteWords?.(
      fitting.map((name) => name.slice(prefix.length, name.length - suffix.length)),
      true,
    );
  }

  const addDirectory = ({ positional }: Arguments): null => {
    const directory = onHost(host, textOf(positional.at(-1)));
    const normal = directory && join(directory, '.').replace(/(?<=.)\/$/, '');
    if (normal && !modules.ownDirectories.includes(normal)) modules.ownDirectories.unshift(normal);
    return null;
  };
  const loadedModule = ({ positional: [name] }: Arguments): Value => {
    const module = isKnownText(name) ? importByName(name) : undefined;
    return module instanceof External ? undefined : module;
  };
  const fromPath = (args: Arguments) => specOf(argument(args, 1, 'location'));
  return {
    'sys.path.insert': addDirectory,
    'sys.path.append': addDirectory,
    'site.addsitedir': addDirectory,
    '=sys.modules': () => Namespace.of({ __getitem__: new Native(loadedModule) }),
    'importlib.import_module': (args) => importByName(argument(args, 0, 'name'), argument(args, 1, 'package')),
    __import__: (args) => {
      const name = argument(args, 0, 'name');
      const module = importByName(name);
      const isWhole = itemsOf(argument(args, 3, 'fromlist')).length > 0;
      return isWhole || !isKnownText(name) ? module : importByName(name.replace(/\..*/, ''));
    },
    ...underNames<Library[string]>(['importlib.util'], {
      spec_from_file_location: fromPath,
      spec_from_loader: ({ positional: [, loader] }) =>
        loader instanceof Namespace ? Namespace.of({ '%load': loader.get('load_module') }) : undefined,
      module_from_spec: ({ positional: [spec] }) => (spec instanceof Namespace ? invoke(spec.get('%load')) : undefined),
    }),
    'importlib.machinery.SourceFileLoader': ({ positional: [, path] }) =>
      Namespace.of({ load_module: new Native(() => loadFile(path)) }),
    // The loader has put all portions into `__path__` already.
    'pkgutil.extend_path': ({ positional }) => positional[0],
    'pkgutil.iter_modules': listing(0),
    'pkgutil.walk_packages': listing(MAX_PACKAGE_DEPTH),
    'runpy.run_module': ({ positional: [name] }) => void modules.runModule(toText(name)),
    'runpy.run_path': ({ positional: [written] }) => {
      const path = files.locate(written);
      const text = path && path !== modules.main?.path && modules.readOwn(path);
      return text ? void modules.runFile(path, text) : undefined;
    },
    '%unmodelled': ({ positional: [callee, ...values] }) => {
      if (LOADS_FILE.test(toText(callee))) return values.map(loadFile).find(Boolean);
      return LOADS_OBJECT.test(toText(callee)) && isKnownText(values[0]) ? loadObject(values[0], modules) : undefined;
    },
  };
}
