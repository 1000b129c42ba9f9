import { dirname, join, resolve } from 'node:path';
import { type Environment, statPath } from '../host/lookups.js';
import { expandPath } from '../host/paths.js';
import { type FileFormat, type Listing, listRemembered, type Problem, readRemembered } from '../host/remembered.js';
import type { Locator } from '../spec/live-sources.js';

/** A name as its file has it. It is checked, and its description cleaned, only once it matches what was typed. */
export interface Name {
  text: string;
  description: string;
}

/** The values that the line has given to options which move a source, in order. A flag gives an empty one. */
export type Located = ReadonlyMap<Locator, readonly string[]>;

export type Source = (search: Search) => readonly Name[];

/** The asking shell. */
export interface Asker {
  environment: Environment;
  variableNames?: readonly string[];
}

/** Ends a search through includes or globs that have no end. A workspace of several hundred packages stays within it. */
const MAX_LOOKS = 2000;
/** Many files that are each within their limit. What was parsed by then is kept, so the next TAB gets further. */
const MAX_MS = 1000;
const NO_ENTRIES: Listing = { files: [], directories: [] };

/** One TAB's look for names, and a source's only way to the machine. */
export class Search {
  /** The files that gave their content, and those that did not, with the reason. */
  readonly files = new Set<string>();
  readonly problems: Problem[] = [];
  /** Where the program will work: the shell's directory, unless the line names another. */
  readonly directory: string;
  private looks = 0;
  private isCutShort = false;
  private readonly start = performance.now();

  constructor(
    readonly asker: Asker,
    private readonly located: Located = new Map(),
  ) {
    this.directory = resolve(asker.environment.cwd, ...this.given('directory').map((each) => this.expanded(each)));
  }

  given(locator: Locator): readonly string[] {
    return this.located.get(locator) ?? [];
  }

  /** Undefined if the line names none. */
  givenPaths(locator: Locator): string[] | undefined {
    const paths = this.given(locator).map((each) => resolve(this.directory, this.expanded(each)));
    return paths.length > 0 ? paths : undefined;
  }

  /** A well-known place such as `${RUSTUP_HOME:-~/.rustup}`, or several with colons between them. */
  places(pattern: string): string[] {
    const paths = expandPath(pattern, this.asker.environment)?.split(':') ?? [];
    return paths.filter(Boolean).map((each) => resolve(this.directory, each));
  }

  read<Content>(path: string | undefined, format: FileFormat<Content>): Content | undefined {
    if (path === undefined || !this.mayLook(path)) return undefined;
    const { content, problem } = readRemembered(path, format);
    if (problem) this.complain(problem);
    else if (content !== undefined) this.files.add(path);
    return content;
  }

  list(directory: string): Listing {
    return this.mayLook(directory) ? listRemembered(directory) : NO_ENTRIES;
  }

  complain(problem: Problem): void {
    if (!this.problems.some(({ path }) => path === problem.path)) this.problems.push(problem);
  }

  exists(path: string): boolean {
    return statPath(path) !== undefined;
  }

  isDirectory(path: string): boolean {
    return statPath(path)?.isDirectory() ?? false;
  }

  /** The first of these names that the directory has. */
  firstIn(directory: string, names: readonly string[]): string | undefined {
    return names.map((name) => join(directory, name)).find((path) => this.exists(path));
  }

  /** The directory and each one above it. */
  upward(from = this.directory): string[] {
    return from === dirname(from) ? [from] : [from, ...this.upward(dirname(from))];
  }

  nearest(names: readonly string[]): string | undefined {
    for (const directory of this.upward()) {
      const path = this.firstIn(directory, names);
      if (path) return path;
    }
    return undefined;
  }

  private expanded(path: string): string {
    return expandPath(path, this.asker.environment) ?? path;
  }

  private mayLook(path: string): boolean {
    if (this.isCutShort) return false;
    this.isCutShort = ++this.looks > MAX_LOOKS || performance.now() - this.start > MAX_MS;
    if (this.isCutShort) this.complain({ path, message: 'not read, since too much was read before it' });
    return !this.isCutShort;
  }
}

export function named(texts: readonly string[]): Name[] {
  return texts.map((text) => ({ text, description: '' }));
}
