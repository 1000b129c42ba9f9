import type { Environment } from '../../host/lookups.js';

/** What a runner such as `python3`, `npx` or `git` starts. */
export interface Started {
  /** A name to look for on the PATH, a path, or a module's name. For a `task`, the text of a shell command. */
  command: string;
  form: 'command' | 'plugin' | 'script' | 'module' | 'task';
  args: string[];
  /** As the program finds it. */
  environment: Environment;
  /** A plugin's file. */
  path?: string;
  /** The words that named it, if the runner may have a subcommand of its own by that name, which would win. */
  namedBy?: string[];
}

/** `unknown` where the line names a program, but which one cannot be worked out. */
export type Start = Started | 'unknown';

export function withVariables(environment: Environment, variables: Environment['variables']): Environment {
  return { ...environment, variables: { ...environment.variables, ...variables } };
}

/** With these directories at the front of a list such as the PATH. */
export function withFirst(environment: Environment, directories: readonly string[], name = 'PATH'): Environment {
  const list = environment.variables[name];
  return withVariables(environment, { [name]: [...directories, ...(list ? [list] : [])].join(':') || undefined });
}

/** `ruff` for `ruff==0.1` or `ruff[all]`, and `@scope/kit` for `@scope/kit@2`. */
export function packageName(requirement: string): string {
  return /^@?[\w./-]*/.exec(requirement)?.[0] ?? '';
}
