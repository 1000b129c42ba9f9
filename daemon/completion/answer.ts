import { basename } from 'node:path';
import { isReadFor } from '../../src/complete/interest.js';
import type { Environment } from '../../src/host/lookups.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Fields } from '../protocol.js';
import { offer } from './offer.js';
import { argumentsSeenBy, findProgram } from './program.js';
import { formatReply, UNKNOWN_REPLY } from './reply.js';
import { type Question, readQuestion } from './request.js';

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
  const question = readQuestion(fields);
  if (!question) return UNKNOWN_REPLY;
  const path = await findProgram(question);
  const spec = path === undefined ? undefined : await lookup(path, question.environment, needOf(question));
  const args = spec ? argumentsSeenBy(spec, question) : question.args;
  const completion = await offer({ path, spec, args }, question, fields);
  return completion ? formatReply(completion, question.word, fields, basename(question.command)) : UNKNOWN_REPLY;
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
