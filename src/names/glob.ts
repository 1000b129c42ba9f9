import { join, resolve } from 'node:path';
import type { Search } from './search.js';

/** Not a regular expression, which a pattern with many stars would keep busy for hours. */
export function matchesStars(name: string, pattern: string): boolean {
  const [first = '', ...parts] = pattern.split('*');
  const last = parts.pop();
  if (last === undefined) return name === pattern;
  let from = first.length;
  for (const part of parts) {
    const at = name.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && from <= name.length - last.length;
}

/** The paths that a pattern with `*` and `**` stands for. Parts without a star are not checked to exist. */
export function expandGlob(search: Search, base: string, pattern: string): string[] {
  const isSearched = (name: string): boolean => !name.startsWith('.') && name !== 'node_modules';
  const withAllBelow = (directory: string): string[] => [
    directory,
    ...search
      .list(directory)
      .directories.filter(isSearched)
      .flatMap((name) => withAllBelow(join(directory, name))),
  ];
  const step = (directory: string, part: string): string[] => {
    if (part === '**') return withAllBelow(directory);
    if (!part.includes('*')) return [join(directory, part)];
    const { files, directories } = search.list(directory);
    const names = [...directories, ...files].filter((name) => isSearched(name) && matchesStars(name, part));
    return names.map((name) => join(directory, name));
  };
  if (!pattern.includes('*')) return [resolve(base, pattern)];
  const parts = pattern.split('/').filter(Boolean);
  const start = pattern.startsWith('/') ? '/' : base;
  return parts.reduce((paths, part) => [...new Set(paths.flatMap((path) => step(path, part)))], [start]);
}

/** The directories of a workspace's members. */
export function members(
  search: Search,
  root: string,
  patterns: readonly string[],
  excluded: readonly string[],
): string[] {
  const expand = (list: readonly string[]): string[] => list.flatMap((each) => expandGlob(search, root, each));
  const wanted = new Set(expand(patterns));
  for (const directory of expand(excluded)) wanted.delete(directory);
  return [...wanted];
}
