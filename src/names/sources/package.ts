import { dirname, join, resolve } from 'node:path';
import { entriesAt, JSON_FILE, keysAt, textAt, textsAt, YAML_FILE } from '../data.js';
import { matchesStars, members } from '../glob.js';
import { type Name, named, type Search } from '../search.js';

interface Package {
  directory: string;
  manifest: unknown;
}

const DEPENDENCY_TABLES = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];

function packageIn(search: Search, directory: string): Package[] {
  const manifest = search.read(join(directory, 'package.json'), JSON_FILE);
  return manifest ? [{ directory, manifest }] : [];
}

function workspacePackages(search: Search): Package[] {
  for (const root of search.upward()) {
    const manifest = search.read(join(root, 'package.json'), JSON_FILE);
    const patterns = [
      ...textsAt(search.read(join(root, 'pnpm-workspace.yaml'), YAML_FILE), 'packages'),
      ...textsAt(manifest, 'workspaces'),
      ...textsAt(manifest, 'workspaces', 'packages'),
    ];
    if (patterns.length === 0) continue;
    const wanted = patterns.filter((each) => !each.startsWith('!'));
    const excluded = patterns.filter((each) => each.startsWith('!')).map((each) => each.slice(1));
    return members(search, root, wanted, excluded).flatMap((directory) => packageIn(search, directory));
  }
  return [];
}

/** The workspaces that the line picks, by name or directory, or else the nearest package. */
function chosenPackages(search: Search): Package[] {
  const filters = search.given('package').map((each) => each.replace(/^\.{3}\^?|\^?\.{3}$/g, ''));
  if (filters.length === 0) {
    const nearest = search.nearest(['package.json']);
    return nearest ? packageIn(search, dirname(nearest)) : [];
  }
  return workspacePackages(search).filter(({ directory, manifest }) => {
    const name = textAt(manifest, 'name') ?? '';
    return filters.some(
      (each) => matchesStars(name, each) || name.endsWith(`/${each}`) || resolve(search.directory, each) === directory,
    );
  });
}

export function packageScripts(search: Search): Name[] {
  return chosenPackages(search)
    .flatMap(({ manifest }) => entriesAt(manifest, 'scripts'))
    .flatMap(([text, command]) =>
      // JSON has no comments, so people write them as keys.
      typeof command === 'string' && !/^(?:\/\/|#)/.test(text) ? { text, description: command } : [],
    );
}

export function packageDependencies(search: Search): Name[] {
  const manifests = chosenPackages(search).map(({ manifest }) => manifest);
  return named(manifests.flatMap((manifest) => DEPENDENCY_TABLES.flatMap((table) => keysAt(manifest, table))));
}

export function packageWorkspaces(search: Search): Name[] {
  return workspacePackages(search).map(({ manifest }) => ({
    text: textAt(manifest, 'name') ?? '',
    description: textAt(manifest, 'description') ?? '',
  }));
}

export function packagePrograms(search: Search): Name[] {
  const programs = search.upward().flatMap((each) => search.list(join(each, 'node_modules/.bin')).files);
  return named(programs.filter((name) => !name.startsWith('.')));
}
