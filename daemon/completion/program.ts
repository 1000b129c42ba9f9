import { basename, join } from 'node:path';
import type { Invocation } from '../../src/complete/invocation.js';
import { withVariables } from '../../src/complete/runners/started.js';
import { Host } from '../../src/host/host.js';
import { absolutePath, type Environment, findCommand, statPath } from '../../src/host/lookups.js';
import { optionNames, subcommandNamed } from '../../src/spec/known.js';
import type { CommandSpec } from '../../src/spec/model.js';

const MODULE_NAME = /^[\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)*$/u;

function isFile(path: string): boolean {
  return statPath(path)?.isFile() ?? false;
}

/** The file to read the options from. A script that is handed to an interpreter need not be executable. */
export async function findProgram({
  command,
  form,
  environment,
  path: known,
}: Invocation): Promise<string | undefined> {
  if (known) return known;
  if (form === 'module') return findModule(command, environment);
  if (form !== 'script') return findCommand(command, environment);
  const path = absolutePath(command, environment.cwd);
  // Python runs a directory by that file.
  return [path, join(path, '__main__.py')].find(isFile);
}

/** Tells the reader which file the interpreter on the line is given. */
export function environmentFor(path: string, { environment }: Invocation): Environment {
  return environment.variables.OPTENUM_INTERPRETER ? withVariables(environment, { OPTENUM_SCRIPT: path }) : environment;
}

/** The file that `python -m NAME` runs. */
async function findModule(name: string, environment: Environment): Promise<string | undefined> {
  if (!MODULE_NAME.test(name)) return undefined;
  const [{ searchPathOf }, { throughVersionWrapper }] = await Promise.all([
    import('../../src/readers/scripts/python/search-path.js'),
    import('../../src/readers/wrappers/managers/shell-scripts.js'),
  ]);
  const within = (directories: readonly string[]): string[] =>
    directories.map((each) => join(each, ...name.split('.')));
  const fileAt = (stems: readonly string[]): string | undefined =>
    stems.flatMap((stem) => [join(stem, '__main__.py'), `${stem}.py`]).find(isFile);
  const host = new Host(environment);
  try {
    const interpreter = host.findCommand(host.variable('OPTENUM_INTERPRETER') ?? 'python3');
    const { standard, sites, added, mapped } = searchPathOf(host, throughVersionWrapper(host, interpreter));
    return (
      fileAt(within([environment.cwd, ...standard, ...sites])) ??
      fileAt([...within(added()), ...[mapped(name) ?? []].flat()])
    );
  } finally {
    host.close();
  }
}

/** cargo starts `cargo-frob frob ARGS`, so such a plugin parses its own name as a subcommand. */
export function argumentsSeenBy(spec: CommandSpec, { command, form, args, runner = '' }: Invocation): string[] {
  const ownName = command.slice(basename(runner).length + 1);
  return form === 'plugin' && subcommandNamed(spec, ownName) ? [ownName, ...args] : args;
}

/**
 * Whether the runner has a subcommand of its own where the line seemed to name a plugin or script. A tool's reading may
 * list its plugins too, so one that is to outrank a plugin must have an option that the plugin lacks.
 */
export function keepsForItself(runner: CommandSpec, { rival, form }: Invocation, program: CommandSpec): boolean {
  const own = rival?.words.reduce<CommandSpec | undefined>((spec, word) => spec && subcommandNamed(spec, word), runner);
  if (!own || form !== 'plugin') return own !== undefined;
  const plugins = optionNames([program, ...program.subcommands]);
  return own.coverage === 'whole' && [...optionNames([own])].some((name) => !plugins.has(name));
}
