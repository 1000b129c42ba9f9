import { basename, dirname, join } from 'node:path';
import { absolutePath, type Environment, findCommand, sortedListing, statPath } from '../host/lookups.js';
import { type Runner, runnerNamed } from '../spec/runners.js';

/** What a runner such as `python3`, `npx` or `git` starts. */
export interface Started {
  /** How many of the runner's arguments come before the program's own. */
  count: number;
  /** A name to look for on the PATH, a path, or a module's name. */
  command: string;
  form: 'command' | 'plugin' | 'script' | 'module';
  /** The variables that the program sees otherwise than the shell does. */
  variables: Environment['variables'];
}

interface RunnerArguments {
  /** Where the program is named. */
  at: number;
  name: string;
  isModule: boolean;
  project: string;
}

/** Undefined if `command` is no runner, or `args` name no program yet. */
export function startedBy(command: string, args: readonly string[], environment: Environment): Started | undefined {
  const runner = runnerNamed(basename(command));
  const read = runner && readArguments(runner, args);
  if (!runner || !read) return undefined;
  const { name, isModule } = read;
  const count = read.at + 1;
  if (runner.runs === 'plugin') {
    const plugin = `${basename(command)}-${name}`;
    return findCommand(plugin, environment) ? { count, command: plugin, form: 'plugin', variables: {} } : undefined;
  }
  const variables =
    runner.runs === 'script'
      ? interpreterFirst(command, environment)
      : projectVariables(runner.runs, absolutePath(read.project, environment.cwd), environment.variables);
  const isScript = runner.runs === 'script' || (runner.runs === 'python' && name.endsWith('.py'));
  return { count, command: name, form: isModule ? 'module' : isScript ? 'script' : 'command', variables };
}

function readArguments(runner: Runner, args: readonly string[]): RunnerArguments | undefined {
  let needsVerb = runner.verbs !== undefined;
  let isModule = false;
  let project = '.';
  for (let at = 0; at < args.length; at++) {
    const word = args[at] as string;
    if (word === '-' || runner.inline?.test(word)) return undefined;
    const [option = '', joined] = word.split('=');
    const module = runner.module?.exec(word)?.[1];
    if (module) return { at, name: module, isModule: true, project };
    if (module === '') isModule = true;
    else if (runner.project?.test(option)) project = joined ?? args[++at] ?? project;
    else if (runner.valued?.test(word)) at++;
    else if (/^[-+]/.test(word)) continue;
    else if (!needsVerb) return { at, name: word, isModule, project };
    else if (runner.verbs?.includes(word)) needsVerb = false;
    else return undefined;
  }
  return undefined;
}

function putFirst(directories: readonly string[], list: string | undefined): string {
  return [...directories, ...(list ? [list] : [])].join(':');
}

/** So that `.venv/bin/python tool.py` is read with the packages of that environment. */
function interpreterFirst(command: string, { cwd, variables }: Environment): Environment['variables'] {
  return command.includes('/') ? { PATH: putFirst([dirname(absolutePath(command, cwd))], variables.PATH) } : {};
}

/** The directories of this name in `start` and above it, nearest first. */
function directoriesUpward(name: string, start: string): string[] {
  const here = statPath(join(start, name))?.isDirectory() ? [join(start, name)] : [];
  return start === dirname(start) ? here : [...here, ...directoriesUpward(name, dirname(start))];
}

function projectVariables(
  kind: 'npm' | 'python' | 'gem',
  project: string,
  { PATH, GEM_PATH }: Environment['variables'],
): Environment['variables'] {
  if (kind === 'npm') return { PATH: putFirst(directoriesUpward('node_modules/.bin', project), PATH) };
  if (kind === 'python') return { PATH: putFirst(directoriesUpward('.venv/bin', project).slice(0, 1), PATH) };
  const [vendored] = directoriesUpward('vendor/bundle/ruby', project);
  const homes = vendored ? sortedListing(vendored).map((version) => join(vendored, version)) : [];
  const binaries = homes.map((home) => join(home, 'bin'));
  return { PATH: putFirst(binaries, PATH), GEM_PATH: putFirst(homes, GEM_PATH) || undefined };
}
