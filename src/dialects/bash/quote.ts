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
