import { dirname } from 'node:path';
import { absolutePath, type Environment } from '../host/lookups.js';
import { assign, knownValue, precedesCommand } from './assignments.js';
import type { Word } from './line.js';
import { withFirst, withVariables } from './runners/started.js';

/** The environment after the earlier commands of a line, such as `cd web &&`. Undefined if that is not known. */
export function afterCommands(commands: readonly Word[][], start: Environment): Environment | undefined {
  return commands.reduce<Environment | undefined>(
    (environment, words) => environment && after(words, environment),
    start,
  );
}

function after(words: readonly Word[], environment: Environment): Environment | undefined {
  const at = words.findIndex((word) => !precedesCommand(word));
  const [name, ...rest] = at < 0 ? [] : words.slice(at);
  if (!name || name.text === 'export') return assign(words, environment);
  if (!/^(?:cd|pushd|popd|source|\.|eval)$/.test(name.text)) return environment;
  const operand = rest.length > 0 ? knownValue(rest.at(-1) as Word, environment) : environment.variables.HOME;
  if (!operand || operand === '-') return undefined;
  const path = absolutePath(operand, environment.cwd);
  if (name.text === 'cd') return { ...environment, cwd: path };
  if (!/\/bin\/activate(?:\.fish)?$/.test(path)) return undefined;
  return withFirst(withVariables(environment, { VIRTUAL_ENV: dirname(dirname(path)) }), [dirname(path)]);
}
