import { basename } from 'node:path';
import { complete } from '../../src/complete/complete.js';
import { type Completion, OPERAND } from '../../src/complete/completion.js';
import { matchingNamed } from '../../src/complete/matching.js';
import { findDialect } from '../../src/dialects/dialects.js';
import { overlaid } from '../../src/overlay/overlay.js';
import type { CommandSpec } from '../../src/spec/model.js';
import type { Fields } from '../protocol.js';
import { addFiles, narrowFiles } from './files.js';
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

const NOTHING_READ: CommandSpec = { options: [], subcommands: [] };

/** What TAB offers. Undefined leaves the word to the shell. */
export async function offer(
  { spec: read = NOTHING_READ, args }: Subject,
  { command, word, environment }: Question,
  fields: Fields,
): Promise<Completion | undefined> {
  const spec = overlaid(read, basename(command), environment);
  if (spec === read && !tellsAnything(spec)) return undefined;
  const matching = matchingNamed(fields.get('match'));
  const asker = { environment, variableNames: fields.get('names')?.match(/\w+/g) ?? [] };
  // Nothing is known to match a word with an expansion in it.
  const completion = word.expands ? OPERAND : complete(spec, args, word.text, matching, asker);
  if (completion === OPERAND && !tellsAnything(read)) return undefined;
  const clientAdds = Boolean(fields.get('files'));
  const search = { word: word.text, openQuoteAt: word.openQuote?.offset, cwd: environment.cwd, matching, clientAdds };
  const narrowed = await narrowFiles(completion, search);
  const { needsFiles, listsOnlyWholeWords: onlyWholeWords } = findDialect(fields.get('shell')) ?? {};
  return narrowed ?? (needsFiles ? addFiles(completion, { ...search, onlyWholeWords }) : completion);
}

function tellsAnything({ options, subcommands, operands = [], assignments = [] }: CommandSpec): boolean {
  return options.length + subcommands.length + operands.length + assignments.length > 0;
}
