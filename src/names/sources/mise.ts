import { join, resolve } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { isExecutableFile } from '../../host/lookups.js';
import { configHome } from '../../host/paths.js';
import type { FileFormat } from '../../host/remembered.js';
import { entriesAt, MIB, TOML_FILE, textAt, textsAt } from '../data.js';
import type { Name, Search } from '../search.js';

/** The first outranks the others. */
const CONFIGURATIONS = [
  'mise.local.toml',
  '.mise.local.toml',
  'mise.toml',
  '.mise.toml',
  'mise/config.toml',
  '.mise/config.toml',
  '.config/mise.toml',
  '.config/mise/config.toml',
];
const SCRIPT_DIRECTORIES = ['mise-tasks', '.mise-tasks', 'mise/tasks', '.mise/tasks', '.config/mise/tasks'];

/** A task that is a script has its settings in comments: `#MISE description="Build it"`. */
const SCRIPT: FileFormat<{ description: string; isHidden: boolean }> = {
  maxBytes: MIB,
  parse(text) {
    const settings = text.match(/^(?:#|\/\/) ?\[?MISE\]? .*/gm)?.join('\n') ?? '';
    return {
      description: / description ?= ?["'](.*)["']/.exec(settings)?.[1] ?? '',
      isHidden: / hide ?= ?true/.test(settings),
    };
  },
};

function declaredTasks(tasks: unknown): Name[] {
  return entriesAt(tasks).flatMap(([name, task]) => {
    const names = valueAt(task, 'hide') === true ? [] : [name, ...textsAt(task, 'alias')];
    return names.map((text) => ({ text, description: textAt(task, 'description') ?? '' }));
  });
}

/** `test/unit.sh` is the task `test:unit`, and `test/_default` is `test`. */
function scriptTasks(search: Search, directory: string, group: readonly string[] = []): Name[] {
  const { files, directories } = search.list(directory);
  const isShown = (name: string): boolean => !name.startsWith('.');
  const own = files.filter(isShown).flatMap((file) => {
    const path = join(directory, file);
    const script = isExecutableFile(path) ? search.read(path, SCRIPT) : undefined;
    const name = file.replace(/\.\w+$/, '');
    const text = (name === '_default' ? group : [...group, name]).join(':');
    return script && !script.isHidden ? { text, description: script.description } : [];
  });
  const inner = directories
    .filter(isShown)
    .flatMap((each) => scriptTasks(search, join(directory, each), [...group, each]));
  return [...own, ...inner];
}

export function miseTasks(search: Search): Name[] {
  // The user's own tasks lie in mise/ under the configuration directory, as a project's may under the project.
  const roots = new Set([...search.upward(), configHome(search.asker.environment) ?? '/']);
  return [...roots].flatMap((root) => {
    const configurations = CONFIGURATIONS.map((name) => search.read(join(root, name), TOML_FILE));
    const includes = configurations
      .map((each) => textsAt(each, 'task_config', 'includes'))
      .find(({ length }) => length);
    const included = (includes ?? SCRIPT_DIRECTORIES)
      .map((each) => resolve(root, each))
      .flatMap((path) =>
        path.endsWith('.toml') ? declaredTasks(search.read(path, TOML_FILE)) : scriptTasks(search, path),
      );
    return [...configurations.flatMap((each) => declaredTasks(valueAt(each, 'tasks'))), ...included];
  });
}
