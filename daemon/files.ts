import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { USER_ID } from './paths.js';

export function readIfPresent(path: string): Buffer | undefined {
  return existsSync(path) ? readFileSync(path) : undefined;
}

/** Writes through links, and keeps mode and owner. Where it can, it does so by renaming, so a full disk loses nothing. */
export function writeThrough(path: string, content: Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.nlink > 1 || stats.uid !== USER_ID) {
    writeFileSync(path, content);
    return;
  }
  accessSync(path, constants.W_OK);
  const real = realpathSync(path);
  const temporary = `${real}.optenum-${process.pid}`;
  try {
    writeFileSync(temporary, content, { mode: 0o600, flag: 'wx' });
    chmodSync(temporary, stats.mode);
    renameSync(temporary, real);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** False if the file has this text already. */
export function writeIfChanged(path: string, text: string): boolean {
  const content = Buffer.from(text);
  if (readIfPresent(path)?.equals(content)) return false;
  writeThrough(path, content);
  return true;
}

export function removeIfEmpty(directory: string): void {
  try {
    rmdirSync(directory);
  } catch {
    // It is missing, or holds something that is not ours.
  }
}
