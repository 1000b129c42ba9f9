import { dirname, join } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { isExecutableFile } from '../../host/lookups.js';
import { entriesAt, keysAt, TOML_FILE, textsAt } from '../data.js';
import { type Name, named, type Search } from '../search.js';

function projectOf(search: Search): unknown {
  return search.read(search.nearest(['pyproject.toml']), TOML_FILE);
}

/** Each table is written with dots between its keys. */
function keysIn(project: unknown, ...tables: string[]): string[] {
  return tables.flatMap((table) => keysAt(project, ...table.split('.')));
}

export function pythonGroups(search: Search): Name[] {
  const project = projectOf(search);
  const hasDev = ['uv', 'poetry'].some((tool) => valueAt(project, 'tool', tool, 'dev-dependencies'));
  const groups = keysIn(project, 'dependency-groups', 'tool.poetry.group', 'tool.pdm.dev-dependencies');
  return named(hasDev ? [...groups, 'dev'] : groups);
}

export function pythonExtras(search: Search): Name[] {
  return named(keysIn(projectOf(search), 'project.optional-dependencies', 'tool.poetry.extras'));
}

export function pythonScripts(search: Search): Name[] {
  return named(keysIn(projectOf(search), 'project.scripts', 'project.gui-scripts', 'tool.poetry.scripts'));
}

export function pythonDependencies(search: Search): Name[] {
  const project = projectOf(search);
  const requirements = [
    ...textsAt(project, 'project', 'dependencies'),
    ...textsAt(project, 'tool', 'uv', 'dev-dependencies'),
    ...entriesAt(project, 'project', 'optional-dependencies').flatMap(([, list]) => textsAt(list)),
    ...entriesAt(project, 'dependency-groups').flatMap(([, list]) => textsAt(list)),
    ...keysIn(project, 'tool.poetry.dependencies', 'tool.poetry.dev-dependencies').filter((name) => name !== 'python'),
    ...entriesAt(project, 'tool', 'poetry', 'group').flatMap(([, group]) => keysAt(group, 'dependencies')),
  ];
  return named(requirements.map((each) => /^[\w.-]*/.exec(each.trim())?.[0] ?? ''));
}

export function pythonPrograms(search: Search): Name[] {
  const settings = search.nearest(['.venv/pyvenv.cfg']);
  if (!settings) return [];
  const directory = join(dirname(settings), 'bin');
  return named(search.list(directory).files.filter((name) => isExecutableFile(join(directory, name))));
}
