import { lstatSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from './errors.js';
import { ask, type Input, type Question } from './inputs.js';
import { LIMITS } from './limits.js';
import { absolutePath, type Environment } from './lookups.js';
import { OpenFile } from './open-file.js';
import type { ConsultedVariable } from './variables.js';

export type PathKind = 'file' | 'directory' | 'special';

/**
 * A reader's only way to the machine. It records each question with its answer, misses too, so that a cache can
 * tell when a result is out of date. Paths are this machine's own: pass a path that was found inside a file, or a
 * well-known one, through `underRoot` first.
 */
export class Host {
  private readonly asked = new Map<string, Input>();
  private readonly openFiles = new Map<string, OpenFile>();
  private readonly realDirectories = new Map<string, string>();

  /** `root` is absolute and free of links. */
  constructor(
    private readonly environment: Environment,
    readonly root: string = '/',
  ) {}

  get inputs(): Input[] {
    return [...this.asked.values()];
  }

  underRoot(systemPath: string): string {
    return this.root === '/' ? systemPath : join(this.root, systemPath);
  }

  /** What is at the end of the path's links. */
  kind(path: string): PathKind | undefined {
    const stamp = this.stamp(path);
    if (stamp === '') return undefined;
    return stamp === 'directory' || stamp === 'special' ? stamp : 'file';
  }

  /** Equal for as long as the file is unchanged; empty if there is none. */
  stamp(path: string): string {
    return this.ask('file', this.reachable(path));
  }

  /** The sorted names in a directory that start with `prefix`. */
  list(directory: string, prefix = ''): string[] {
    const answer = this.ask('entries', `${this.reachable(directory)}/${prefix}`);
    return answer === '' ? [] : answer.split('/');
  }

  /** The path, then each one that its links lead through. The last is the real path, whether it exists or not. */
  linkChain(path: string): string[] {
    const chain = [absolutePath(path, this.environment.cwd)];
    const real = this.follow(chain[0] as string, { links: 0 }, chain);
    if (real !== chain.at(-1)) chain.push(real);
    return chain;
  }

  realPath(path: string): string {
    return this.linkChain(path).at(-1) as string;
  }

  /** Stays open until `close`. Throws an InputError that names the cause. */
  open(path: string): OpenFile {
    const reachable = this.reachable(path);
    this.ask('file', reachable);
    const file = this.openFiles.get(reachable) ?? new OpenFile(reachable);
    this.openFiles.set(reachable, file);
    return file;
  }

  /** A whole file, or undefined if it is missing, unreadable, not regular or over the limit for text. */
  readWhole(path: string): Buffer | undefined {
    if (this.kind(path) !== 'file') return undefined;
    let file: OpenFile | undefined;
    try {
      file = new OpenFile(this.reachable(path));
      return file.size <= LIMITS.textBytes ? file.read(0, file.size) : undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    } finally {
      file?.close();
    }
  }

  /** What the asking shell would run for this word; under another root, what that system's usual PATH holds. */
  findCommand(word: string): string | undefined {
    if (this.root === '/') return this.ask('command', word) || undefined;
    const directories = word.includes('/') ? [''] : ['/usr/local/bin', '/usr/bin', '/bin', '/usr/sbin', '/sbin'];
    return directories.map((each) => this.underRoot(`${each}/${word}`)).find((path) => this.kind(path) === 'file');
  }

  /** The nearest file of this name in or above the asking shell's working directory. */
  findUpward(name: string): string | undefined {
    return this.ask('upward', name) || undefined;
  }

  variable(name: ConsultedVariable): string | undefined {
    return this.ask('variable', name) || undefined;
  }

  close(): void {
    for (const file of this.openFiles.values()) file.close();
    this.openFiles.clear();
  }

  /** The first answer stands, so a file that changes during the analysis leaves the result out of date. */
  private ask(question: Question, subject: string): string {
    const key = `${question} ${subject}`;
    const input = this.asked.get(key) ?? [question, subject, ask(question, subject, this.environment)];
    this.asked.set(key, input);
    return input[2];
  }

  /** The kernel follows links correctly for us, except under another root. */
  private reachable(path: string): string {
    return this.root === '/' ? absolutePath(path, this.environment.cwd) : this.realPath(path);
  }

  private follow(path: string, count: { links: number }, chain: string[] = []): string {
    if (path === '/' || path === this.root) return path;
    const parent = dirname(path);
    const realParent = this.realDirectories.get(parent) ?? this.follow(parent, count);
    this.realDirectories.set(parent, realParent);
    const here = join(realParent, path.slice(parent.length)).replace(/(?<=.)\/$/, '');
    if (!isLink(here) || ++count.links > LIMITS.symbolicLinks) return here;
    const target = this.ask('link', here);
    const next = isAbsolute(target) ? this.underRoot(target) : absolutePath(target, realParent);
    chain.push(next);
    return this.follow(next, count, chain);
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}
