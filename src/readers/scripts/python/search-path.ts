import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { onHost, readText } from '../files.js';
import { once } from '../text.js';
import { additionsOf, mappedPath } from './site-additions.js';

export interface SearchPath {
  /** Where installed packages are, in order. */
  sites: string[];
  /** The directories that `.pth` files add, as editable installs do. */
  added: () => string[];
  /** The path, without `.py`, that an editable install gives to a dotted name, whatever its directory is called. */
  mapped: (name: string) => string | undefined;
  /** Whether such an install has a module below this name, which is then a namespace package. */
  mapsBelow: (name: string) => boolean;
  standard: string[];
}

/** A build for macOS, with its version. */
const FRAMEWORK = /\/Python3?\.framework\/Versions\/(\d+\.\d+)$/;
/** Homebrew keeps packages under its own prefix, so that they outlive an upgrade of the interpreter. */
const HOMEBREW_KEG = /^(.*)\/Cellar\/python(?:@[\d.]+)?\//;

const prefixOf = (path: string): string => dirname(dirname(path));

/** Where this interpreter looks for modules, worked out from its place as it does itself. */
export function searchPathOf(host: Host, interpreter: string | undefined): SearchPath {
  const chain = interpreter ? host.linkChain(interpreter) : [];
  const named = chain.map((path) => /^(?:python|pypy)(\d\.\d+t?)/.exec(basename(path))?.[1]).find(Boolean);
  const environment = chain[0] && readText(host, join(prefixOf(chain[0]), 'pyvenv.cfg'));
  const base = chain.length > 0 ? baseOf(host, chain.at(-1) as string, environment) : host.underRoot('/usr');
  const libraries = (prefix: string): string[] =>
    ['lib', 'lib64'].flatMap((lib) =>
      host
        .list(join(prefix, lib), `python${named ?? '3.'}`)
        // A build without the global lock has a library of its own, such as python3.14t.
        .filter((name) => /^python\d\.\d+t?$/.test(name) && (!named || name.endsWith('t') === named.endsWith('t')))
        .map((name) => join(prefix, lib, name)),
    );
  const sitesIn = (prefix: string): string[] =>
    libraries(prefix).flatMap((library) => [join(library, 'site-packages'), join(library, 'dist-packages')]);
  const home = host.root === '/' ? host.variable('HOME') : undefined;
  const framework = FRAMEWORK.exec(base)?.[1];
  const usersSites = (directory: string): string[] =>
    framework
      ? [join(directory, 'Library/Python', framework, 'lib/python/site-packages')]
      : sitesIn(join(directory, '.local'));
  const homebrew = HOMEBREW_KEG.exec(base)?.[1];
  const shared = (): string[] => [
    ...(home ? usersSites(home) : []),
    ...(base === host.underRoot('/usr') ? sitesIn(join(base, 'local')) : []),
    ...(homebrew ? sitesIn(homebrew) : []),
    join(base, 'lib/python3/dist-packages'),
    ...sitesIn(base),
    ...(framework && !homebrew ? [host.underRoot(`/Library/Python/${framework}/site-packages`)] : []),
  ];
  const isIsolated = environment !== undefined && !/^include-system-site-packages\s*=\s*true/im.test(environment);
  const installed = [
    ...(environment === undefined ? [] : sitesIn(prefixOf(chain[0] as string))),
    ...(isIsolated ? [] : shared()),
  ].filter((directory) => host.kind(directory) === 'directory');
  const additions = once(() => additionsOf(host, installed));
  return {
    sites: [...pythonPath(host), ...installed],
    added: () => additions().directories,
    mapped: (name) => mappedPath(additions(), name),
    mapsBelow: (name) => [...additions().mapping.keys()].some((each) => each.startsWith(`${name}.`)),
    standard: libraries(base),
  };
}

/** An entry that is relative or empty counts from the asking shell's directory. */
function pythonPath(host: Host): string[] {
  return (host.variable('PYTHONPATH')?.split(':') ?? []).flatMap((entry) => {
    if (!entry.startsWith('/')) return host.findRelativeDirectory(entry || '.') ?? [];
    return host.kind(entry) === 'directory' ? entry : [];
  });
}

/** The installation behind an interpreter. A virtual environment that holds a copy of it names the original's place. */
function baseOf(host: Host, real: string, environment: string | undefined): string {
  const isCopy = environment !== undefined && host.kind(join(prefixOf(real), 'pyvenv.cfg')) === 'file';
  const home = isCopy && onHost(host, /^home\s*=\s*(.*\S)/m.exec(environment)?.[1] ?? '');
  return prefixOf(home ? host.realPath(join(home, basename(real))) : real);
}

/** The numbers in the version of a distribution with a lower-case name, from the name of its metadata directory. */
export function installedVersion(host: Host, directories: string[], distribution: string): number[] | undefined {
  for (const directory of directories) {
    for (const name of host.list(directory, `${distribution}-`)) {
      const version = /^-(\d+(?:\.\d+)*).*\.(?:egg|dist)-info$/.exec(name.slice(distribution.length))?.[1];
      if (version) return version.split('.').map(Number);
    }
  }
  return undefined;
}
