import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataDirectory } from './places.js';

/** What `install` did to a startup file beyond adding its line. */
export interface Traces {
  created?: boolean;
  endedLastLine?: boolean;
}

export interface InstallRecord {
  node?: string;
  /** By path, so that `uninstall` finds them wherever ZDOTDIR points by then. */
  startupFiles: Record<string, Traces>;
  /** The links to manual pages that `install` made. */
  manuals: string[];
}

export function recordFile(): string {
  return join(dataDirectory(), 'installed.json');
}

/** A missing or damaged record counts as an empty one: the marked lines are found without it. */
export function readRecord(): InstallRecord {
  try {
    const { node, startupFiles, manuals } = JSON.parse(readFileSync(recordFile(), 'utf8'));
    return {
      node: typeof node === 'string' ? node : undefined,
      startupFiles: { ...startupFiles },
      manuals: [manuals].flat().filter((path) => typeof path === 'string'),
    };
  } catch {
    return { startupFiles: {}, manuals: [] };
  }
}
