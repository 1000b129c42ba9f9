import { join, resolve } from 'node:path';
import type { Environment } from '../../host/lookups.js';
import { knownValue, precedesCommand } from '../assignments.js';
import { afterCommands } from '../earlier-commands.js';
import { readLine } from '../line.js';
import { nearestWith, textAt } from './project-files.js';
import { withFirst } from './started.js';

/** Functions of direnv's that leave the search for a command as it is. */
const HARMLESS = /^(?:dotenv(?:_if_exists)?|watch_(?:file|dir)|strict_env|log_\w+|env_vars_required|echo)$/;

/**
 * The environment after `direnv exec DIRECTORY` has loaded the nearest `.envrc`. That is a shell script: undefined if it
 * holds more than assignments and direnv's plain ways to extend the PATH.
 */
export function withEnvrc(directory: string, shell: Environment): Environment | undefined {
  const cwd = nearestWith(resolve(shell.cwd, directory), '.envrc');
  if (!cwd) return shell;
  let environment: Environment | undefined = { ...shell, cwd };
  for (const line of textAt(join(cwd, '.envrc'))?.split('\n') ?? []) environment &&= after(line, environment);
  return environment && { ...environment, cwd: shell.cwd };
}

function after(line: string, environment: Environment): Environment | undefined {
  const read = readLine(`${line} `) ?? readLine(line.replace(/(?:^|\s)#.*/, ' '));
  if (!read || read.earlier.length > 0) return undefined;
  const [first, ...rest] = read.before;
  if (!first || HARMLESS.test(first.text)) return environment;
  if (first.text !== 'PATH_add' && first.text !== 'layout') {
    const isShells = /^(?:export|source|\.)$/.test(first.text) || read.before.every(precedesCommand);
    return isShells ? afterCommands([read.before], environment) : undefined;
  }
  const values = rest.map((word) => knownValue(word, environment));
  if (!values.every((value) => value !== undefined)) return undefined;
  if (first.text === 'layout' && values.join(' ') !== 'node') return undefined;
  const added = first.text === 'layout' ? ['node_modules/.bin'] : values;
  return withFirst(
    environment,
    added.map((each) => resolve(environment.cwd, each)),
  );
}
