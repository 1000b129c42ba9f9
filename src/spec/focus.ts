import type { CommandEvidence } from './evidence.js';

/** What one TAB needs of a program. */
export interface Interest {
  /** The words on the line that may name subcommands. */
  words: readonly string[];
  /** Whether the subcommands that can follow those words are needed too. */
  listsSubcommands: boolean;
  /** The word is no option's argument, so values that are costly to find can be left out, whatever `graceMs` is. */
  skipsValues?: boolean;
  /** No subcommand is left out for this long, so that a quick program is read whole, and only once. */
  graceMs: number;
}

/** Stands for the options of a subcommand that was left out. */
export const UNREAD: Readonly<CommandEvidence & { coverage: 'unread' }> = {
  coverage: 'unread',
  options: [],
  subcommands: [],
};

/** Tells the readers which subcommands are worth their time. Without an interest, all are. */
export class Focus {
  hasLeftOut = false;
  /** The parts of the words, of the program's name, which can pick a subcommand too, and of what aliases stand for. */
  private readonly meant: Set<string>;
  private readonly graceEnd: number;

  constructor(
    programName: string,
    private readonly interest?: Interest,
  ) {
    this.meant = new Set(partsOf([programName, ...(interest?.words ?? [])]));
    this.graceEnd = performance.now() + (interest?.graceMs ?? 0);
  }

  get isNarrow(): boolean {
    return this.interest !== undefined;
  }

  /** `path` holds the names from the first subcommand down. After `false`, the reader must mark that one as unread. */
  wants(path: readonly string[], aliases: readonly string[] = []): boolean {
    if (aliases.some((alias) => this.interest?.words.includes(alias)))
      for (const part of partsOf(path.slice(-1))) this.meant.add(part);
    const isWanted = !this.interest || performance.now() < this.graceEnd || this.isOnLine(path) || this.isListed(path);
    this.hasLeftOut ||= !isWanted;
    return isWanted;
  }

  /** After `false`, the reader leaves out the values that it would have to look for. */
  wantsValues(): boolean {
    const isSkipped = this.interest?.skipsValues === true;
    this.hasLeftOut ||= isSkipped;
    return !isSkipped;
  }

  private isOnLine(path: readonly string[]): boolean {
    return partsOf(path).every((part) => this.meant.has(part));
  }

  private isListed(path: readonly string[]): boolean {
    if (!this.interest?.listsSubcommands || !this.isOnLine(path.slice(0, -1))) return false;
    const own = partsOf(path);
    return partsOf(this.interest.words.slice(-1)).every((part) => own.includes(part));
  }
}

/** The name of a page or a program does not show whether `remote-add` is one word or two. */
function partsOf(words: readonly string[]): string[] {
  return words.flatMap((word) => word.split(/[-_]/));
}
