import type { Completion } from '../complete/completion.js';
import type { Syntax, Word } from '../complete/line.js';
import type { ExportedCommand } from './exported-commands.js';
import type { Reply } from './reply.js';
import type { SharedRules } from './shared-rules.js';

/** All that differs by shell, apart from its shim in shell/. */
export interface Dialect {
  syntax: Syntax;
  /** One word that means exactly `text`. */
  quote(text: string): string;
  /** The shell cannot add its own files to candidates, nor complete one in the middle of a word. */
  needsFiles: boolean;
  /** It lists no files after `=` either, and never directories alone. */
  listsOnlyWholeWords?: true;
  /** The shell can put a heading above candidates. */
  showsLabels?: true;
  /** `fields` are those of the shim's request. */
  reply(completion: Completion, word: Word, fields: ReadonlyMap<string, string>): Reply;
  startup: Startup;
  /** The rules in the shell's own language, for its shim to source. */
  sharedFile(rules: SharedRules): string;
  /** A completion file that needs nothing of optenum. */
  exportedFile(top: ExportedCommand): string;
}

/** How a shim gets into a new shell. */
export interface Startup {
  /** Each gets the line. The first is the one that a new terminal reads. */
  files(user: User): [string, ...string[]];
  /** A line that sets one of the shim's own variables, such as `root`. */
  pin(name: string, value: string): string;
  /** The word for a path that may start with `~/`, if the shell needs more than `quote` for what follows that. */
  pathWord?(path: string): string;
  /** A command that sources the file which `word` names. Silent and successful where that is gone. */
  source(word: string): string;
  /** The command as it has to stand in that startup file, which other shells may read too. */
  guard?(command: string, file: string): string;
  /**
   * A script for a new interactive shell. It prints, each after a NUL: `loaded` if the shim is, `answered` if the shim
   * gets a reply, and `own=` with the completion that the command in OPTENUM_PROBE has of its own.
   */
  probe: string;
  /** Given a script, only a login shell reads the startup file. */
  probesAtLogin?: true;
}

/** What the place of a startup file can depend on. */
export interface User {
  home: string;
  configDirectory: string;
  isDarwin: boolean;
  /** Empty if the file cannot be read; undefined if there is none. */
  read(path: string): string | undefined;
  variables: Readonly<Record<string, string | undefined>>;
  /** What this shell prints for a script. Empty if it is not installed. */
  askShell(script: string): string;
}
