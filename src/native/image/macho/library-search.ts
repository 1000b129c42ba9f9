import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { existingLibrary } from '../existing-library.js';

export interface LinkedFile {
  /** As its `LC_RPATH` commands give them. */
  runPaths: readonly string[];
  realPath: string;
}

/** Since macOS 11 these are in the loader's shared cache, and not on the disk. */
const OF_THE_SYSTEM = /^\/(?:usr\/lib|System)\//;
const RUN_PATH = '@rpath/';
const FALLBACK_DIRECTORY = '/usr/local/lib';

/** The files that dyld would try for a library that `user` names so, in its order. */
export function* dylibCandidates(name: string, user: LinkedFile, program: LinkedFile, host: Host): Generator<string> {
  if (OF_THE_SYSTEM.test(name)) return;
  const expand = (path: string, file: LinkedFile): string => {
    const [, anchor, rest = ''] = /^@(loader|executable)_path(\/.*|$)/.exec(path) ?? [];
    if (anchor) return dirname((anchor === 'loader' ? file : program).realPath) + rest;
    return path.startsWith('/') ? host.underRoot(path) : path;
  };
  const underRunPaths = (file: LinkedFile): string[] =>
    file.runPaths.map((directory) => `${expand(directory, file)}/${name.slice(RUN_PATH.length)}`);
  const paths = name.startsWith(RUN_PATH) ? [user, program].flatMap(underRunPaths) : [expand(name, user)];
  for (const path of [...paths, host.underRoot(join(FALLBACK_DIRECTORY, basename(name)))]) {
    const found = existingLibrary(path, host);
    if (found) yield found;
  }
}
