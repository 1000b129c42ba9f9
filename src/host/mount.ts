import { dirname } from 'node:path';
import type { Question } from './inputs.js';

/** Files by their path within an archive. Each is unpacked when it is read. Undefined for one that cannot be. */
export type PackedFiles = ReadonlyMap<string, () => Buffer | undefined>;

/** The files inside a packed program, as a directory that exists only in memory. They change only with the program. */
export class Mount {
  private readonly files = new Map<string, () => Buffer | undefined>();
  private readonly directories = new Map<string, Set<string>>();

  constructor(
    readonly root: string,
    files: PackedFiles,
  ) {
    this.directories.set(root, new Set());
    for (const [name, read] of files) {
      if (name.split('/').some((part) => /^\.{0,2}$/.test(part))) continue;
      this.files.set(`${root}/${name}`, read);
      this.addToDirectory(`${root}/${name}`);
    }
  }

  holds(path: string): boolean {
    return path === this.root || path.startsWith(`${this.root}/`);
  }

  /** As the machine would answer, were the files on it. */
  answer(question: Question, subject: string): string {
    if (question === 'file')
      return this.files.has(subject) ? 'packed' : this.directories.has(subject) ? 'directory' : '';
    if (question !== 'entries') return '';
    const slash = subject.lastIndexOf('/');
    const names = [...(this.directories.get(subject.slice(0, slash)) ?? [])];
    return names
      .filter((name) => name.startsWith(subject.slice(slash + 1)))
      .sort()
      .join('/');
  }

  read(path: string): Buffer | undefined {
    return this.files.get(path)?.();
  }

  private addToDirectory(file: string): void {
    for (let path = file, isNew = true; isNew; path = dirname(path)) {
      const names = this.directories.get(dirname(path));
      isNew = names === undefined;
      this.directories.set(dirname(path), (names ?? new Set<string>()).add(path.slice(dirname(path).length + 1)));
    }
  }
}
