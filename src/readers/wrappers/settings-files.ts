import { dirname, join } from 'node:path';
import type { Host } from '../../host/host.js';
import { readText } from '../scripts/files.js';

export type Settings = Record<string, unknown>;

export function asSettings(value: unknown): Settings {
  return typeof value === 'object' && value !== null ? (value as Settings) : {};
}

/** Undefined for a file that is missing or malformed. */
export function readJsonObject(host: Host, path: string | undefined): Settings | undefined {
  return readWith(JSON.parse, host, path);
}

/** The parser is loaded only for the few programs that need it. */
export async function readToml(host: Host, path: string | undefined): Promise<Settings | undefined> {
  return readWith((await import('smol-toml')).parse, host, path);
}

function readWith(parse: (text: string) => unknown, host: Host, path: string | undefined): Settings | undefined {
  const text = path && readText(host, path);
  try {
    return text ? asSettings(parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

/** All files of these names in and above the asking shell's working directory: nearest first, then in the order given. */
export function filesUpward(host: Host, names: readonly string[]): string[] {
  const found = names.flatMap((name) => {
    const nearest = host.findUpward(name);
    const directories = nearest ? [dirname(join(nearest.slice(0, -name.length), 'file'))] : [];
    for (const directory of directories) if (directory !== '/') directories.push(dirname(directory));
    return directories.map((directory) => ({ directory, path: join(directory, name) }));
  });
  return found
    .filter(({ path }) => host.kind(path) === 'file')
    .sort((a, b) => b.directory.length - a.directory.length)
    .map(({ path }) => path);
}
