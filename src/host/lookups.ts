import { accessSync, type BigIntStats, constants, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { stampOf } from './stamps.js';

/** The part of a shell's state that decides which files a command means. */
export interface Environment {
  cwd: string;
  variables: Readonly<Record<string, string | undefined>>;
}

const MAX_REMEMBERED_LISTINGS = 256;
const listings = new Map<string, { stamp: string; names: string[] }>();

/** Follows links. Undefined for whatever cannot be reached. */
export function statPath(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Empty for a directory that cannot be read. */
export function sortedListing(directory: string): string[] {
  const stats = statPath(directory);
  if (!stats?.isDirectory()) return [];
  const stamp = stampOf(stats);
  const known = listings.get(directory);
  if (known?.stamp === stamp) return known.names;
  try {
    const names = readdirSync(directory).sort();
    if (listings.size >= MAX_REMEMBERED_LISTINGS) listings.clear();
    listings.set(directory, { stamp, names });
    return names;
  } catch {
    return [];
  }
}

/** The part of a sorted listing that starts with `prefix`. */
export function startingWith(names: readonly string[], prefix: string): string[] {
  let first = 0;
  for (let last = names.length; first < last; ) {
    const middle = (first + last) >>> 1;
    if ((names[middle] as string) < prefix) first = middle + 1;
    else last = middle;
  }
  let end = first;
  while (names[end]?.startsWith(prefix)) end++;
  return names.slice(first, end);
}

export function isExecutableFile(path: string): boolean {
  if (!statPath(path)?.isFile()) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Keeps `..`, which means something else after a symbolic link than it does as text. */
export function absolutePath(path: string, cwd: string): string {
  const whole = isAbsolute(path) ? path : `${cwd}/${path}`;
  return whole.replace(/\/(?:\.?\/)+/g, '/');
}

/** The directories of PATH, absolute. An empty entry is the working directory, as in a shell. */
export function pathDirectories({ cwd, variables }: Environment): string[] {
  const directories = variables.PATH?.split(':').map((entry) => absolutePath(entry, cwd).replace(/(?<=.)\/\.?$/, ''));
  return [...new Set(directories)];
}

/** Where a file system ignores case, `Git` runs `git`, whose manual page and subcommands go by the name on disk. */
function spelledAsOnDisk(path: string): string {
  const start = path.lastIndexOf('/') + 1;
  const [directory, name] = [path.slice(0, start), path.slice(start)];
  const lower = name.toLowerCase();
  const otherCase = name === lower ? name.toUpperCase() : lower;
  if (otherCase === name || !statPath(directory + otherCase)) return path;
  const names = sortedListing(directory);
  return names.includes(name) ? path : directory + (names.find((each) => each.toLowerCase() === lower) ?? name);
}

/** The file that a shell would run for this word, with links not followed. */
export function findCommand(word: string, environment: Environment): string | undefined {
  const candidates = word.includes('/')
    ? [absolutePath(word, environment.cwd)]
    : pathDirectories(environment).map((directory) => `${directory}/${word}`);
  const path = candidates.find(isExecutableFile);
  return path && spelledAsOnDisk(path);
}

/** `start` and all above it, nearest first. */
export function ancestors(start: string): string[] {
  const found = [start];
  for (const each of found) if (each !== dirname(each)) found.push(dirname(each));
  return found;
}

/** The nearest file of this name in the working directory or above it. */
export function findUpward(name: string, { cwd }: Environment): string | undefined {
  for (let directory = cwd; ; directory = dirname(directory)) {
    if (statPath(join(directory, name))?.isFile()) return join(directory, name);
    if (directory === dirname(directory)) return undefined;
  }
}
