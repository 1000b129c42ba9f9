import { dirname } from 'node:path';
import type { Host } from '../../../host/host.js';
import type { Machine } from '../machine.js';
import { DT, type DynamicSection } from './dynamic.js';

interface LoadedFile {
  dynamic: DynamicSection;
  realPath: string;
}

/** The files that the loader would try for a DT_NEEDED name, in its order. `program` is the root of the process. */
export function* libraryCandidates(
  name: string,
  user: LoadedFile,
  program: LoadedFile,
  machine: Machine,
  host: Host,
): Generator<string> {
  if (name.includes('/')) {
    yield expand(name, user, host);
    return;
  }
  for (const directory of searchDirectories(user, program, machine, host)) {
    if (directory.startsWith('/') && host.kind(`${directory}/${name}`) === 'file') yield `${directory}/${name}`;
  }
}

function* searchDirectories(user: LoadedFile, program: LoadedFile, machine: Machine, host: Host): Generator<string> {
  const runPath = listedIn(DT.RUNPATH, user, host);
  if (runPath.length === 0) yield* [user, program].flatMap((file) => listedIn(DT.RPATH, file, host));
  if (host.root === '/') yield* host.variable('LD_LIBRARY_PATH')?.split(':') ?? [];
  yield* runPath;
  const { multiarch } = machine.elf;
  yield* [`/usr/lib/${multiarch}`, `/lib/${multiarch}`].map((directory) => host.underRoot(directory));
  yield* configuredDirectories(host);
  yield* ['/usr/lib64', '/lib64', '/usr/lib', '/lib', '/usr/local/lib'].map((directory) => host.underRoot(directory));
}

function listedIn(tag: number, file: LoadedFile, host: Host): string[] {
  return file.dynamic.strings(tag).flatMap((list) => list.split(':').map((entry) => expand(entry, file, host)));
}

function expand(entry: string, file: LoadedFile, host: Host): string {
  if (entry.startsWith('/')) return host.underRoot(entry);
  return entry.replace(/^\$(?:ORIGIN|\{ORIGIN\})/, () => dirname(file.realPath));
}

function configuredDirectories(host: Host): string[] {
  const directory = host.underRoot('/etc/ld.so.conf.d');
  const files = host.list(directory).flatMap((name) => (name.endsWith('.conf') ? [`${directory}/${name}`] : []));
  return [...files, host.underRoot('/etc/ld.so.conf')]
    .flatMap(
      (path) =>
        host
          .readWhole(path)
          ?.toString()
          .match(/^\/[^\s#]*/gm) ?? [],
    )
    .map((entry) => host.underRoot(entry));
}
