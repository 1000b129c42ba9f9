import { basename } from 'node:path';
import { LIMITS } from '../host/limits.js';
import { absolutePath, type Environment } from '../host/lookups.js';
import { type OwnArguments, ownArguments, searchPath } from '../spec/prefixes.js';
import { assign, knownValue, precedesCommand, withAbsoluteSearchPaths } from './assignments.js';
import { type Asking, startedBy } from './behind-runner.js';
import { afterCommands } from './earlier-commands.js';
import { isUnquoted, readLine, type Word } from './line.js';
import { withEnvrc } from './runners/direnv.js';
import { type Started, withVariables } from './runners/started.js';

/** The command that the word under the cursor is an argument of. */
export interface Invocation {
  /** A name to look for on the PATH, a path, or a module's name. For a plugin, a name such as `docker-compose`. */
  command: string;
  form: Exclude<Started['form'], 'task'>;
  /** A plugin's file. */
  path?: string;
  /** The words between the command and the one under the cursor. */
  args: string[];
  /** With the line's own assignments applied, and a project's directories behind a runner. */
  environment: Environment;
  /** Run by sudo, env, npx, an interpreter or the like, and not by the shell itself. */
  behindPrefix: boolean;
  /** The command that starts this one, if a runner does. */
  runner?: string;
  /** What the line means instead, if the runner turns out to have a subcommand of its own by these words. */
  rival?: { words: string[]; invocation: Invocation };
}

/** What the asking shell has defined. */
export interface Definitions {
  aliases?: ReadonlyMap<string, string>;
  /** For a function that only hands its arguments on, the words that it puts before them. */
  functions?: ReadonlyMap<string, readonly Word[]>;
}

/** No one writes a longer script in a manifest, and one that runs itself is read once for each level. */
const MAX_TASK_LENGTH = 10_000;
/** `cargo +nightly`. Only a link to rustup asks for the variable. */
const TOOLCHAIN = /^\+([\w.-]+)$/;

/**
 * Looks through keywords, assignments, aliases, functions, prefixes and runners. Undefined if no command is named in
 * plain text, or if it cannot be worked out what a runner would choose.
 */
export async function findInvocation(
  before: readonly Word[],
  shell: Environment,
  { aliases = new Map(), functions = new Map(), ...asking }: Definitions & Asking = {},
): Promise<Invocation | undefined> {
  let words = expandFunction(expandAliases(before, aliases), functions);
  let environment: Environment | undefined = shell;
  // The shell expands the words before any assignment or runner on the line has its effect.
  let expanding = shell;
  let behind: Pick<Invocation, 'runner' | 'rival'> = {};
  for (let depth = 0; environment && depth <= LIMITS.nesting; depth++) {
    const start = words.findIndex((word) => !precedesCommand(word));
    const command = start < 0 ? undefined : knownValue(words[start] as Word, expanding);
    // What follows `builtin` is no program.
    if (!command || command === 'builtin') return undefined;
    environment = assign(words.slice(0, start), environment);
    words = words.slice(start + 1);
    const args = words.map((word) => word.text);
    const values = words.map((word) => knownValue(word, expanding) ?? word.text);
    const prefix = ownArguments(basename(command), values);
    if (prefix && prefix.count < args.length) {
      environment = behindPrefix(basename(command), prefix, environment);
      words = words.slice(prefix.count);
      continue;
    }
    const RUSTUP_TOOLCHAIN = TOOLCHAIN.exec(args[0] ?? '')?.[1];
    if (RUSTUP_TOOLCHAIN) environment = withVariables(environment, { RUSTUP_TOOLCHAIN });
    const own: Invocation = {
      command,
      form: 'command',
      args,
      environment: withAbsoluteSearchPaths(environment),
      behindPrefix: depth > 0,
      ...behind,
    };
    const started: Started | 'unknown' | undefined = await startedBy(command, values, environment, asking);
    if (!started) return own;
    if (started === 'unknown') return undefined;
    const { form, namedBy, ...found } = started;
    behind = { runner: command, rival: behind.rival ?? (namedBy && { words: namedBy, invocation: own }) };
    environment = found.environment;
    if (form === 'task') {
      const task = found.command.length <= MAX_TASK_LENGTH ? readLine(`${found.command} `) : undefined;
      if (!task?.before.length) return undefined;
      environment = afterCommands(task.earlier, environment);
      expanding = environment ?? expanding;
      words = [...task.before, ...found.args.map(literal)];
    } else if (form === 'command') words = [found.command, ...found.args].map(literal);
    else return { ...found, form, environment: withAbsoluteSearchPaths(environment), behindPrefix: true, ...behind };
  }
  return undefined;
}

function literal(text: string): Word {
  return { text, bare: [], expands: false };
}

function behindPrefix(name: string, prefix: OwnArguments, outer: Environment): Environment | undefined {
  const { directory, unset = [], isEmptied, loads } = prefix;
  const variables = isEmptied ? {} : { ...outer.variables };
  for (const each of unset) variables[each] = undefined;
  variables.PATH = searchPath(name, variables.PATH, isEmptied || unset.includes('PATH'));
  const environment = { cwd: directory ? absolutePath(directory, outer.cwd) : outer.cwd, variables };
  return loads === undefined ? environment : withEnvrc(loads, environment);
}

function expandFunction(words: Word[], functions: NonNullable<Definitions['functions']>): Word[] {
  const start = words.findIndex((word) => !precedesCommand(word));
  const forwarded = functions.get(words[start]?.text ?? '');
  return forwarded ? words.toSpliced(start, 1, ...forwarded) : words;
}

/** As bash does: an alias is not expanded within itself, and one that ends in a blank makes the next word eligible. */
function expandAliases(words: readonly Word[], aliases: ReadonlyMap<string, string>): Word[] {
  let budget = LIMITS.nesting;
  const expand = (rest: readonly Word[], active: readonly string[]): Word[] => {
    const start = rest.findIndex((word) => !precedesCommand(word));
    const word = rest[start];
    const value = word && isUnquoted(word) && !active.includes(word.text) ? aliases.get(word.text) : undefined;
    if (!word || value === undefined || budget-- <= 0) return [...rest];
    const after = rest.slice(start + 1);
    return [
      ...rest.slice(0, start),
      ...expand(readLine(`${value} `)?.before ?? [], [...active, word.text]),
      ...(/\s$/.test(value) ? expand(after, active) : after),
    ];
  };
  return expand(words, []);
}
