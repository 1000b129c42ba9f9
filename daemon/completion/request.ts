import { basename } from 'node:path';
import { precedesCommand } from '../../src/complete/assignments.js';
import type { ReadRunner } from '../../src/complete/behind-runner.js';
import { afterCommands } from '../../src/complete/earlier-commands.js';
import { forwardedTo } from '../../src/complete/forwarding.js';
import { type Definitions, findInvocation, type Invocation } from '../../src/complete/invocation.js';
import { readLine, type SimpleCommand, type Syntax, type Word } from '../../src/complete/line.js';
import { findDialect } from '../../src/dialects/dialects.js';
import type { Environment } from '../../src/host/lookups.js';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import type { Fields } from '../protocol.js';

/** The word under the cursor, and the command that it belongs to. */
export type Question = Invocation & { word: Word };

/** Each shell runs its own version of these, not the program of the same name on the PATH. */
const BUILTINS = new Set('[ cd command echo false kill printf pwd test true type ulimit umask wait'.split(' '));
const LIST_SEPARATOR = '\x1e';

/** A function's body comes with each TAB on it, and takes longer to read than the rest of the request. */
let lastFunction: { body: string; syntax: Syntax | undefined; forwarded: Word[] | undefined } | undefined;

/** A shim sends a variable that is not set as an empty one. */
export function environmentOf(fields: Fields): Environment {
  const variables: Record<string, string | undefined> = {};
  for (const name of CONSULTED_VARIABLES) variables[name] = fields.get(name) || undefined;
  return { cwd: fields.get('cwd') || '/', variables };
}

/** Undefined if the line names no program, or one that the client wants no answer for. */
export async function readQuestion(fields: Fields, readRunner: ReadRunner): Promise<Question | undefined> {
  const syntax = findDialect(fields.get('shell'))?.syntax;
  const definitions = definitionsOf(fields, syntax);
  const shell = environmentOf(fields);
  const whole = fields.get('whole') ? readLine(fields.get('whole') as string, syntax) : undefined;
  const read = async (line: string | undefined): Promise<Question | undefined> => {
    const sent = line === undefined ? undefined : readLine(line, syntax);
    if (!sent) return undefined;
    const { before, current, earlier } = withStartOf(whole, sent);
    // Most lines that begin with `cd $DIR &&` run the same program as they would here.
    const environment = afterCommands(earlier, shell) ?? shell;
    const find = (known: Definitions): Promise<Invocation | undefined> =>
      findInvocation(before, environment, { ...known, word: current.text, readRunner });
    // A function that picks its program at run time most often stands for the program of its own name.
    const invocation =
      (await find(definitions)) ??
      (definitions.functions?.size ? await find({ aliases: definitions.aliases }) : undefined);
    return invocation && { ...invocation, word: current };
  };
  // bash-completion cuts a prefix off the line, but in the wrong place after `sudo --user=NAME`.
  const uncut = await read(fields.get('uncut') || undefined);
  const question = uncut?.behindPrefix ? uncut : await read(fields.get('line'));
  return question && isWanted(question, fields) ? question : undefined;
}

/** bash and zsh hand a completion function the command without its assignments, and without the commands before it. */
function withStartOf(whole: SimpleCommand | undefined, sent: SimpleCommand): SimpleCommand {
  if (whole?.current.text !== sent.current.text) return sent;
  const leading = ({ before }: SimpleCommand): number => before.findIndex((word) => !precedesCommand(word));
  const assignments = leading(sent) === 0 ? whole.before.slice(0, Math.max(leading(whole), 0)) : [];
  return { ...sent, before: [...assignments, ...sent.before], earlier: whole.earlier };
}

export function isWanted({ command, runner = '', form, behindPrefix }: Question, fields: Fields): boolean {
  if (fields.has('shell') && !behindPrefix && BUILTINS.has(command)) return false;
  const choices: string[] = fields.get('commands')?.match(/\S+/g) ?? [];
  const names = [basename(command), basename(runner)];
  const isListed = (mark: string): boolean => names.some((name) => name && choices.includes(mark + name));
  if (isListed('-')) return false;
  if (fields.get('preferred')) return isListed('') || isListed('+');
  // The completion of git or cargo may well know a plugin.
  if (fields.get('prefixed')) return behindPrefix && form !== 'plugin';
  return fields.get('plugin') ? form === 'plugin' : true;
}

function definitionsOf(fields: Fields, syntax: Syntax | undefined): Definitions {
  const names = fields.get('aliases')?.split(LIST_SEPARATOR) ?? [];
  const values = fields.get('expansions')?.split(LIST_SEPARATOR) ?? [];
  const body = fields.get('body') ?? '';
  const isKnown = lastFunction?.body === body && lastFunction.syntax === syntax;
  const forwarded = isKnown ? lastFunction?.forwarded : forwardedTo(body, syntax);
  lastFunction = { body, syntax, forwarded };
  return {
    aliases: new Map(names.length === values.length ? names.map((name, at) => [name, values[at] as string]) : []),
    functions: new Map(forwarded ? [[fields.get('function') ?? '', forwarded]] : []),
  };
}
