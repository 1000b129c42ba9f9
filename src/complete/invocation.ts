import { basename } from 'node:path';
import { LIMITS } from '../host/limits.js';
import type { Environment } from '../host/lookups.js';
import { ownArguments, searchPath } from '../spec/prefixes.js';
import { type Started, startedBy } from './behind-runner.js';
import { isUnquoted, readLine, type Word } from './line.js';

/** The command that the word under the cursor is an argument of. */
export interface Invocation {
  /** A name to look for on the PATH, a path, or a module's name. */
  command: string;
  form: Started['form'];
  /** The words between the command and the one under the cursor. */
  args: string[];
  /** With the line's own assignments applied, and a project's directories behind a runner. */
  environment: Environment;
  /** Run by sudo, env, npx, an interpreter or the like, and not by the shell itself. */
  behindPrefix: boolean;
  /** The command that starts this one, if a runner does. */
  runner?: string;
}

/** What the asking shell has defined. */
export interface Definitions {
  aliases?: ReadonlyMap<string, string>;
  /** For a function that only hands its arguments on, the words that it puts before them. */
  functions?: ReadonlyMap<string, readonly Word[]>;
}

const KEYWORDS = new Set('! { and begin coproc do elif else if nocorrect noglob not or then until while'.split(' '));
const ASSIGNMENT = /^([A-Za-z_]\w*)\+?=/;

/**
 * Looks through keywords, assignments, aliases, functions, prefixes and runners. Undefined if no command is named in
 * plain text.
 */
export function findInvocation(
  before: readonly Word[],
  environment: Environment,
  { aliases = new Map(), functions = new Map() }: Definitions = {},
): Invocation | undefined {
  const variables = { ...environment.variables };
  const own = { ...environment, variables };
  let words = expandFunction(expandAliases(before, aliases), functions);
  for (let depth = 0; depth <= LIMITS.nesting; depth++) {
    const start = words.findIndex((word) => !precedesCommand(word));
    if (start < 0) return undefined;
    for (const word of words.slice(0, start)) {
      const [assigned, name] = ASSIGNMENT.exec(word.text) ?? [];
      if (assigned && name) variables[name] = knownValue(word, variables)?.slice(assigned.length) ?? variables[name];
    }
    const command = knownValue(words[start] as Word, environment.variables);
    // What follows `builtin` is no program.
    if (!command || command === 'builtin') return undefined;
    words = words.slice(start + 1);
    const args = words.map((word) => word.text);
    const prefix = ownArguments(basename(command), args);
    if (prefix && prefix.count < args.length) {
      variables.PATH = searchPath(basename(command), variables.PATH);
      words = words.slice(prefix.count);
      continue;
    }
    const values = words.map((word) => knownValue(word, environment.variables) ?? word.text);
    const started = startedBy(command, values, own);
    if (!started) return { command, form: 'command', args, environment: own, behindPrefix: depth > 0 };
    Object.assign(variables, started.variables);
    const { count, form } = started;
    if (form !== 'command') {
      return {
        command: started.command,
        form,
        args: args.slice(count),
        environment: own,
        behindPrefix: true,
        runner: command,
      };
    }
    words = words.slice(count - 1);
  }
  return undefined;
}

function expandFunction(words: Word[], functions: NonNullable<Definitions['functions']>): Word[] {
  const start = words.findIndex((word) => !precedesCommand(word));
  const forwarded = functions.get(words[start]?.text ?? '');
  return forwarded ? words.toSpliced(start, 1, ...forwarded) : words;
}

function precedesCommand(word: Word): boolean {
  return ASSIGNMENT.test(word.text) || (KEYWORDS.has(word.text) && isUnquoted(word));
}

/** The word with `~` and the variables that the shim sent put in, as text. Undefined if it depends on anything else. */
function knownValue(word: Word, variables: Environment['variables']): string | undefined {
  let known = true;
  const variable = (name = ''): string => {
    known &&= Object.hasOwn(variables, name) && variables[name] !== undefined;
    return known ? (variables[name] as string) : '';
  };
  const value = word.text.replace(/(?<=^|[=:])~(?=\/)|\$(?:(\w+)|\{(\w+)\})?/g, (match, plain, braced, offset) => {
    if (match === '~') return word.bare.includes(offset) ? variable('HOME') : match;
    return word.expands ? variable(plain ?? braced) : match;
  });
  return known ? value : undefined;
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
