import { basename } from 'node:path';
import { complete } from '../../src/complete/complete.js';
import { findInvocation, type Invocation } from '../../src/complete/invocation.js';
import { readLine, type Word } from '../../src/complete/line.js';
import { findDialect } from '../../src/dialects/dialects.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { addFiles } from './files.js';
import { formatReply, UNKNOWN_REPLY } from './reply.js';

type Fields = ReadonlyMap<string, string>;

/** Undefined if the program's options are not known, or not in time. */
export type Lookup = (path: string, environment: Environment) => Promise<CommandSpec | undefined>;

/** Each shell runs its own version of these, not the program of the same name on the PATH. */
const BUILTINS = new Set('[ cd command echo false kill printf pwd test true type ulimit umask wait'.split(' '));
const LIST_SEPARATOR = '\x1e';

/** A shim sends a variable that is not set as an empty one. */
export function environmentOf(fields: Fields): Environment {
  const variables = Object.fromEntries(CONSULTED_VARIABLES.map((name) => [name, fields.get(name) || undefined]));
  return { cwd: fields.get('cwd') || '/', variables };
}

/** The whole reply to a `complete` request. */
export async function answerCompletion(fields: Fields, lookup: Lookup): Promise<string> {
  const request = readRequest(fields);
  if (!request) return UNKNOWN_REPLY;
  const { command, args, environment, behindPrefix, word } = request;
  if (fields.get('prefixed') && !behindPrefix) return UNKNOWN_REPLY;
  if (fields.has('shell') && !behindPrefix && BUILTINS.has(command)) return UNKNOWN_REPLY;
  // A path is no subcommand, so completing one need not wait for an analysis.
  if (/^[.~]|^(?!-).*\//.test(word.text) && !args.at(-1)?.startsWith('-')) return UNKNOWN_REPLY;
  const path = findCommand(command, environment);
  const spec = path === undefined ? undefined : await lookup(path, environment);
  if (!spec || spec.options.length + spec.subcommands.length === 0) return UNKNOWN_REPLY;
  // Nothing is known to match a word with an expansion in it, just as after `--`.
  const completion = complete(spec, word.expands ? ['--'] : args, word.text);
  const listsFiles = findDialect(fields.get('shell'))?.needsFiles;
  const whole = listsFiles ? await addFiles(completion, word.text, environment.cwd) : completion;
  return formatReply(whole, word, fields, basename(command));
}

function readRequest(fields: Fields): (Invocation & { word: Word }) | undefined {
  const read = (line: string | undefined): (Invocation & { word: Word }) | undefined => {
    const command = line === undefined ? undefined : readLine(line, findDialect(fields.get('shell'))?.syntax);
    const invocation = command && findInvocation(command.before, environmentOf(fields), aliasesOf(fields));
    return invocation && { ...invocation, word: command.current };
  };
  // bash-completion cuts a prefix off the line, but in the wrong place after `sudo --user=NAME`.
  const uncut = read(fields.get('uncut') || undefined);
  return uncut?.behindPrefix ? uncut : read(fields.get('line'));
}

function aliasesOf(fields: Fields): Map<string, string> {
  const names = fields.get('aliases')?.split(LIST_SEPARATOR) ?? [];
  const values = fields.get('expansions')?.split(LIST_SEPARATOR) ?? [];
  return new Map(names.length === values.length ? names.map((name, index) => [name, values[index] as string]) : []);
}
