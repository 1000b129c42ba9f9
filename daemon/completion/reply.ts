import type { Candidate, Completion } from '../../src/complete/complete.js';
import type { Word } from '../../src/complete/line.js';
import { toReadline } from '../../src/dialects/bash/readline.js';

export const REPLY_START = 'optenum/1 ok\n';
/** No other line can be a lone dot, since each of them holds a tab. */
export const REPLY_END = '\n.\n';

const DEFAULT_COLUMNS = 80;
const ORDINARY_TAB = 9;

type Fields = ReadonlyMap<string, string>;
type Heading = readonly [kind: string, spacing: string, stem: string, rest: string, ...notes: string[]];

function reply(heading: Heading, lines: readonly string[]): string {
  return REPLY_START + [heading.join('\t'), ...lines].join('\n') + REPLY_END;
}

export const UNKNOWN_REPLY = reply(['unknown', 'space', '', ''], []);

/** docs/protocol.md describes the result. `program` is the name of the command that the word belongs to. */
export function formatReply(completion: Completion, word: Word, fields: Fields, program: string): string {
  if (/\p{Cc}/u.test(word.text + program)) return reply(['operand', 'space', '', ''], []);
  const { kind, stem, candidates, withFiles } = completion;
  const rest = word.text.slice(stem.length);
  const shell = fields.get('shell');
  if (shell === 'bash') {
    const { lead, matches, addsSpace } = toReadline(completion, word, {
      wordBreaks: fields.get('wordbreaks') ?? '',
      type: String.fromCharCode(Number(fields.get('type')) || ORDINARY_TAB),
      columns: Number(fields.get('columns')) || DEFAULT_COLUMNS,
    });
    const lines = matches.map((match) => `${match}\t`);
    return reply([kind, addsSpace ? 'space' : 'nospace', lead, rest], lines);
  }
  const spacing = candidates.length > 0 && candidates.every((each) => each.unfinished) ? 'nospace' : 'space';
  const notes = [...(withFiles ? ['files=1'] : []), ...(fields.get('prefixed') ? [`program=${program}`] : [])];
  const lines = candidates.flatMap((each) =>
    (kind === 'option' ? spellings(each, shell) : [each.text]).map((text) => `${text}\t${each.description}`),
  );
  return reply([kind, spacing, stem, rest, ...notes], lines);
}

/**
 * An option whose argument is optional, as each shell's own completions offer it. zsh takes the `=` back if a space is
 * typed next. fish puts a space after any lone candidate that does not end in `=`, so it gets both forms.
 */
function spellings({ text, unfinished }: Candidate, shell: string | undefined): string[] {
  if (!unfinished || !text.startsWith('--') || text.endsWith('=')) return [text];
  if (shell === 'zsh') return [`${text}=`];
  return shell === 'fish' ? [text, `${text}=`] : [text];
}
