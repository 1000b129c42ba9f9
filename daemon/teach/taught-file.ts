import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { parseToml } from '../../src/host/documents.js';
import type { Table } from '../../src/learn.js';
import { layerAt, taughtPath } from '../../src/overlay/files.js';
import { FORMAT_VERSION } from '../../src/overlay/format.js';
import { shellEnvironment } from '../shell-environment.js';

export function taughtFile(tool: string): string {
  const path = taughtPath(basename(tool), shellEnvironment());
  if (path === undefined) throw new Error('HOME is not set, so there is no place for what is taught');
  return path;
}

/** Equal for as long as the program is the one whose help was taught. */
export function versionMark(program: string): string {
  const { size, mtimeMs } = statSync(program);
  return `${realpathSync(program)} ${size} ${Math.floor(mtimeMs / 1000)}`;
}

/** The lines that were taught, such as `mvn` and `gh pr`, and whether the program has changed since each. */
export function lessonsOf(tool: string, program: string): { words: string; isOutdated: boolean }[] {
  const [layer] = layerAt(taughtFile(tool), 'taught');
  return Object.entries(layer?.rule.taughtFrom ?? {}).map(([words, mark]) => ({
    words,
    isOutdated: mark !== versionMark(program),
  }));
}

/** Throws for a file that this release cannot add to without losing some of it. */
export function readTaught(tool: string): Table {
  const path = taughtFile(tool);
  const refusal = (cause: string): Error => new Error(`${path} ${cause}; \`optenumctl forget ${tool}\` removes it`);
  if (!statSync(path, { throwIfNoEntry: false })) return { version: FORMAT_VERSION };
  const [layer] = layerAt(path, 'taught');
  if (!layer) throw refusal('cannot be read');
  const table = parseToml(readFileSync(path, 'utf8'));
  if (table.version !== FORMAT_VERSION) throw refusal('was written by another release');
  return table;
}
