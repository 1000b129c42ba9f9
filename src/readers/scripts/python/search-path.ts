import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { directoriesIn, onHost, readText } from '../files.js';
import { once } from '../text.js';

export interface SearchPath {
  /** Where installed packages are, in order. */
  sites: string[];
  /** The directories that `.pth` files add, as editable installs do. */
  added: () => string[];
  standard: string[];
}

/** Where this interpreter looks for modules, worked out from its place as it does itself. */
export function searchPathOf(host: Host, interpreter: string | undefined): SearchPath {
  const chain = interpreter ? host.linkChain(interpreter) : [];
  const named = chain.map((path) => /^(?:python|pypy)(\d\.\d+)/.exec(basename(path))?.[1]).find(Boolean);
  const prefixOf = (path: string) => dirname(dirname(path));
  const environment = chain[0] && readText(host, join(prefixOf(chain[0]), 'pyvenv.cfg'));
  const base = chain.length > 0 ? prefixOf(chain.at(-1) as string) : host.underRoot('/usr');
  const libraries = (prefix: string): string[] =>
    ['lib', 'lib64'].flatMap((lib) =>
      host
        .list(join(prefix, lib), `python${named ?? '3.'}`)
        .filter((name) => /^python\d\.\d+t?$/.test(name))
        .map((name) => join(prefix, lib, name)),
    );
  const sitesIn = (prefix: string): string[] =>
    libraries(prefix).flatMap((library) => [join(library, 'site-packages'), join(library, 'dist-packages')]);
  const home = host.variable('HOME');
  const shared = [
    ...(home && host.root === '/' ? sitesIn(join(home, '.local')) : []),
    ...(base === host.underRoot('/usr') ? sitesIn(join(base, 'local')) : []),
    join(base, 'lib/python3/dist-packages'),
    ...sitesIn(base),
  ];
  const isIsolated = environment !== undefined && !/^include-system-site-packages\s*=\s*true/im.test(environment);
  const sites = [
    ...directoriesIn(host.variable('PYTHONPATH')),
    ...(environment === undefined ? [] : sitesIn(prefixOf(chain[0] as string))),
    ...(isIsolated ? [] : shared),
  ].filter((directory) => host.kind(directory) === 'directory');
  return { sites, added: once(() => sites.flatMap((site) => addedBy(host, site))), standard: libraries(base) };
}

function addedBy(host: Host, site: string): string[] {
  return host
    .list(site)
    .flatMap((name) => {
      if (name.endsWith('.pth')) return readText(host, join(site, name))?.match(/^\/.*/gm) ?? [];
      if (!/^__editable__.*\.py$/.test(name)) return [];
      const mapping = /^MAPPING.*/m.exec(readText(host, join(site, name)) ?? '')?.[0] ?? '';
      return mapping.match(/(?<=: ')\/[^']*/g)?.map(dirname) ?? [];
    })
    .flatMap((directory) => onHost(host, directory) ?? []);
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
