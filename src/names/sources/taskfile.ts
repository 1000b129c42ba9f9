import { dirname, resolve } from 'node:path';
import { entriesAt, textAt, textsAt, YAML_FILE } from '../data.js';
import type { Name, Search } from '../search.js';

const TASKFILES = ['.yml', '.yaml', '.dist.yml', '.dist.yaml'].flatMap((end) => [`Taskfile${end}`, `taskfile${end}`]);
/** One file can be included under many names, and each of those can do the same. */
const MAX_TASKS = 50_000;

const isSet = (data: unknown, key: string): boolean => textAt(data, key)?.toLowerCase() === 'true';

function tasksOf(data: unknown): Name[] {
  return entriesAt(data, 'tasks').flatMap(([name, task]) => {
    const description = textAt(task, 'desc') ?? textAt(task, 'summary') ?? '';
    // A name with a star is a pattern.
    const names = isSet(task, 'internal') || name.includes('*') ? [] : [name, ...textsAt(task, 'aliases')];
    return names.map((text) => ({ text, description }));
  });
}

export function taskfileTasks(search: Search): Name[] {
  let count = 0;
  const read = (place: string | undefined, including: readonly string[]): Name[] => {
    const path = place && search.isDirectory(place) ? search.firstIn(place, TASKFILES) : place;
    if (path === undefined || including.includes(path) || count > MAX_TASKS) return [];
    const data = search.read(path, YAML_FILE);
    const own = tasksOf(data);
    count += own.length;
    const included = entriesAt(data, 'includes').flatMap(([namespace, include]) => {
      const target = textAt(include) ?? textAt(include, 'taskfile');
      if (!target || isSet(include, 'internal')) return [];
      const file = target.startsWith('~/') ? search.places(target)[0] : resolve(dirname(path), target);
      const excluded = new Set(textsAt(include, 'excludes'));
      const prefix = isSet(include, 'flatten') ? '' : `${namespace}:`;
      const tasks = read(file, [...including, path]).filter(({ text }) => !excluded.has(text));
      return tasks.map((each) => ({ ...each, text: prefix + each.text }));
    });
    return [...own, ...included];
  };
  return read(search.givenPaths('taskfile')?.at(-1) ?? search.nearest(TASKFILES), []);
}
