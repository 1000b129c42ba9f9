import { quoteForSh } from '../../src/dialects/quote.js';
import type { Environment } from '../../src/host/lookups.js';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import { REPLY_END, REPLY_START } from './reply.js';

/** The inverse of `environmentOf`. */
export function environmentFields({ cwd, variables }: Environment): Map<string, string> {
  return new Map([['cwd', cwd], ...CONSULTED_VARIABLES.map((name) => [name, variables[name] ?? ''] as const)]);
}

/** The request for what TAB would offer at the end of the last word. */
export function completionFields(words: readonly string[], environment: Environment): Map<string, string> {
  return environmentFields(environment).set('line', words.map(quoteForSh).join(' '));
}

/** Each candidate of a whole reply as the whole word, then a tab and its description if it has one. */
export function candidateLines(reply: string): string[] {
  if (!reply.startsWith(REPLY_START) || !reply.endsWith(REPLY_END)) throw new Error("the daemon's reply was cut off");
  const [heading = '', ...lines] = reply.slice(REPLY_START.length, -REPLY_END.length).split('\n');
  const stem = heading.split('\t')[2] ?? '';
  return lines.map((line) => stem + line.replace(/\t$/, ''));
}
