import { basename } from 'node:path';
import { isReadFor } from '../../src/complete/interest.js';
import { withPlugins } from '../../src/complete/runners/plugins.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Fields } from '../protocol.js';
import { offer, type Subject } from './offer.js';
import { argumentsSeenBy, environmentFor, findProgram, keepsForItself } from './program.js';
import { formatReply, UNKNOWN_REPLY } from './reply.js';
import { isWanted, type Question, readQuestion } from './request.js';

export { environmentOf } from './request.js';

/** What an answer needs of a program. */
export interface Need {
  /** The words after its name, which say what subcommand is meant, and the one under the cursor. */
  args: readonly string[];
  word: string;
  /** Whether an excerpt that was read for those is enough. */
  accepts(spec: CommandSpec): boolean;
  /** Whether the answer is worth waiting for an analysis. */
  waits: boolean;
}

/** Undefined if the program's options are not known, or not in time. */
export type Lookup = (path: string, environment: Environment, need: Need) => Promise<CommandSpec | undefined>;

const NAMES_PATH = /^[.~]|^(?!-)[^=]*\//;

/** The whole reply to a `complete` request. */
export async function answerCompletion(fields: Fields, lookup: Lookup): Promise<string> {
  const asked = await readQuestion(fields, (command, environment, args) => {
    const path = findCommand(command, environment);
    const need = { args, word: '-', accepts: (excerpt: CommandSpec) => isReadFor(excerpt, args, '-'), waits: true };
    return path === undefined ? Promise.resolve(undefined) : lookup(path, environment, need);
  });
  if (!asked) return UNKNOWN_REPLY;
  let question = asked;
  let subject = await subjectOf(question, lookup);
  if (asked.rival && subject.spec) {
    const rival = { ...asked.rival.invocation, word: asked.word };
    // So few plugins and scripts are named like a subcommand that a TAB does not wait to learn of it.
    const runner = await subjectOf(
      rival,
      (path, environment, need) => lookup(path, environment, { ...need, waits: false }),
      false,
    );
    if (runner.spec && keepsForItself(runner.spec, asked, subject.spec)) [question, subject] = [rival, runner];
  }
  const completion = isWanted(question, fields) ? await offer(subject, question, fields) : undefined;
  return completion ? formatReply(completion, question.word, fields, basename(question.command)) : UNKNOWN_REPLY;
}

async function subjectOf(question: Question, lookup: Lookup, listsPlugins = true): Promise<Subject> {
  const { command, args, form, word } = question;
  const path = await findProgram(question);
  const spec = path === undefined ? undefined : await lookup(path, environmentFor(path, question), needOf(question));
  if (!spec) return { path, spec, args };
  const mayNamePlugin = listsPlugins && form === 'command' && !word.text.startsWith('-');
  return {
    path,
    spec: mayNamePlugin ? withPlugins(spec, command, question.environment) : spec,
    args: argumentsSeenBy(spec, question),
  };
}

function needOf(question: Question): Need {
  const { args, word } = question;
  return {
    args,
    word: word.text,
    accepts: (excerpt) => isReadFor(excerpt, argumentsSeenBy(excerpt, question), word.text),
    // The shell completes a path well enough by itself.
    waits: !NAMES_PATH.test(word.text) || (args.at(-1)?.startsWith('-') ?? false),
  };
}
