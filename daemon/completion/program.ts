import { basename, join } from 'node:path';
import type { Invocation } from '../../src/complete/invocation.js';
import { Host } from '../../src/host/host.js';
import { absolutePath, type Environment, findCommand, statPath } from '../../src/host/lookups.js';
import { subcommandNamed } from '../../src/spec/known.js';
import type { CommandSpec } from '../../src/spec/model.js';

const MODULE_NAME = /^[\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)*$/u;

function isFile(path: string): boolean {
  return statPath(path)?.isFile() ?? false;
}

/** The file to read the options from. A script that is handed to an interpreter need not be executable. */
export async function findProgram({ command, form, environment, runner }: Invocation): Promise<string | undefined> {
  if (form === 'module') return findModule(command, runner ?? '', environment);
  if (form !== 'script') return findCommand(command, environment);
  const path = absolutePath(command, environment.cwd);
  return isFile(path) ? path : undefined;
}

/** The file that `python -m NAME` runs. */
async function findModule(name: string, runner: string, environment: Environment): Promise<string | undefined> {
  if (!MODULE_NAME.test(name)) return undefined;
  const [{ searchPathOf }, { throughVersionWrapper }] = await Promise.all([
    import('../../src/readers/scripts/python/search-path.js'),
    import('../../src/readers/wrappers/managers/shell-scripts.js'),
  ]);
  const stem = name.replaceAll('.', '/');
  const within = (directories: readonly string[]): string | undefined =>
    directories.flatMap((each) => [join(each, stem, '__main__.py'), join(each, `${stem}.py`)]).find(isFile);
  const host = new Host(environment);
  try {
    const interpreter = host.findCommand(basename(runner).startsWith('py') ? runner : 'python3');
    const { standard, sites, added } = searchPathOf(host, throughVersionWrapper(host, interpreter));
    return within([environment.cwd, ...standard, ...sites]) ?? within(added());
  } finally {
    host.close();
  }
}

/** cargo starts `cargo-frob frob ARGS`, so such a plugin parses its own name as a subcommand. */
export function argumentsSeenBy(spec: CommandSpec, { command, form, args, runner = '' }: Invocation): string[] {
  const ownName = command.slice(basename(runner).length + 1);
  return form === 'plugin' && subcommandNamed(spec, ownName) ? [ownName, ...args] : args;
}
