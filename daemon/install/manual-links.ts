import { existsSync, lstatSync, mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { PACKAGE_PREFIX, PACKAGE_ROOT } from '../installation/places.js';

function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** Puts the manual pages where npm did before version 12, and `man` looks by itself. Returns the links that it made. */
export function linkManuals(): string[] {
  const pages = join(PACKAGE_ROOT, 'man');
  if (!PACKAGE_PREFIX || !existsSync(pages)) return [];
  const directory = join(PACKAGE_PREFIX, 'share/man/man1');
  const made: string[] = [];
  for (const name of readdirSync(pages)) {
    const link = join(directory, name);
    try {
      mkdirSync(directory, { recursive: true });
      symlinkSync(relative(directory, join(pages, name)), link);
      made.push(link);
    } catch {
      // The page is there already, or the prefix is not ours to write in.
    }
  }
  return made;
}

/** False if the link is gone, or has been replaced by something else. */
export function unlinkManual(link: string): boolean {
  if (!isLink(link) || !dirname(readlinkSync(link)).endsWith('/optenum/man')) return false;
  rmSync(link);
  return true;
}
