import { complete } from '../../src/complete/complete.js';
import { type Completion, OPERAND } from '../../src/complete/completion.js';
import { matchingNamed } from '../../src/complete/matching.js';
import { findDialect } from '../../src/dialects/dialects.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Fields } from '../protocol.js';
import { addFiles } from './files.js';
import type { Question } from './request.js';

/** The program that the line will run. */
export interface Subject {
  /** Undefined if no file was found for the command. */
  path: string | undefined;
  /** Undefined if its options are not known, or not in time. */
  spec: CommandSpec | undefined;
  /** The words before the cursor, as the program will get them. */
  args: string[];
}

/** What TAB offers. Undefined leaves the word to the shell. */
export async function offer(
  { spec, args }: Subject,
  { word, environment }: Question,
  fields: Fields,
): Promise<Completion | undefined> {
  if (!spec || !tellsAnything(spec)) return undefined;
  const matching = matchingNamed(fields.get('match'));
  // Nothing is known to match a word with an expansion in it.
  const completion = word.expands ? OPERAND : complete(spec, args, word.text, matching);
  if (!findDialect(fields.get('shell'))?.needsFiles) return completion;
  const clientAdds = Boolean(fields.get('files'));
  return addFiles(completion, { word: word.text, cwd: environment.cwd, matching, clientAdds });
}

function tellsAnything({ options, subcommands, operands = [], assignments = [] }: CommandSpec): boolean {
  return options.length + subcommands.length + operands.length + assignments.length > 0;
}
