import { basename, dirname, resolve } from 'node:path';
import type { Host } from '../../../host/host.js';

const known = new WeakMap<Host, readonly string[]>();

/** The directories that `ldconfig` puts in the loader's cache, in the order of `/etc/ld.so.conf` and what it includes. */
export function configuredDirectories(host: Host): readonly string[] {
  const directories = known.get(host) ?? [...new Set(directoriesIn('/etc/ld.so.conf', host, new Set()))];
  known.set(host, directories);
  return directories;
}

function directoriesIn(file: string, host: Host, seen: Set<string>): string[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const lines = host.readWhole(host.underRoot(file))?.toString().split('\n') ?? [];
  return lines.flatMap((line) => {
    const text = line.replace(/#.*/, '').trim();
    if (text.startsWith('/')) return [host.underRoot(text)];
    const [keyword, ...patterns] = text.split(/\s+/);
    if (keyword !== 'include') return [];
    return patterns
      .flatMap((pattern) => filesMatching(resolve(dirname(file), pattern), host))
      .flatMap((included) => directoriesIn(included, host, seen));
  });
}

/** Knows one `*` in the file's name, as in `ld.so.conf.d/*.conf`. */
function filesMatching(pattern: string, host: Host): string[] {
  const [prefix = '', suffix] = basename(pattern).split('*');
  if (suffix === undefined) return [pattern];
  const directory = dirname(pattern);
  return host
    .list(host.underRoot(directory), prefix)
    .filter((name) => name.endsWith(suffix) && !name.startsWith('.'))
    .map((name) => `${directory}/${name}`);
}
