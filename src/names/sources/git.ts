import { dirname, join, resolve } from 'node:path';
import type { FileFormat } from '../../host/remembered.js';
import { MIB } from '../data.js';
import { type Name, named, type Search } from '../search.js';

type Namespace = 'heads' | 'remotes' | 'tags';

/** `.git` in a worktree or submodule, and `commondir`, each name another directory. */
const POINTER: FileFormat<string> = { maxBytes: 8192, parse: (text) => text.replace(/^gitdir: /, '').trim() };

const PACKED_REFS: FileFormat<Record<Namespace, Name[]>> = {
  // About 200,000 refs.
  maxBytes: 16 * MIB,
  parse(text) {
    const refs: Record<Namespace, Name[]> = { heads: [], remotes: [], tags: [] };
    for (const [, namespace, name = ''] of text.matchAll(/^[\da-f]+ refs\/(heads|remotes|tags)\/(\S+)$/gm)) {
      refs[namespace as Namespace].push({ text: name, description: '' });
    }
    return refs;
  },
};

/** A remote's address may hold a token, so only the headings are kept. */
const REMOTES: FileFormat<Name[]> = {
  maxBytes: 4 * MIB,
  parse: (text) => named([...text.matchAll(/^[ \t]*\[remote[ \t]+"([^"\n]+)"\]/gim)].map(([, name = '']) => name)),
};

function ownDirectory(search: Search): string | undefined {
  const given = search.givenPaths('git-directory')?.at(-1) ?? search.places('$GIT_DIR')[0];
  if (given) return given;
  for (const directory of search.upward()) {
    if (search.exists(join(directory, '.git'))) return join(directory, '.git');
    if (['HEAD', 'refs', 'objects'].every((name) => search.exists(join(directory, name)))) return directory;
  }
  return undefined;
}

/** The directory that holds the refs, which all worktrees share. */
function repositoryOf(search: Search): string | undefined {
  const own = ownDirectory(search);
  if (!own) return undefined;
  const pointer = search.isDirectory(own) ? own : search.read(own, POINTER);
  if (!pointer) return undefined;
  const directory = resolve(dirname(own), pointer);
  return resolve(directory, search.read(join(directory, 'commondir'), POINTER) ?? '');
}

function looseRefs(search: Search, directory: string, prefix: string): Name[] {
  const { files, directories } = search.list(directory);
  return named(files.filter((name) => !name.endsWith('.lock') && name[0] !== '.').map((name) => prefix + name)).concat(
    ...directories.map((name) => looseRefs(search, join(directory, name), `${prefix}${name}/`)),
  );
}

function refsIn(search: Search, namespace: Namespace): Name[] {
  const repository = repositoryOf(search);
  if (!repository) return [];
  const table = join(repository, 'reftable');
  if (search.exists(table)) search.complain({ path: table, message: 'refs in the reftable format are not read' });
  const packed = search.read(join(repository, 'packed-refs'), PACKED_REFS)?.[namespace] ?? [];
  return packed.concat(looseRefs(search, join(repository, 'refs', namespace), ''));
}

export function gitBranches(search: Search): Name[] {
  return refsIn(search, 'heads');
}

export function gitTags(search: Search): Name[] {
  return refsIn(search, 'tags');
}

export function gitRemoteBranches(search: Search): Name[] {
  return refsIn(search, 'remotes').filter(({ text }) => !text.endsWith('/HEAD'));
}

/** `git switch fix` makes a branch of `origin/fix`. */
export function gitTrackableBranches(search: Search): Name[] {
  return named(gitRemoteBranches(search).map(({ text }) => text.slice(text.indexOf('/') + 1)));
}

export function gitRemotes(search: Search): Name[] {
  const repository = repositoryOf(search);
  return search.read(repository && join(repository, 'config'), REMOTES) ?? [];
}
