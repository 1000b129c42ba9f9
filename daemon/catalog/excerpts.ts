import { areCurrent } from '../../src/host/inputs.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Interest } from '../../src/spec/focus.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Entry } from '../cache/entry.js';

/** Enough for the few lines that are typed while the thorough readings are under way. */
const MAX_KEPT = 8;

/** Of a TAB that would rather have an excerpt than wait for all of a large program. */
export interface Haste {
  interest: Interest;
  accepts(excerpt: CommandSpec): boolean;
}

/** What was read of a program for one line. */
export interface Excerpt {
  path: string;
  interest: Interest;
  entry: Entry;
}

export function serves({ interest, entry }: Excerpt, haste: Haste): boolean {
  return (!interest.skipsValues || haste.interest.skipsValues === true) && haste.accepts(entry.spec);
}

/** Excerpts answer further TABs until the whole is stored. They are never written to the cache. */
export class Excerpts {
  private kept: Excerpt[] = [];

  add(excerpt: Excerpt): void {
    this.kept = [excerpt, ...this.kept].slice(0, MAX_KEPT);
  }

  find(path: string, environment: Environment, haste: Haste): Entry | undefined {
    const fits = (each: Excerpt): boolean =>
      each.path === path && serves(each, haste) && areCurrent(each.entry.inputs, environment);
    return this.kept.find(fits)?.entry;
  }

  /** Without a path, drops all. */
  drop(path?: string): void {
    this.kept = this.kept.filter((each) => path !== undefined && each.path !== path);
  }
}
