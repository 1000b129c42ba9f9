const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))/g;
const OVERSTRUCK = /.\x08/gu;
const NEEDS_CLEANING = /[^ -~]| {2}/;
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffd]/gu;
const OPTION_NAME = /^(?:-[!-,.-~]|--?[\p{L}\p{N}_?@#][\p{L}\p{N}_.+:@/#?,-]*)$/u;
const SUBCOMMAND_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.:+-]*$/u;
const COMMAND_WORD = /^(?!(?:true|false|nil|null)$)[a-z][\w-]*(?::[\w-]+)*$/;
const SENTENCE_MARK = /[()]|(?<=[^ .])[.!](?= )/g;
const ABBREVIATION = /(?:\b(?:e\.g|i\.e|eg|ie|cf|vs|resp|approx|incl|max|min|esp|a\.k\.a)|['"`(])$/i;
const LABEL =
  /^\W?(?:(?:deprecated|experimental|optional|required|advanced|alpha|beta|preview|unstable|internal|legacy|repeatable|boolean|string|integer|note|warning)(?: option| feature)?|(?:\S+ ){1,2}only|(?:added|new|since|available) (?:in |since )?(?:version )?v?\d[\d.]*)\W?$/i;
const ASIDE = / (?:\([^()]*\)|\[https?:[^[\]]*\])(?=[ .,;:]|$)/g;
const OPENING_CONDITION = /^(?:when|if|while|unless|for|instead of|by default|in)\b[^,]{30,}, (?!and |or )/i;
const MAX_NAME_LENGTH = 100;
const SHORT_DESCRIPTION = 80;
const MAX_DESCRIPTION = 160;
const MAX_DESCRIPTION_SOURCE = 4000;

/** Text from an untrusted file as one line that is safe to show on a terminal. */
export function cleanLine(text: string): string {
  if (!NEEDS_CLEANING.test(text)) return text.trim();
  return withoutStyling(text).replace(/\s+/g, ' ').replace(UNPRINTABLE, '').replace(/ +/g, ' ').trim();
}

/** Removes colours, links, and bold or underlining by overstrike. */
export function withoutStyling(text: string): string {
  const plain = text.includes('\x1b') ? text.replace(ESCAPE_SEQUENCE, '') : text;
  return plain.includes('\x08') ? plain.replace(OVERSTRUCK, '') : plain;
}

/** Shows what a terminal would act on as escapes, so that a file name in a message stays recognizable. */
export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** True for `-x`, `-name` and `--name`. A one-letter option may be punctuation, which a shell needs quoted. */
export function isOptionName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && OPTION_NAME.test(name);
}

/** True for a word that can follow a command and be typed without quotes. */
export function isSubcommandName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && SUBCOMMAND_NAME.test(name);
}

/** True for a constant that looks like the name of a subcommand, where no library says that it is one. */
export function isCommandWord(word: string): boolean {
  return word.length <= MAX_NAME_LENGTH && COMMAND_WORD.test(word);
}

/** Programs with no subcommands often take these words too. */
export function isCourtesyWord(word: string): boolean {
  return /^(?:help|version|h|v|usage)$/.test(word);
}

/** Nearly every program has these, so they tell nothing about which one it is. */
export function isCourtesyOption(name: string): boolean {
  return /^(?:--help|--version|-h|-V)$/.test(name);
}

/**
 * The text up to the first full stop that ends a sentence: not one in an abbreviation or between brackets, nor one after
 * a label such as "Experimental.", which only leads up to the point.
 */
export function firstSentence(line: string): string {
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of line.matchAll(SENTENCE_MARK)) {
    if (mark === '(') depth++;
    else if (mark === ')') depth = Math.max(0, depth - 1);
    else if (depth === 0 && !ABBREVIATION.test(line.slice(Math.max(0, index - 8), index))) {
      if (!LABEL.test(line.slice(start, index))) return line.slice(0, index + mark.length);
      start = index + 2;
    }
  }
  return line;
}

/** A description that fits a completion menu: one clean line, cut at a sentence or else at a word when it is long. */
export function summarize(text: string): string {
  const line = cleanLine(text.slice(0, MAX_DESCRIPTION_SOURCE));
  if (line.length <= SHORT_DESCRIPTION) return line;
  const sentence = firstSentence(line);
  if (sentence.length <= MAX_DESCRIPTION) return sentence;
  const gist = sentence.replace(ASIDE, '');
  if (gist.length <= MAX_DESCRIPTION) return gist;
  // A long sentence that opens with a condition comes to its point after that.
  const point = gist.replace(OPENING_CONDITION, '...');
  if (point.length <= MAX_DESCRIPTION) return point;
  const start = point.slice(0, MAX_DESCRIPTION - 3);
  const clause = /^(.{40,})(?:; |: |(?<=.{100}) \()/.exec(start)?.[1];
  if (clause && clause.split('(').length === clause.split(')').length) return clause;
  return `${cleanLine(start.replace(/[,;:]? \S*$/, ''))}...`;
}

/** `-name` for `--name`, and the other way round. */
export function withOtherDashes(name: string): string {
  return name.startsWith('--') ? name.slice(1) : `-${name}`;
}

/** More than one character after its dashes. */
export function isLongName(name: string): boolean {
  return name.length > (name.startsWith('--') ? 3 : 2);
}

/** `-x` for one letter, `--name` for more. */
export function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}
