import { basename } from 'node:path';
import { complete } from '../../src/complete/complete.js';
import { OPERAND } from '../../src/complete/completion.js';
import { isReadFor } from '../../src/complete/interest.js';
import { matchingNamed } from '../../src/complete/matching.js';
import { findDialect } from '../../src/dialects/dialects.js';
import type { Environment } from '../../src/host/lookups.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Fields } from '../protocol.js';
import { addFiles } from './files.js';
import { argumentsSeenBy, findProgram } from './program.js';
import { formatReply, UNKNOWN_REPLY } from './reply.js';
import { readQuestion } from './request.js';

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
  const path = question && (await findProgram(question));
  if (!question || path === undefined) return UNKNOWN_REPLY;
  const { command, args, environment, word } = question;
  // The shell completes a path well enough by itself.
  const waits = !NAMES_PATH.test(word.text) || (args.at(-1)?.startsWith('-') ?? false);
  const accepts = (excerpt: CommandSpec): boolean => isReadFor(excerpt, argumentsSeenBy(excerpt, question), word.text);
  const spec = await lookup(path, environment, { args, word: word.text, accepts, waits });
  if (!spec || !tellsAnything(spec)) return UNKNOWN_REPLY;
  const matching = matchingNamed(fields.get('match'));
  // Nothing is known to match a word with an expansion in it.
  const completion = word.expands ? OPERAND : complete(spec, argumentsSeenBy(spec, question), word.text, matching);
  const listsFiles = findDialect(fields.get('shell'))?.needsFiles;
  const search = { word: word.text, cwd: environment.cwd, matching, clientAdds: Boolean(fields.get('files')) };
  return formatReply(listsFiles ? await addFiles(completion, search) : completion, word, fields, basename(command));
}

function tellsAnything({ options, subcommands, operands = [], assignments = [] }: CommandSpec): boolean {
  return options.length + subcommands.length + operands.length + assignments.length > 0;
}
