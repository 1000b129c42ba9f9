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
