import { type ParsedScript, parse } from 'unbash';
import { noteGap } from '../../../gaps/notice.js';
import { TOO_DEEP } from '../nesting.js';

/** Each repair parses the whole file again, so both their number and their total size are limited. */
const MAX_REPARSED_CHARACTERS = 1_000_000;
const MAX_REPAIRS = 40;

/**
 * The grammar is bash's, and a construct that only zsh or ksh has can derail it for the rest of the file. So a line
 * with an error is made to do nothing, for as long as that moves the first error further down.
 */
export function parseScript(text: string): ParsedScript {
  const asWritten = parse(text);
  if (!asWritten.errors) return asWritten;
  if (asWritten.errors.some(({ message }) => message.includes('nesting depth'))) noteGap(TOO_DEEP);
  // zsh needs no semicolon before a closing brace, and no `@` before the alternatives in a pattern.
  let source = text
    .replace(/ (?=\}$)(?<=\{ [^\n]{0,200}[^\s;&] )/gm, ';')
    .replace(/^([ \t]*)\((-[\w-]*)\(/gm, '$1$2@(');
  let best = source === text ? asWritten : parse(source);
  for (let left = Math.min(MAX_REPAIRS, MAX_REPARSED_CHARACTERS / text.length); left >= 1; left--) {
    const at = firstError(best);
    if (at >= text.length) break;
    const start = source.lastIndexOf('\n', at - 1) + 1;
    const end = `${source}\n`.indexOf('\n', at);
    source = source.slice(0, start) + ':'.padEnd(end - start).slice(0, end - start) + source.slice(end);
    const repaired = parse(source);
    if (firstError(repaired) <= at) break;
    best = repaired;
  }
  return best;
}

function firstError({ errors = [] }: ParsedScript): number {
  return errors.reduce((first, { pos }) => Math.min(first, pos), Number.POSITIVE_INFINITY);
}
