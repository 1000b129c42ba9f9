import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Host } from '../../src/host/host.js';

/** Follows links as the system under `root` would. Undefined unless they end at a file. */
export function realFile(root: string, path: string): string | undefined {
  const host = new Host({ cwd: root, variables: {} }, root);
  return host.kind(path) === 'file' ? host.realPath(path) : undefined;
}

/** One path for each file among these, the first in the order given. */
export function distinctFiles(root: string, paths: readonly string[]): string[] {
  const byFile = new Map(paths.toReversed().map((path) => [realFile(root, path), path]));
  byFile.delete(undefined);
  return [...byFile.values()].sort();
}

/** The commands that a Debian package installs. */
export function commandsOfPackage(root: string, name: string): string[] {
  const directory = join(root, 'var/lib/dpkg/info');
  const listing = readdirSync(directory).find((file) => file.replace(/:\w+/, '') === `${name}.list`);
  if (!listing) throw new Error(`${name} is not installed in ${root}`);
  const paths = readFileSync(join(directory, listing), 'utf8').match(/^(?:\/usr)?\/s?bin\/[^/\n]+$/gm) ?? [];
  return paths.map((path) => join(root, path)).sort();
}

/** The commands of the package that an environment is named after, without those of what it depends on. */
export function commandsOfEnvironment(prefix: string): string[] {
  const directory = join(prefix, 'conda-meta');
  const own = readdirSync(directory).find((file) => file.replace(/-[^-]+-[^-]+\.json$/, '') === basename(prefix));
  if (!own) throw new Error(`${basename(prefix)} is not installed in ${prefix}`);
  const { files } = JSON.parse(readFileSync(join(directory, own), 'utf8')) as { files: string[] };
  return files.filter((file) => /^bin\/[^/.]+$/.test(file)).map((file) => join(prefix, file));
}

/** A manual page's source, with just enough of its markup removed to find names in it. */
export function manualText(root: string, name: string): string {
  const pages = [1, 6, 8].map((section) => join(root, `usr/share/man/man${section}/${name}.${section}.gz`));
  return pages
    .filter((page) => existsSync(page))
    .map((page) => gunzipSync(readFileSync(page)).toString())
    .join('\n')
    .replace(/\\f(?:\[\w*\]|\(..|.)|\\[&%^|/,]/g, '')
    .replace(/\\-|\bFl /g, '-');
}
