import { existsSync, lstatSync, rmSync } from 'node:fs';
import { DIALECTS, type Shell } from '../../src/dialects/dialects.js';
import { readIfPresent, writeThrough } from '../files.js';
import type { Traces } from '../installation/record.js';
import { startupCommand } from './shim.js';

const MARK = '# added by optenumctl install';
const MARKED_LINE = new RegExp(`^.* ${MARK}[ \\t\\r]*(?:\\n|(?![^]))`, 'gm');

/** One character for each byte, so that text in any encoding is written back as it was. */
function readBytes(path: string): string {
  return readIfPresent(path)?.toString('latin1') ?? '';
}

function writeBytes(path: string, bytes: string): void {
  writeThrough(path, Buffer.from(bytes, 'latin1'));
}

export function markedLine(shell: Shell, path: string): string {
  const command = startupCommand(shell);
  return `${DIALECTS[shell].startup.guard?.(command, path) ?? command} ${MARK}`;
}

export function hasLine(path: string): boolean {
  return readBytes(path).search(MARKED_LINE) >= 0;
}

/** Leaves exactly one marked line, in the place of the first if there is one. Undefined if that was so already. */
export function addLine(path: string, shell: Shell): Traces | undefined {
  const before = readBytes(path);
  const line = Buffer.from(`${markedLine(shell, path)}\n`).toString('latin1');
  let count = 0;
  const replaced = before.replace(MARKED_LINE, (old) => (count++ > 0 ? '' : /^[ \t]*/.exec(old)?.[0] + line));
  if (count > 0) {
    if (replaced === before) return undefined;
    writeBytes(path, replaced);
    return {};
  }
  const traces = { created: !existsSync(path), endedLastLine: /[^\n]$/.test(before) };
  writeBytes(path, before + (traces.endedLastLine ? '\n' : '') + line);
  return traces;
}

/** False if there was none. */
export function removeLine(path: string, traces: Traces | undefined): boolean {
  const before = readBytes(path);
  let after = before.replace(MARKED_LINE, '');
  if (after === before) return false;
  if (traces?.endedLastLine && before.startsWith(after)) after = after.slice(0, -1);
  if (traces?.created && after === '' && !lstatSync(path).isSymbolicLink()) rmSync(path);
  else writeBytes(path, after);
  return true;
}
