import { dirname, join, normalize } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { entriesAt, itemsAt, keysAt, TOML_FILE, textAt, textsAt } from '../data.js';
import { members } from '../glob.js';
import { type Name, named, type Search, type Source } from '../search.js';

interface Manifest {
  directory: string;
  data: unknown;
}

const DEPENDENCY_TABLES = ['dependencies', 'dev-dependencies', 'build-dependencies'];
const BUILT_IN_PROFILES = ['dev', 'release', 'test', 'bench'];

const nameOf = ({ data }: Manifest): string => textAt(data, 'package', 'name') ?? '';

function manifestIn(search: Search, directory: string): Manifest {
  return { directory, data: search.read(join(directory, 'Cargo.toml'), TOML_FILE) };
}

/** The nearest manifest, and that of its workspace, which may be the same. */
function projectOf(search: Search): { own: Manifest; root: Manifest } | undefined {
  const path = search.givenPaths('cargo-manifest')?.at(-1) ?? search.nearest(['Cargo.toml']);
  if (!path) return undefined;
  const above = search.upward(dirname(path)).map((directory) => manifestIn(search, directory));
  const own = above[0] as Manifest;
  return { own, root: above.find(({ data }) => valueAt(data, 'workspace')) ?? own };
}

function listedIn(search: Search, { directory, data }: Manifest, list: string): Manifest[] {
  const directories = members(
    search,
    directory,
    textsAt(data, 'workspace', list),
    textsAt(data, 'workspace', 'exclude'),
  );
  return directories.map((each) => manifestIn(search, each)).filter(nameOf);
}

function allPackages(search: Search): Manifest[] {
  const project = projectOf(search);
  return project ? [project.own, project.root, ...listedIn(search, project.root, 'members')].filter(nameOf) : [];
}

/** Those that the line picks, or else those that cargo would. */
function chosenPackages(search: Search): Manifest[] {
  const picked = search.given('package');
  if (picked.length > 0) return allPackages(search).filter((each) => picked.includes(nameOf(each)));
  const own = projectOf(search)?.own;
  if (!own) return [];
  const defaults = listedIn(search, own, 'default-members');
  return defaults.length > 0 ? defaults : nameOf(own) ? [own] : listedIn(search, own, 'members');
}

/** Targets are declared in `[[table]]`, and discovered in `folder` unless the package sets `automatic` to false. */
export function cargoTargets(table: string, folder: string, automatic: string): Source {
  const targetsOf = (search: Search, manifest: Manifest): string[] => {
    const { directory, data } = manifest;
    const declared = itemsAt(data, table);
    const claimed = new Set(declared.map((each) => normalize(textAt(each, 'path') ?? '')));
    const { files, directories } = search.list(join(directory, folder));
    const discovered: [name: string, path: string][] = [
      ...(table === 'bin' ? [[nameOf(manifest), 'src/main.rs'] as [string, string]] : []),
      ...files.flatMap((each): [string, string][] =>
        /^[^.].*\.rs$/.test(each) ? [[each.slice(0, -3), `${folder}/${each}`]] : [],
      ),
      ...directories.map((each): [string, string] => [each, `${folder}/${each}/main.rs`]),
    ];
    const isTaken = ([, path]: [string, string]): boolean =>
      valueAt(data, 'package', automatic) !== false && !claimed.has(path) && search.exists(join(directory, path));
    return [...declared.map((each) => textAt(each, 'name') ?? ''), ...discovered.filter(isTaken).map(([name]) => name)];
  };
  return (search) => named(chosenPackages(search).flatMap((each) => targetsOf(search, each)));
}

function dependenciesOf({ data }: Manifest): [string, unknown][] {
  const holders = [data, ...entriesAt(data, 'target').map(([, each]) => each)];
  return holders.flatMap((holder) => DEPENDENCY_TABLES.flatMap((table) => entriesAt(holder, table)));
}

/** An optional dependency is a feature too, unless some feature names it with `dep:`. */
export function cargoFeatures(search: Search): Name[] {
  return chosenPackages(search).flatMap((manifest) => {
    const features = entriesAt(manifest.data, 'features');
    const enabled = new Set(features.flatMap(([, list]) => textsAt(list)));
    const optional = dependenciesOf(manifest).filter(
      ([name, each]) => valueAt(each, 'optional') && !enabled.has(`dep:${name}`),
    );
    return named([...features, ...optional].map(([name]) => name));
  });
}

export function cargoPackages(search: Search): Name[] {
  return allPackages(search).map((each) => ({
    text: nameOf(each),
    description: textAt(each.data, 'package', 'description') ?? '',
  }));
}

export function cargoDependencies(search: Search): Name[] {
  return named(chosenPackages(search).flatMap((each) => dependenciesOf(each).map(([name]) => name)));
}

export function cargoProfiles(search: Search): Name[] {
  const data = projectOf(search)?.root.data;
  return data ? named([...BUILT_IN_PROFILES, ...keysAt(data, 'profile')]) : [];
}
