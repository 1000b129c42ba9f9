import type { Function as ShellFunction } from 'unbash';
import { Budget } from '../../../gaps/budget.js';
import type { Host } from '../../../host/host.js';
import type { Handoff, ScriptSource } from '../model.js';
import type { Command, OptionBranch } from './command.js';
import { ANY_MARK } from './marks.js';

/** Ends functions that each call the next one several times. */
const MAX_STEPS = 200_000;

export interface Candidate extends Handoff {
  isExec: boolean;
  isCertain: boolean;
  /** Whether the script ends with it, or at least with its status. */
  isLast: boolean;
}

/** What a script has set up, as far as it has been followed. */
export class Shell {
  readonly variables = new Map<string, string[]>();
  readonly functions = new Map<string, { node: ShellFunction; text: string; path: string }>();
  /** Calls and sourced files that have been followed. */
  readonly visited = new Set<string>();
  readonly sourced: ScriptSource[] = [];
  /** The commands that are given the script's arguments. */
  readonly candidates: Candidate[] = [];
  readonly branches: OptionBranch[] = [];
  positional: string[] = [];
  /** The branch for an option that is being followed. */
  branch: OptionBranch | undefined;
  /** Whether this is the branch for all options that the script does not know. */
  inCatchAll = false;
  /** Whether this is what a loop does with every argument, after its `case` for options. */
  isAfterOptionCase = false;
  /** What the command substitution being followed has printed, and where it has changed to. */
  output: string | undefined;
  directory: string | undefined;
  /** The latest of `candidates`, as long as no other command has come after it. */
  latest: Candidate | undefined;
  readonly budget = new Budget(MAX_STEPS, { doing: 'following the script', unit: 'commands' });
  /** The program's own file. */
  readonly script: string;
  depth = 0;
  private readonly journals: Map<string, string[] | undefined>[] = [];

  /** `text` and `path` are those of the file being followed; `command` is the one whose options are being read. */
  constructor(
    readonly host: Host,
    readonly invokedAs: string,
    public path: string,
    public text: string,
    public command: Command,
  ) {
    this.script = path;
  }

  get isCertain(): boolean {
    return this.journals.length === 0;
  }

  set(name: string, words: string[]): void {
    const journal = this.journals.at(-1);
    if (journal && !journal.has(name)) journal.set(name, this.variables.get(name));
    this.variables.set(name, words);
  }

  /** Follows code that may not run. Afterwards a variable keeps whichever of its two values says more. */
  perhaps(follow: () => void): void {
    const journal = new Map<string, string[] | undefined>();
    const { positional, branch, inCatchAll, isAfterOptionCase, command } = this;
    this.isAfterOptionCase = false;
    this.journals.push(journal);
    follow();
    this.journals.pop();

    const wasSubcommand = this.command !== command;
    Object.assign(this, { positional, branch, inCatchAll, isAfterOptionCase, command });
    for (const [name, before] of journal) {
      const after = this.variables.get(name) ?? [];
      const [old, now] = [before?.join(' ') ?? '', after.join(' ')];
      // A subcommand that reads the next word into the same variable leaves the first there for the others.
      const isReadAgain = wasSubcommand && ANY_MARK.test(old);
      const keepsNew = !isReadAgain && (ANY_MARK.test(now) || now.includes(old) || /^\ue000*$/.test(old));
      if (before) this.variables.set(name, before);
      if (keepsNew) this.set(name, after);
    }
  }

  /** Follows code in another file, or with other positional parameters. */
  within(
    changes: Partial<Pick<Shell, 'path' | 'text' | 'positional' | 'output' | 'directory'>>,
    follow: () => void,
  ): void {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, this[key as keyof typeof changes]]));
    Object.assign(this, changes);
    follow();
    Object.assign(this, before);
  }
}
