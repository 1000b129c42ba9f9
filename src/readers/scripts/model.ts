import type { Account } from '../../spec/evidence.js';

export type Language = 'sh' | 'fish' | 'python' | 'perl' | 'node' | 'ruby' | 'other';

export interface ScriptSource {
  path: string;
  language: Language;
  text: string;
  /** Set for a text that only this subcommand prints. */
  subcommand?: string;
}

/** A command line that ends in the script's own arguments. A word may hold holes. */
export interface Handoff {
  words: string[];
  /** The argv[0] that the command is given, if not its own name. */
  name?: string;
  /** Where the script has changed to, if it has. */
  directory?: string;
}

/** What the reader of one language found. */
export interface CodeReading {
  accounts: Account[];
  /** The script's own modules that may hold its usage text. */
  modules: ScriptSource[];
  handoff?: Handoff;
}
