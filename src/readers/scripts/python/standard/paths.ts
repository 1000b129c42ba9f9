import { basename, dirname, extname, join, normalize } from 'node:path';
import { underNames } from '../../evaluate/externals.js';
import { parseJson } from '../../evaluate/json.js';
import type { Library } from '../../evaluate/run.js';
import { type Arguments, invoke, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { onHost } from '../../files.js';
import { HOLE, isKnownText } from '../../text.js';
import { listOwn } from '../../users-files.js';
import { PythonModule } from '../module.js';
import type { Modules } from '../modules.js';
import { Namespace } from '../objects/python-object.js';
import { textOf } from '../objects/texts.js';

/** What is installed changes seldom. A result that depended on /proc or /tmp would never be current. */
const INSTALLED = ['/usr/', '/opt/', '/nix/store/'];
/** Programs look a few directories up from their own file. */
const MAX_PARENTS = 6;
/** The system's own limit. It ends a loop that keeps doubling a path. */
const MAX_PATH_LENGTH = 4096;

/** The files of the program and of the system's packages. Any other is unknown. */
export class InstalledFiles {
  constructor(private readonly modules: Modules) {}

  /** The path on this machine, if it is one that may be looked at. */
  locate(written: Value): string | undefined {
    const { host, ownDirectories, packages } = this.modules;
    const found = onHost(host, normalize(textOf(written)));
    const path = found?.replace(/(?<=.)\/$/, '');
    const homes = [
      ...INSTALLED.map((directory) => host.underRoot(directory)),
      ...[...ownDirectories, ...[...packages.values()].flatMap((root) => root.portions ?? dirname(root.path))].map(
        (home) => `${home}/`,
      ),
    ];
    return path && homes.some((home) => `${path}/`.startsWith(home)) ? path : undefined;
  }

  /** `wanted` is left out to ask whether anything is there. */
  is(written: Value, wanted?: 'file' | 'directory'): boolean | undefined {
    const path = this.locate(written);
    if (path === undefined) return undefined;
    const kind = this.modules.host.kind(path);
    return wanted ? kind === wanted : kind !== undefined;
  }

  list(written: Value): string[] | undefined {
    const path = this.locate(written);
    const names = path === undefined ? undefined : listOwn(this.modules.host, this.modules.main?.path ?? path, path);
    this.modules.run.spend(names?.length ?? 0);
    return names;
  }

  /** Only JSON is read: a table of commands may be kept so, and other data would cost time for nothing. */
  read(written: Value): string | undefined {
    const path = this.locate(written);
    return path?.endsWith('.json') ? this.modules.run.scanning(this.modules.readOwn(path)) : undefined;
  }

  open(written: Value): Value {
    return textOf(written).endsWith('.json') ? Namespace.of({ read: new Native(() => this.read(written)) }) : undefined;
  }

  /** For a pattern with at most one `*`, in its last part. */
  glob(pattern: string): string[] | undefined {
    const [prefix = '', suffix = '', more] = basename(pattern).split('*');
    if (more !== undefined || /[?[]/.test(pattern) || dirname(pattern).includes('*')) return undefined;
    return this.list(dirname(pattern))
      ?.filter((name) => name.startsWith(prefix) && name.endsWith(suffix) && !name.startsWith('.'))
      .map((name) => join(dirname(pattern), name));
  }
}

function joined(parts: Value[]): string {
  const texts = parts.map(textOf);
  const start = texts.findLastIndex((text) => text.startsWith('/'));
  return texts.slice(Math.max(start, 0)).join('/');
}

const parentOf = (path: string): string => (isKnownText(path) ? (path.includes('/') ? dirname(path) : '') : HOLE);

/** A `pathlib.Path`, an entry of `os.scandir`, or a resource of a package. */
class PathValue extends Thing {
  constructor(
    readonly text: string,
    private readonly files: InstalledFiles,
  ) {
    super();
  }

  override get(name: string): Value {
    const { text, files } = this;
    const at = (path: string) => new PathValue(path.length > MAX_PATH_LENGTH ? HOLE : path, files);
    const method = (result: (values: Value[]) => Value) => new Native(({ positional }) => result(positional));
    switch (name) {
      case 'path':
        return text;
      case 'name':
        return basename(text);
      case 'stem':
        return basename(text, extname(text));
      case 'suffix':
        return isKnownText(text) ? extname(text) : HOLE;
      case 'parent':
        return at(parentOf(text));
      case 'parents':
        return Array.from({ length: MAX_PARENTS }, (_, levels) =>
          at(isKnownText(text) ? join(text, '../'.repeat(levels + 1)) : HOLE),
        );
      case '__truediv__':
      case 'joinpath':
        return method((parts) => at(joined([text, ...parts])));
      case 'with_name':
        return method(([other]) => at(joined([parentOf(text), other])));
      case 'resolve':
      case 'absolute':
        return method(() => this);
      case '__str__':
      case 'as_posix':
        return method(() => text);
      case 'exists':
        return method(() => files.is(text));
      case 'is_dir':
        return method(() => files.is(text, 'directory'));
      case 'is_file':
        return method(() => files.is(text, 'file'));
      case 'open':
        return method(() => files.open(text));
      case 'read_text':
      case 'read_bytes':
        return method(() => files.read(text));
      case 'iterdir':
        return method(() => files.list(text)?.map((entry) => at(join(text, entry))));
      case 'glob':
        return method(([pattern]) => files.glob(joined([text, pattern]))?.map(at));
      default:
        return undefined;
    }
  }
}

export function paths(modules: Modules, files: InstalledFiles): Library {
  const onText =
    (work: (path: string) => Value) =>
    ({ positional }: Arguments): Value =>
      work(modules.run.scanning(textOf(positional[0])));
  const toPath = ({ positional }: Arguments) => new PathValue(modules.run.scanning(joined(positional)), files);
  const normalized = onText((path) => (isKnownText(path) && path !== '' ? normalize(path) : path));
  const directoryOf = (anchor: Value): string => {
    const module = anchor instanceof PythonModule ? anchor : modules.importParts(toText(anchor).split('.'), 'own');
    return module instanceof PythonModule ? dirname(module.path) : HOLE;
  };
  return {
    'pathlib.Path': toPath,
    'pathlib.PurePath': toPath,
    ...underNames<Library[string]>(['os.path'], {
      dirname: onText(parentOf),
      basename: onText(basename),
      split: onText((path) => [parentOf(path), basename(path)]),
      splitext: onText((path) =>
        isKnownText(path) ? [path.slice(0, path.length - extname(path).length), extname(path)] : undefined,
      ),
      join: ({ positional }) => modules.run.scanning(joined(positional)),
      abspath: normalized,
      realpath: normalized,
      normpath: normalized,
      exists: onText((path) => files.is(path)),
      isdir: onText((path) => files.is(path, 'directory')),
      isfile: onText((path) => files.is(path, 'file')),
    }),
    open: ({ positional: [path] }) => files.open(path),
    'json.load': ({ positional: [file] }, run) => parseJson(file instanceof Thing && invoke(file.get('read')), run),
    'json.loads': ({ positional: [text] }, run) => parseJson(text, run),
    'pkgutil.get_data': ({ positional: [anchor, name] }) =>
      textOf(name).endsWith('.json') ? files.read(joined([directoryOf(anchor), name])) : undefined,
    'os.fspath': onText((path) => path),
    'os.listdir': onText((path) => files.list(path)),
    'os.scandir': onText((path) => files.list(path)?.map((name) => new PathValue(join(path, name), files))),
    'glob.glob': onText((pattern) => files.glob(pattern)),
    'glob.iglob': onText((pattern) => files.glob(pattern)),
    ...underNames<Library[string]>(['importlib.resources', 'importlib_resources'], {
      files: ({ positional }) => new PathValue(directoryOf(positional[0]), files),
      contents: ({ positional }) => files.list(directoryOf(positional[0])),
    }),
    '=os.pardir': () => '..',
    '=os.path.pardir': () => '..',
    '=os.sep': () => '/',
    '=os.path.sep': () => '/',
  };
}
