const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))/g;
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffd]/gu;
const OPTION_NAME = /^(?:-[!-,.-~]|--?[\p{L}\p{N}_?@#][\p{L}\p{N}_.+:@/#?,-]*)$/u;
const MAX_NAME_LENGTH = 100;

/** Text from an untrusted file as one line that is safe to show on a terminal. */
export function cleanLine(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, '').replace(/\s+/g, ' ').replace(UNPRINTABLE, '').replace(/ +/g, ' ').trim();
}

/** Shows what a terminal would act on as escapes, so that a file name in a message stays recognizable. */
export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** True for `-x`, `-name` and `--name`. A one-letter option may be punctuation, which a shell needs quoted. */
export function isOptionName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && OPTION_NAME.test(name);
}
