import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { parseJson, parseToml, parseYaml } from '../../host/documents.js';
import { ancestors, statPath } from '../../host/lookups.js';
import { type FileFormat, readRemembered } from '../../host/remembered.js';

/** Far more than a manifest needs, and still parsed in a moment. */
const MAX_BYTES = 1024 * 1024;

/** Each reader gives undefined for a file that is missing or malformed. */
function reader<Content>(parse: (text: string) => Content): (path: string | undefined) => Content | undefined {
  const format: FileFormat<Content> = { maxBytes: MAX_BYTES, parse };
  return (path) => (path === undefined ? undefined : readRemembered(path, format).content);
}

export const textAt = reader((text) => text);
export const jsonAt = reader(parseJson);
export const tomlAt = reader(parseToml);
export const yamlAt = reader(parseYaml);

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function asTexts(value: unknown): string[] {
  return Array.isArray(value) ? value.flatMap((each) => asText(each) ?? []) : [];
}

export const isFile = (path: string): boolean => statPath(path)?.isFile() ?? false;
export const isDirectory = (path: string): boolean => statPath(path)?.isDirectory() ?? false;

/** As a process sees its working directory, where a shell keeps the links that led there. */
export function realDirectory(path: string): string | undefined {
  try {
    return isDirectory(path) ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The nearest directory, from `start` upward, that holds one of these. */
export function nearestWith(start: string, ...names: string[]): string | undefined {
  return ancestors(start).find((directory) => names.some((name) => statPath(join(directory, name))));
}
