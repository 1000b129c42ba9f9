import { basename } from 'node:path';
import { absolutePath, type Environment } from '../host/lookups.js';
import { pluginRuleFor } from '../overlay/files.js';
import type { CommandSpec } from '../spec/model.js';
import { type RunnerLine, readRunnerLine } from '../spec/runner-line.js';
import { type Runner, runnerNamed, withoutVersion } from '../spec/runners.js';
import { wordsAfter } from './option-forms.js';
import { readOptionWord } from './option-word.js';
import { positionAfter } from './position.js';
import { startedByBundler } from './runners/bundler.js';
import { startedByNpm } from './runners/npm.js';
import { startedAsPlugin } from './runners/plugins.js';
import { nearestWith, realDirectory } from './runners/project-files.js';
import { startedInProject } from './runners/python.js';
import { type Start, withVariables } from './runners/started.js';

/** What was read of a runner itself, at least for these first words. Undefined if nothing is known in time. */
export type ReadRunner = (
  command: string,
  environment: Environment,
  words: string[],
) => Promise<CommandSpec | undefined>;

export interface Asking {
  /** The word under the cursor. */
  word?: string;
  readRunner?: ReadRunner;
}

/** For a tool that is known to have plugins only by a command file. */
const PLUGIN_HOST: Runner = { runs: 'plugin', isRead: true };

/** Undefined if `command` is no runner, or the word under the cursor is the runner's own. */
export async function startedBy(
  command: string,
  args: readonly string[],
  shell: Environment,
  { word = '', readRunner }: Asking,
): Promise<Start | undefined> {
  const runner = args.length > 0 ? runnerFor(basename(command), shell) : undefined;
  if (!runner) return undefined;
  let line = readRunnerLine(runner, args, () => undefined);
  if (line === 'unknown') {
    const verbs = args.filter((each) => Object.hasOwn(runner.verbs ?? {}, each)).slice(0, 1);
    const spec = await readRunner?.(command, shell, verbs);
    line = readRunnerLine(runner, args, (option, verb) => spec && takesValue(spec, option, verb));
  }
  // Nothing shows that such a line has left the tool.
  if (line === 'unknown') return runner.runs === 'plugin' ? undefined : line;
  if (!line || (line.keepsOptions && word.startsWith('-'))) return undefined;
  const cwd = (line.settings.directory ?? []).reduce((from, to) => absolutePath(to, from), shell.cwd);
  if (runner.runs === 'plugin') return startedAsPlugin(command, line, { ...shell, cwd });
  const real = line.switches.elsewhere ? undefined : realDirectory(cwd);
  return real ? programOf(command, runner, line, { ...shell, cwd: real }) : 'unknown';
}

function runnerFor(name: string, environment: Environment): Runner | undefined {
  const runner = runnerNamed(name) ?? (pluginRuleFor(name, environment) && PLUGIN_HOST);
  return runner?.successor && nearestWith(environment.cwd, runner.successor.file) ? runner.successor.runner : runner;
}

function takesValue(spec: CommandSpec, word: string, verb: string | undefined): boolean | undefined {
  const { last, valueAt } = readOptionWord(positionAfter(spec, verb ? [verb] : []).table, word) ?? {};
  return last?.option.argument === undefined ? undefined : valueAt === undefined && wordsAfter(last).max !== 0;
}

function programOf(command: string, { runs }: Runner, line: RunnerLine, environment: Environment): Start | undefined {
  if (runs === 'gem') return startedByBundler(line, environment);
  if (runs === 'npm') return runBy(command, startedByNpm(command, line, environment));
  if (runs === 'python')
    return runBy('python3', startedInProject(withoutVersion(basename(command)), line, environment));
  // `deno fmt` is no file.
  if (line.isBare && !/[./]/.test(line.name)) return undefined;
  return runBy(command, {
    command: line.name,
    form: line.isModule ? 'module' : 'script',
    args: line.args,
    environment,
  });
}

/** Notes the interpreter of a script or module, so that `.venv/bin/python tool.py` is read with those packages. */
function runBy(interpreter: string, start: Start | undefined): Start | undefined {
  if (!start || start === 'unknown' || (start.form !== 'script' && start.form !== 'module')) return start;
  const OPTENUM_INTERPRETER = interpreter.includes('/')
    ? absolutePath(interpreter, start.environment.cwd)
    : interpreter;
  return { ...start, environment: withVariables(start.environment, { OPTENUM_INTERPRETER }) };
}
