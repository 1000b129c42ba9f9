/** nushell turns the dots of a bare `.../x` into `../../x`, and takes a bare `=` or `+=` for an assignment. */
const BARE = /^(?!.*\.\.\.|[+/-]*=$)[\p{L}\p{N}_@%+=:,./-]+$/u;
const OPTION_AND_VALUE = /^(--?[\w-]+=)(.+)$/s;

/** A string that means exactly `text`, wherever it stands. Neither kind of quote expands anything. */
export function nuString(text: string): string {
  return text.includes("'") ? `"${text.replace(/["\\]/g, '\\$&')}"` : `'${text}'`;
}

/** One argument of an external command that means exactly `text`. */
export function quoteForNu(text: string): string {
  if (BARE.test(text)) return text;
  // Left outside the quotes, `--name=` stays the start that all of its candidates share.
  const [, option = '', value = text] = OPTION_AND_VALUE.exec(text) ?? [];
  return option + nuString(value);
}
