import { isTable, parseJson, parseToml, parseYaml, valueAt } from '../host/documents.js';
import type { FileFormat } from '../host/remembered.js';

// A stranger's file may have any shape. These give nothing where it is not the one expected.

export const MIB = 1024 * 1024;

export const JSON_FILE: FileFormat<unknown> = { maxBytes: 2 * MIB, parse: parseJson };
export const TOML_FILE: FileFormat<unknown> = { maxBytes: MIB, parse: parseToml };
export const YAML_FILE: FileFormat<unknown> = { maxBytes: MIB, parse: parseYaml };

export function entriesAt(data: unknown, ...keys: string[]): [string, unknown][] {
  const table = valueAt(data, ...keys);
  return isTable(table) ? Object.entries(table) : [];
}

export function keysAt(data: unknown, ...keys: string[]): string[] {
  const table = valueAt(data, ...keys);
  return isTable(table) ? Object.keys(table) : [];
}

/** A single item counts as a list of one. */
export function itemsAt(data: unknown, ...keys: string[]): unknown[] {
  const value = valueAt(data, ...keys) ?? [];
  return Array.isArray(value) ? value : [value];
}

export function textsAt(data: unknown, ...keys: string[]): string[] {
  return itemsAt(data, ...keys).filter((each) => typeof each === 'string');
}

export function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(data, ...keys);
  return typeof value === 'string' ? value : undefined;
}
