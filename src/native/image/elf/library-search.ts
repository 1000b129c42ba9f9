import { dirname } from 'node:path';
import type { Host } from '../../../host/host.js';
import { existingLibrary } from '../existing-library.js';
import type { Machine } from '../machine.js';
import { DT, type DynamicSection } from './dynamic.js';
import { configuredDirectories } from './ld-so-conf.js';

interface LinkedFile {
  dynamic: DynamicSection;
  realPath: string;
}

/** The loader's variables, as `$NAME` or `${NAME}`. */
const ORIGIN = /\$(?:ORIGIN\b|\{ORIGIN\})/g;
const LIB = /\$(?:LIB\b|\{LIB\})/g;

/** Where glibc's loader looks for the libraries of one program. */
export class LibrarySearch {
  constructor(
    private readonly program: LinkedFile,
    private readonly machine: Machine,
    private readonly host: Host,
  ) {}

  /** The files that it would try for one of `user`'s DT_NEEDED names, in its order. */
  *candidates(name: string, user: LinkedFile): Generator<string> {
    for (const path of name.includes('/') ? [this.expand(name, user)] : this.pathsFor(name, user)) {
      const found = existingLibrary(path, this.host);
      if (found) yield found;
    }
  }

  private *pathsFor(name: string, user: LinkedFile): Generator<string> {
    // An empty entry is the working directory.
    for (const directory of this.directories(user)) yield `${directory || '.'}/${name}`;
  }

  private *directories(user: LinkedFile): Generator<string> {
    const { program, host } = this;
    const runPath = this.listedIn(DT.RUNPATH, user);
    if (runPath.length === 0) yield* [user, program].flatMap((file) => this.listedIn(DT.RPATH, file));
    const variable = host.root === '/' ? host.variable('LD_LIBRARY_PATH') : undefined;
    yield* variable?.split(/[:;]/).map((entry) => this.expand(entry, program)) ?? [];
    yield* runPath;
    yield* configuredDirectories(host);
    for (const lib of [`lib/${this.machine.elf.multiarch}`, 'lib64', 'lib'])
      yield* [`/${lib}`, `/usr/${lib}`].map((directory) => host.underRoot(directory));
    // musl's loader has this built in.
    yield host.underRoot('/usr/local/lib');
  }

  private listedIn(tag: number, file: LinkedFile): string[] {
    return file.dynamic.strings(tag).flatMap((list) => list.split(':').map((entry) => this.expand(entry, file)));
  }

  private expand(entry: string, file: LinkedFile): string {
    const path = entry.replace(LIB, () => this.libDirectory());
    return path.startsWith('/') ? this.host.underRoot(path) : path.replace(ORIGIN, () => dirname(file.realPath));
  }

  /** `$LIB` is built into the loader. It follows the system's layout: Debian's, Fedora's, or Arch's with a linked lib64. */
  private libDirectory(): string {
    const { host } = this;
    const isRealDirectory = (lib: string): boolean => {
      const path = host.underRoot(`/usr/${lib}`);
      return host.kind(path) === 'directory' && host.realPath(path) === path;
    };
    return [`lib/${this.machine.elf.multiarch}`, 'lib64'].find(isRealDirectory) ?? 'lib';
  }
}
