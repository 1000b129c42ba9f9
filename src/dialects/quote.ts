const NEEDS_NO_QUOTES = /^[\w@%+:,./-][\w@%+=:,./-]*$/;

/** One word for sh, bash or zsh that means exactly `text`. */
export function quoteForSh(text: string): string {
  return NEEDS_NO_QUOTES.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** One word for fish that means exactly `text`. */
export function quoteForFish(text: string): string {
  return NEEDS_NO_QUOTES.test(text) && !text.includes('%') ? text : `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** `text` as it has to be typed in bash, inside the quote `openQuote` if there is one. */
export function escapeForBash(text: string, openQuote?: string): string {
  switch (openQuote) {
    case "'":
      return text.replaceAll("'", "'\\''");
    case "$'":
      return text.replace(/['\\]/g, '\\$&');
    case '"':
      // A backslash does not hide `!` from history expansion here.
      return text.replace(/["\\$`]/g, '\\$&').replaceAll('!', '"\\!"');
    default:
      return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, '\\$&');
  }
}
