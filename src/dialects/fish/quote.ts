import { NEEDS_NO_QUOTES } from '../quote.js';

/** One word for fish that means exactly `text`. */
export function quoteForFish(text: string): string {
  return NEEDS_NO_QUOTES.test(text) && !text.includes('%') ? text : `'${text.replace(/['\\]/g, '\\$&')}'`;
}
