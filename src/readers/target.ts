import type { Host } from '../host/host.js';
import type { OpenFile } from '../host/open-file.js';
import type { Account, Evidence } from '../spec/evidence.js';
import type { Focus } from '../spec/focus.js';
import type { Reader } from './ask.js';

/** The program under analysis, as each reader gets it. */
export interface Target {
  /** The name it is run by, which decides what a multi-call program does. */
  name: string;
  /** Absolute, with links not followed. */
  path: string;
  realPath: string;
  file: OpenFile;
  host: Host;
  focus: Focus;
  /** Says, for `--explain`, why something was not found. */
  note(reason: string): void;
  /** Runs readers in order. Whether a costly one is needed after those before it, and `earlier`, reconcile/ decides. */
  askInTurn(readers: readonly Reader[], earlier?: readonly Account[]): Account[];
  /**
   * Reads a program that this one hands its arguments to, by all sources. `name` is its argv[0], if that is not
   * the file's own name. Undefined for a file that cannot be read, and where wrappers form a cycle.
   */
  readOther(path: string, name?: string): Promise<Evidence[] | undefined>;
}
