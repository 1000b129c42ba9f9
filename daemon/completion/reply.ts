import type { Completion } from '../../src/complete/completion.js';
import type { Word } from '../../src/complete/line.js';
import { findDialect } from '../../src/dialects/dialects.js';
import { describedReply } from '../../src/dialects/reply.js';
import type { Fields } from '../protocol.js';

export const REPLY_START = 'optenum/1 ok\n';
/** No other line can be a lone dot, since each of them holds a tab. */
export const REPLY_END = '\n.\n';

type Heading = readonly [kind: string, spacing: string, stem: string, rest: string, ...notes: string[]];

function reply(heading: Heading, lines: readonly string[]): string {
  return REPLY_START + [heading.join('\t'), ...lines].join('\n') + REPLY_END;
}

export const UNKNOWN_REPLY = reply(['unknown', 'space', '', ''], []);

/** docs/protocol.md describes the result. `program` is the name of the command that the word belongs to. */
export function formatReply(completion: Completion, word: Word, fields: Fields, program: string): string {
  if (/\p{Cc}/u.test(word.text + program)) return reply(['operand', 'space', '', ''], []);
  const { kind, withFiles, withKind, label } = completion;
  const dialect = findDialect(fields.get('shell'));
  const { addsSpace, stem, lines } = dialect ? dialect.reply(completion, word, fields) : describedReply(completion);
  const notes = Object.entries({
    files: withFiles && '1',
    also: withKind,
    program: fields.get('prefixed') && program,
    label: dialect?.showsLabels && (kind === 'value' || kind === 'none') && label,
  }).flatMap(([key, value]) => (value ? `${key}=${value}` : []));
  return reply([kind, addsSpace ? 'space' : 'nospace', stem, word.text.slice(completion.stem.length), ...notes], lines);
}
