import { dirname, join } from 'node:path';
import type { Host } from '../../../../host/host.js';
import type { Account } from '../../../../spec/evidence.js';
import type { Value } from '../../evaluate/values.js';
import { readText } from '../../files.js';
import type { ScriptSource } from '../../model.js';

/** What a library's model may ask about the program that uses it. */
export interface Program {
  host: Host;
  /** The script that was started. */
  path: string;
  /** Reads the script that is one of its subcommands. Gives nothing if this program is such a script itself. */
  read(script: ScriptSource): Account[];
}

/** The directory of a file, and each one above it. */
export function directoriesAbove(path: string): string[] {
  const directories: string[] = [];
  for (let each = dirname(path); each !== dirname(each); each = dirname(each)) directories.push(each);
  return directories;
}

/** The files in a directory, and with `isDeep` those further down. A directory that links lead back to is read once. */
export function filesUnder(host: Host, top: string, isDeep: boolean): string[] {
  const directories = new Map([[host.realPath(top), top]]);
  const files: string[] = [];
  for (const directory of directories.values()) {
    for (const path of host.list(directory).map((name) => join(directory, name))) {
      const kind = host.kind(path);
      if (kind === 'file') files.push(path);
      else if (kind === 'directory' && isDeep && !directories.has(host.realPath(path)))
        directories.set(host.realPath(path), path);
    }
  }
  return files;
}

/** Where a package is installed for the code in this file. */
export function findPackage(host: Host, name: string, importer: string): string | undefined {
  return directoriesAbove(importer)
    .map((directory) => join(directory, 'node_modules', name))
    .find((directory) => host.kind(directory) === 'directory');
}

/** Undefined for a library that is bundled, or installed out of sight. */
export function majorVersionOf({ host, path }: Program, name: string): number | undefined {
  const directory = findPackage(host, name, path);
  const [, major] =
    /"version":\s*"(\d+)/.exec((directory && readText(host, join(directory, 'package.json'))) ?? '') ?? [];
  return major === undefined ? undefined : Number(major);
}

/** Undefined for a file that is missing or broken, or that lacks the `wanted` text. */
export function readJson(host: Host, path: string, wanted = ''): Value {
  const text = readText(host, path);
  const asDictionary = (_: string, value: unknown): unknown =>
    typeof value === 'object' && value !== null && !Array.isArray(value) ? new Map(Object.entries(value)) : value;
  try {
    return text?.includes(wanted) ? JSON.parse(text, asDictionary) : undefined;
  } catch {
    return undefined;
  }
}
