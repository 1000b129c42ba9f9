import { constants, lstatSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { describeError, InputError, isPassingFault } from './errors.js';
import { ask, type Input, type Question } from './inputs.js';
import { LIMITS } from './limits.js';
import { absolutePath, type Environment, statPath } from './lookups.js';
import { Mount, type PackedFiles } from './mount.js';
import { OpenFile } from './open-file.js';
import { bareStamp, neverMatching } from './stamps.js';
import { type Platform, type System, systemThatHas, THIS_SYSTEM, USUAL_PATH } from './system.js';
import type { ConsultedVariable } from './variables.js';

export type PathKind = 'file' | 'directory' | 'special';

/**
 * A reader's only way to the machine. It records each question with its answer, misses too, so that a cache can
 * tell when a result is out of date. Paths are this machine's own: pass a path that was found inside a file, or a
 * well-known one, through `underRoot` first.
 */
export class Host {
  /** Why a file could not be read this time, although it may be the next. `inputs` are then never current. */
  fault: string | undefined;
  onInput: ((input: Input) => void) | undefined;
  private readonly asked = new Map<string, Input>();
  private readonly openFiles = new Map<string, OpenFile>();
  private readonly realDirectories = new Map<string, string>();
  /** So that two names of one file have equal stamps, also while it is too new for a stamp that lasts. */
  private readonly firstStamps = new Map<string, string>();
  private mounts: Mount[] = [];
  private heard: Set<Input> | undefined;
  private assumed: System | undefined;

  /** `root` is absolute and free of links. */
  constructor(
    private readonly environment: Environment,
    readonly root: string = '/',
  ) {}

  get inputs(): Input[] {
    return [...this.asked.values()];
  }

  /** What the target runs on: this machine, what another root holds, or what `assume` was told. */
  get platform(): Platform {
    return this.system.platform;
  }

  /** The target's processor, as `process.arch` names it. */
  get arch(): string {
    return this.system.arch;
  }

  /** For what follows from a compiled file, such as the script that is packed into it. */
  assume(system: System): void {
    this.assumed = system;
  }

  /** Collects what is asked from now on, also if it has been asked before, until this is called again. */
  listen(): ReadonlySet<Input> {
    this.realDirectories.clear();
    this.heard = new Set();
    return this.heard;
  }

  /** Asks what another host was asked. True if the answers are the same. */
  confirms(inputs: readonly Input[]): boolean {
    return inputs.every(([question, subject, answer]) => this.ask(question, subject) === answer);
  }

  /** From now on, these files seem to lie under `root`. */
  mount(root: string, files: PackedFiles): void {
    this.mounts = [new Mount(root, files), ...this.mounts];
  }

  isPacked(path: string): boolean {
    return this.mountOf(path) !== undefined;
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
    const answer = this.ask('file', this.reachable(path));
    const bare = bareStamp(answer);
    if (bare === answer) return answer;
    const stamp = this.firstStamps.get(bare) ?? answer;
    this.firstStamps.set(bare, stamp);
    return stamp;
  }

  /** Whether everyone may read a file. Its stamp changes with its mode. */
  isPublic(path: string): boolean {
    const mode = this.stamp(path) === '' ? undefined : statPath(this.reachable(path))?.mode;
    return (Number(mode ?? 0) & constants.S_IROTH) !== 0;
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
    const file = this.openFiles.get(reachable) ?? this.openAnew(reachable);
    this.openFiles.set(reachable, file);
    return file;
  }

  /** A whole file, or undefined if it is missing, unreadable, not regular or over the limit for text. */
  readWhole(path: string): Buffer | undefined {
    if (this.kind(path) !== 'file') return undefined;
    if (this.isPacked(path)) return this.mountOf(path)?.read(resolve(path));
    let file: OpenFile | undefined;
    try {
      file = this.openAnew(this.reachable(path));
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
    const directories = word.includes('/') ? [''] : USUAL_PATH[this.platform];
    return directories.map((each) => this.underRoot(`${each}/${word}`)).find((path) => this.kind(path) === 'file');
  }

  /** The nearest file of this name in or above the asking shell's working directory. */
  findUpward(name: string): string | undefined {
    return this.ask('upward', name) || undefined;
  }

  /** The directories in and above the asking shell's that hold a file or directory of this name, nearest first. */
  ancestorsWith(name: string): string[] {
    return this.ask('above', name).split('\0').filter(Boolean);
  }

  /** The file at this path from the asking shell's working directory. */
  findRelative(path: string): string | undefined {
    return this.ask('relative', path) || undefined;
  }

  /** The same for a directory. */
  findRelativeDirectory(path: string): string | undefined {
    return this.ask('relativeDirectory', path) || undefined;
  }

  variable(name: ConsultedVariable): string | undefined {
    return this.ask('variable', name) || undefined;
  }

  close(): void {
    for (const file of this.openFiles.values()) file.close();
    this.openFiles.clear();
  }

  private get system(): System {
    if (this.assumed) return this.assumed;
    return this.root === '/' ? THIS_SYSTEM : systemThatHas((path) => this.kind(this.underRoot(path)) !== undefined);
  }

  /** A fault is noted here, since a reader may go on without the file and tell no one. */
  private openAnew(path: string): OpenFile {
    const stamp = this.ask('file', path);
    return new OpenFile(path, (error) => {
      // Moving a directory aside and back leaves the stamps of its files as they were.
      const hasVanished = stamp !== '' && (error as NodeJS.ErrnoException).code === 'ENOENT';
      if (!hasVanished && !isPassingFault(error)) return;
      this.fault ??= `${path}: ${describeError(error)}`;
      this.asked.set(`file ${path}`, ['file', path, neverMatching(stamp)]);
    });
  }

  /** The first answer stands, so a file that changes during the analysis leaves the result out of date. */
  private ask(question: Question, subject: string): string {
    const mount = this.mountOf(subject);
    if (mount) return mount.answer(question, question === 'file' ? resolve(subject) : subject);
    const key = `${question} ${subject}`;
    const known = this.asked.get(key);
    const input = known ?? [question, subject, ask(question, subject, this.environment)];
    if (!known) this.onInput?.(input);
    this.asked.set(key, input);
    this.heard?.add(input);
    return input[2];
  }

  private mountOf(path: string): Mount | undefined {
    return this.mounts.find((mount) => mount.holds(path));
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
    const target = mayBecomeLink(here) ? this.ask('link', here) : '';
    if (target === '' || ++count.links > LIMITS.symbolicLinks) return here;
    const next = isAbsolute(target) ? this.underRoot(target) : absolutePath(target, realParent);
    chain.push(next);
    return this.follow(next, count, chain);
  }
}

/**
 * A directory that is replaced by a link leaves the files under its real path with their stamps, so its not being a link is
 * an input too. A file's own stamp shows that it was replaced.
 */
function mayBecomeLink(path: string): boolean {
  try {
    return !lstatSync(path, { throwIfNoEntry: false })?.isFile();
  } catch {
    return true;
  }
}
