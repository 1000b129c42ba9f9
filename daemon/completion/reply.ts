import type { Completion } from '../../src/complete/complete.js';
import type { Word } from '../../src/complete/line.js';
import { toReadline } from '../../src/complete/readline.js';

export const REPLY_START = 'optenum/1 ok\n';
/** No other line can be a lone dot, since each of them holds a tab. */
export const REPLY_END = '\n.\n';

const DEFAULT_COLUMNS = 80;
const ORDINARY_TAB = 9;

type Heading = readonly [kind: string, spacing: string, stem: string, rest: string];

function reply(heading: Heading, lines: readonly string[]): string {
  return REPLY_START + [heading.join('\t'), ...lines].join('\n') + REPLY_END;
}

export const UNKNOWN_REPLY = reply(['unknown', 'space', '', ''], []);

/** docs/protocol.md describes the result. */
export function formatReply(completion: Completion, word: Word, fields: ReadonlyMap<string, string>): string {
  if (/\p{Cc}/u.test(word.text)) return reply(['operand', 'space', '', ''], []);
  const { kind, stem, candidates } = completion;
  const rest = word.text.slice(stem.length);
  const spacing = candidates.length > 0 && candidates.every((each) => each.unfinished) ? 'nospace' : 'space';
  if (fields.get('shell') !== 'bash') {
    const lines = candidates.map(({ text, description }) => `${text}\t${description}`);
    return reply([kind, spacing, stem, rest], lines);
  }
  const { lead, matches } = toReadline(completion, word, {
    wordBreaks: fields.get('wordbreaks') ?? '',
    type: String.fromCharCode(Number(fields.get('type')) || ORDINARY_TAB),
    columns: Number(fields.get('columns')) || DEFAULT_COLUMNS,
  });
  const lines = matches.map((match) => `${match}\t`);
  return reply([kind, spacing, lead, rest], lines);
}
