import { createHash } from 'node:crypto';
import { basename, dirname, join, resolve } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { ancestors, type Environment, isExecutableFile, sortedListing } from '../../host/lookups.js';
import { configHome, expandPath } from '../../host/paths.js';
import type { RunnerLine } from '../../spec/runner-line.js';
import { asText, asTexts, isDirectory, nearestWith, realDirectory, textAt, tomlAt } from './project-files.js';
import { packageName, type Start, withFirst, withVariables } from './started.js';

/** What a manager has to go by. */
interface Place {
  /** Where it starts to look. */
  start: string;
  /** The directory of the project's manifest. */
  project: string | undefined;
  shell: Environment;
  line: RunnerLine;
}

interface Manager {
  manifest: string;
  /** The table in it that gives names to commands. */
  tasks?: string[];
  /** The directory of the virtual environment, which need not exist. */
  environment(place: Place): string | undefined;
}

const MANAGERS: Record<string, Manager> = {
  uv: { manifest: 'pyproject.toml', environment: ofUv },
  poetry: { manifest: 'pyproject.toml', environment: ofPoetry },
  pdm: { manifest: 'pyproject.toml', tasks: ['tool', 'pdm', 'scripts'], environment: ofPdm },
  pipenv: { manifest: 'Pipfile', tasks: ['scripts'], environment: ofPipenv },
};

/** What `uv run` or its like starts. */
export function startedInProject(name: string, line: RunnerLine, shell: Environment): Start {
  const manager = MANAGERS[name];
  const start = realDirectory(resolve(shell.cwd, line.settings.project?.at(-1) ?? '.'));
  if (!manager || !start) return 'unknown';
  const project = nearestWith(start, manager.manifest);
  const manifest = project && join(project, manager.manifest);
  const directory = manager.environment({ start, project, shell, line });
  const environment = directory
    ? withFirst(withVariables(shell, { VIRTUAL_ENV: directory }), [`${directory}/bin`])
    : shell;
  const { name: command, args, isModule, switches, settings } = line;
  const task = manager.tasks && valueAt(tomlAt(manifest), ...manager.tasks, command);
  if (task !== undefined) {
    const body = valueAt(task, 'cmd') ?? valueAt(task, 'shell') ?? task;
    const text = asText(body) ?? asTexts(body).map(quoted).join(' ');
    // With `{args}` the arguments go into the middle.
    return text && !text.includes('{args') ? { command: text, form: 'task', args, environment } : 'unknown';
  }
  if (switches.isFile || (!isModule && command.endsWith('.py'))) return { command, form: 'script', args, environment };
  const isInstalled = directory !== undefined && isExecutableFile(join(directory, 'bin', command));
  const brought = settings.brings?.flatMap((each) => each.split(',')).find((each) => packageName(each) === command);
  if (brought !== undefined && (brought !== command || !isInstalled)) return 'unknown';
  if (isModule) return { command, form: 'module', args, environment };
  // The project's own version is yet to be installed, and the one on the PATH is another.
  const isMissing = !isInstalled && !command.startsWith('python') && isRequired(command, textAt(manifest) ?? '');
  return isMissing ? 'unknown' : { command, form: 'command', args, environment };
}

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** Whether a manifest has the name as a key, or at the start of a requirement such as `"ruff>=0.1"`. */
function isRequired(name: string, manifest: string): boolean {
  const names = manifest.match(/(?<=["'])[\w.-]+(?= *["'<>=~![;@])|^[\w.-]+(?= *=)/gm);
  return names?.includes(name) ?? false;
}

function nearestVenv(start: string): string | undefined {
  const directory = nearestWith(start, '.venv/bin');
  return directory && join(directory, '.venv');
}

function ofUv({ start, project, shell: { variables }, line }: Place): string | undefined {
  if (variables.VIRTUAL_ENV && (line.switches.active || !project)) return variables.VIRTUAL_ENV;
  if (!project) return nearestVenv(start);
  const isWorkspace = (each: string): unknown =>
    valueAt(tomlAt(join(each, 'pyproject.toml')), 'tool', 'uv', 'workspace');
  // A project that its workspace leaves out has a lock file of its own.
  const root = ancestors(project).find((each) => isWorkspace(each) || sortedListing(each).includes('uv.lock'));
  const own = root === project || (root && isWorkspace(root)) ? root : project;
  return resolve(own ?? project, variables.UV_PROJECT_ENVIRONMENT ?? '.venv');
}

/** The part of an environment's name that tells projects of one name apart. Poetry and pipenv make it alike. */
function hashOf(path: string): string {
  return createHash('sha256').update(path).digest('base64url').slice(0, 8);
}

function ofPoetry({ start, project, shell }: Place): string | undefined {
  if (!project) return nearestVenv(start);
  const { variables } = shell;
  const home = configHome(shell);
  const files = [join(project, 'poetry.toml'), home && join(home, 'pypoetry/config.toml')];
  const setting = (...keys: string[]): unknown =>
    files.map((file) => valueAt(tomlAt(file), ...keys)).find((value) => value !== undefined);
  const cache = variables.POETRY_CACHE_DIR ?? asText(setting('cache-dir')) ?? `\${XDG_CACHE_HOME:-~/.cache}/pypoetry`;
  const path = variables.POETRY_VIRTUALENVS_PATH ?? asText(setting('virtualenvs', 'path')) ?? '{cache-dir}/virtualenvs';
  const store = resolve(
    shell.cwd,
    expandPath(
      path.replace('{cache-dir}', () => cache),
      shell,
    ) ?? '/',
  );
  const suffix = `-${hashOf(project)}`;
  // `poetry env use` notes its choice here, and that outranks an activated environment.
  const chosen = Object.entries(tomlAt(join(store, 'envs.toml')) ?? {}).find(([name]) => name.endsWith(suffix));
  const active = variables.CONDA_DEFAULT_ENV === 'base' ? undefined : (variables.VIRTUAL_ENV ?? variables.CONDA_PREFIX);
  if (active && !chosen) return active;
  if (setting('virtualenvs', 'in-project') !== false && isDirectory(join(project, '.venv')))
    return join(project, '.venv');
  if (setting('virtualenvs', 'create') === false) return undefined;
  if (chosen) return join(store, `${chosen[0]}-py${asText(valueAt(chosen[1], 'minor'))}`);
  const [only, ...others] = sortedListing(store).filter((name) => name.includes(`${suffix}-py`));
  return only && others.length === 0 ? join(store, only) : undefined;
}

function ofPdm({ start, project, shell }: Place): string | undefined {
  const interpreter = project && textAt(join(project, '.pdm-python'))?.trim();
  if (project && interpreter) return dirname(dirname(resolve(project, interpreter)));
  return shell.variables.VIRTUAL_ENV ?? (project ? join(project, '.venv') : nearestVenv(start));
}

function ofPipenv({ start, project, shell }: Place): string | undefined {
  if (shell.variables.VIRTUAL_ENV || !project) return shell.variables.VIRTUAL_ENV ?? nearestVenv(start);
  const own = join(project, '.venv');
  if (isDirectory(own)) return own;
  const home = shell.variables.WORKON_HOME ?? `\${XDG_DATA_HOME:-~/.local/share}/virtualenvs`;
  const store = resolve(shell.cwd, expandPath(home, shell) ?? '/');
  // As a file, `.venv` holds the environment's path or name.
  const named = textAt(own)?.trim();
  if (named) return resolve(basename(named) === named ? store : project, named);
  const found = sortedListing(store).find((name) => name.endsWith(`-${hashOf(join(project, 'Pipfile'))}`));
  return found && join(store, found);
}
