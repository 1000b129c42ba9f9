/** With more repetitions than this, or on a longer text, a pattern could take long to match. */
const MAX_REPETITIONS = 2;
const MAX_TEXT_LENGTH = 400;
const SUBSTITUTION = /^s([^\w\s\\])((?:\\.|(?!\1)[^\\])*)\1((?:\\.|(?!\1)[^\\])*)\1(g?)(?:\s*;\s*|$)/s;

/** What sed prints for a known line, if all that it is told to do is plain substitution. */
export function throughSed(line: string, args: readonly string[]): string | undefined {
  const isExtended = args.some((word) => /^-[Er]e?$/.test(word));
  const scripts = args.filter((word) => !/^-(?:e|[Er]e?)$/.test(word));
  let text = line;
  for (let script of scripts) {
    while (script !== '') {
      const [whole, , pattern = '', replacement = '', flags] = SUBSTITUTION.exec(script) ?? [];
      const expression = whole && text.length <= MAX_TEXT_LENGTH && toRegExp(pattern, isExtended, flags);
      if (!expression) return undefined;
      text = text.replace(expression, replacement.replace(/\\(.)|[&$]/gs, toReplacement));
      script = script.slice(whole.length);
    }
  }
  return text;
}

function toRegExp(pattern: string, isExtended: boolean, flags: string | undefined): RegExp | undefined {
  // A basic expression gives these characters their meaning only after a backslash.
  const swapped = (found: string): string => (found.length === 1 ? `\\${found}` : found.slice(1));
  const source = isExtended
    ? pattern
    : pattern.replace(/\[[^\]]+\]|\\.|./gs, (token) => (/^\\?[()|+?{}]$/.test(token) ? swapped(token) : token));
  const bare = source.replace(/\\\D|\[[^\]]+\]/gs, 'x');
  if (/\)[*+?]|[{|\\]/.test(bare) || source.includes('[:') || bare.replace(/[^*+?]/g, '').length > MAX_REPETITIONS)
    return undefined;
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

function toReplacement(found: string, escaped: string | undefined): string {
  if (found === '&') return '$&';
  const character = escaped ?? found;
  return /[\d$]/.test(character) ? `$${character}` : character;
}
