import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isTable, valueAt } from '../../host/documents.js';
import { absolutePath, ancestors, type Environment, findCommand, isExecutableFile } from '../../host/lookups.js';
import type { RunnerLine } from '../../spec/runner-line.js';
import { asText, isDirectory, isFile, jsonAt, nearestWith } from './project-files.js';
import { packageName, type Start, withFirst } from './started.js';
import { memberNamed, workspaceRoot } from './workspaces.js';

/** What npm, pnpm, yarn or bun starts. Undefined if a first word that is no verb names nothing in the project. */
export function startedByNpm(runner: string, line: RunnerLine, shell: Environment): Start | undefined {
  const { name, args, verb, settings, switches, isBare } = line;
  const start = startOf(line, shell.cwd);
  if (start === undefined) return 'unknown';
  const above = ancestors(start);
  const binaries = above.map((each) => join(each, 'node_modules/.bin')).filter(isDirectory);
  const cwd = settings.member || switches.atRoot ? start : shell.cwd;
  const environment = withFirst({ ...shell, cwd }, binaries);
  const namedBy = isBare ? [name] : undefined;
  // Under Yarn's Plug'n'Play the commands lie in archives, and one of the same name on the PATH is another.
  const isPacked = nearestWith(start, '.pnp.cjs', '.pnp.js') !== undefined;
  const project = nearestWith(start, 'package.json');
  const task = project && asText(valueAt(jsonAt(join(project, 'package.json')), 'scripts', name));
  if (project && task && verb.names.startsWith('task')) {
    const inProject = { ...environment, cwd: project };
    return isPacked ? 'unknown' : { command: task, form: 'task', args, environment: inProject, namedBy };
  }
  if (verb.names === 'task' || (isPacked && !isBare)) return 'unknown';
  if (verb.names === 'command') return { command: name, form: 'command', args, environment };
  const isLocal = !name.includes('/') && binaries.some((each) => isExecutableFile(join(each, name)));
  if (verb.names === 'package') {
    const isInstalled = (wanted: string): boolean =>
      wanted === packageName(wanted) && above.some((each) => isDirectory(join(each, 'node_modules', wanted)));
    if (settings.brings && !settings.brings.every(isInstalled)) return 'unknown';
    const own = project && commandsOf(project).get(name);
    const isFound = isLocal || name.startsWith('.') || isGlobal(name, runner, shell);
    const command = own ?? (isFound ? name : commandOfPackage(name, above));
    return command ? { command, form: 'command', args, environment } : 'unknown';
  }
  if (verb.names === 'task-or-file' && /[./]/.test(name) && isFile(absolutePath(name, cwd)))
    return { command: name, form: 'script', args, environment };
  if (isLocal) return { command: name, form: 'command', args, environment, namedBy };
  return isBare ? undefined : 'unknown';
}

/** Where the search for the project begins. */
function startOf({ settings: { project, member }, switches }: RunnerLine, cwd: string): string | undefined {
  const start = resolve(cwd, project?.at(-1) ?? '.');
  if (!isDirectory(start)) return undefined;
  if (member) return member.length === 1 ? memberNamed(member[0] as string, start) : undefined;
  return switches.atRoot ? workspaceRoot(start) : start;
}

/** npx does not search the PATH: what is not in npm's own global directory, it downloads. */
function isGlobal(name: string, runner: string, shell: Environment): boolean {
  const path = findCommand(name, shell);
  if (!path) return false;
  const beside = findCommand(runner, shell);
  return !beside || dirname(beside) === dirname(path) || realpathSync(path).includes('/node_modules/');
}

/** The files that a package installs as commands, by name. */
function commandsOf(directory: string): Map<string, string> {
  const manifest = jsonAt(join(directory, 'package.json'));
  const bin = valueAt(manifest, 'bin');
  const files = isTable(bin)
    ? Object.entries(bin)
    : [[basename(asText(valueAt(manifest, 'name')) ?? ''), bin] as const];
  return new Map(files.flatMap(([name, file]) => (typeof file === 'string' ? [[name, join(directory, file)]] : [])));
}

/** `npx @scope/kit` runs the package's only command, or else the one named `kit`. */
function commandOfPackage(name: string, above: readonly string[]): string | undefined {
  const directory = above.map((each) => join(each, 'node_modules', name)).find(isDirectory);
  const commands = directory ? commandsOf(directory) : new Map<string, string>();
  const [only, ...others] = new Set(commands.values());
  return others.length === 0 ? only : commands.get(basename(name));
}
