/** Stands in a string for a part that is only known when the program runs. */
export const HOLE = '\ue000';

/** A description is one line of a menu, so the rest of a long help text is not looked at. */
const MAX_SOURCE_LENGTH = 2000;

/** Readers take all the characters that stand for something, holes too, from this range of private use. */
export const STAND_IN = /[\ue000-\ue7ff]/;

export function isKnownText(value: unknown): value is string {
  return typeof value === 'string' && !value.includes(HOLE);
}

/** The first paragraph of a help text, less the asides that hold an unknown part. */
export function toDescription(help: unknown): string | undefined {
  if (typeof help !== 'string') return undefined;
  const paragraph =
    help
      .slice(0, MAX_SOURCE_LENGTH)
      .trim()
      .split(/\n\s*\n/)[0] ?? '';
  const line = paragraph
    .replace(/\s+/g, ' ')
    .replace(/ ?(?:\([^()]*\ue000[^()]*\)|\[[^[\]]*\ue000[^[\]]*\])/g, '')
    .replace(/^[\ue000 ]+/, '')
    .replace(/[,;]? ?\bdefaults?(?: is| to|:)? ?["']?\ue000["']?\.?$/i, '')
    .replace(/\ue000+/g, '...');
  return /\p{L}/u.test(line) ? line : undefined;
}

/** Runs `compute` on first use only. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}

const ESCAPED: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '', a: '', f: '\n\n', e: '\x1b', '\n': '' };

/** The backslash escapes that Python's strings and Perl's have in common. */
export function decodeEscapes(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|[0-7]{1,3}|.)/gs, (_, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPED[code] ?? code);
  });
}
