import { ITALIC } from '../../outline.js';

/** Stands at the end of a line that `\c` joins to the next. */
export const JOIN = '\x02';

const ESCAPE =
  /\\(?:([f*FgmMkVY]|n[+-]?)(?:\((..)|\[([^\]]{0,80})\]|(.))|\((..)|\[([^\]]{0,80})\]|s[+-]?(?:\(\d\d|\[[^\]]{0,20}\]|'[^']{0,20}'|[1-3]\d|\d)|([hvwlLDoxXbZNCRSHAB])(.)(.{0,200}?)\8(?!u')|(.))/g;
const UNCOMMON_ESCAPE = /\\(?![-&]|f[BIRP])/;
/** Unicode's hyphen, non-breaking hyphen and minus sign, which a reader types as `-`. */
const HYPHENS = /[\u2010\u2011\u2212]/g;
const ITALIC_FONTS = new Set(['I', '2', 'BI', 'CI', '4']);

const SINGLE: Record<string, string> = { e: '\\', E: '\\', t: '\t', c: JOIN, '~': ' ', '0': ' ', _: '_' };
for (const invisible of '&|^/,%:)adprzu{}!?') SINGLE[invisible] = '';

const GLYPHS = new Map(
  `aq ' cq ' oq ' aa ' fm ' dq " lq " rq " Lq " Rq " ga \` hy - mi - \\- - en - em -- ul _ ru _ rs \\ sl / ba | bv | br |
   or | ha ^ a^ ^ ti ~ a~ ~ ap ~ at @ sh # Do $ pl + eq = ** * lB [ rB ] lC { rC } la < ra > Fo « Fc » bu • ci • co ©
   rg ® tm ™ de ° mu × di ÷ +- ± <= <= >= >= != != -> -> <- <- mc µ *m µ sc § ss ß Eu € eu € Po £ 12 ½ ae æ /o ø`
    .match(/\S+ \S+/g)
    ?.map((pair) => pair.split(' ') as [string, string]),
);
const ACCENTS: Record<string, string> = {
  "'": '\u0301',
  '`': '\u0300',
  '^': '\u0302',
  '~': '\u0303',
  ':': '\u0308',
  ',': '\u0327',
  o: '\u030a',
};

/** The strings that the man and mdoc packages define. */
export const PREDEFINED_STRINGS: readonly [string, string][] = Object.entries({
  lq: '"',
  rq: '"',
  Lq: '"',
  Rq: '"',
  q: '"',
  R: '®',
  Tm: '™',
  Ba: '|',
  Lt: '<',
  Gt: '>',
  Le: '<=',
  Ge: '>=',
  Am: '&',
});

const MAX_STRING_DEPTH = 3;
const MAX_STRINGS_IN_LINE = 200;

/** A line of roff as the text that it prints. Motions, sizes and colours vanish, and italics leave their mark. */
export function renderEscapes(written: string, strings: ReadonlyMap<string, string>): string {
  const line = written.replace(HYPHENS, '-');
  if (!line.includes('\\')) return line;
  // Most lines have only the commonest escapes, which need no call back into here for each.
  if (!UNCOMMON_ESCAPE.test(line)) return line.replace(/\\(?:f[BRP]|&|(?=-))/g, '').replaceAll('\\fI', ITALIC);
  let stringsLeft = MAX_STRINGS_IN_LINE;
  const render = (text: string, depth: number): string =>
    text.replace(ESCAPE, (_, kind, two, long, one, shortGlyph, longGlyph, delimited, _delimiter, argument, single) => {
      if (single) return SINGLE[single] ?? single;
      if (kind === 'f') return ITALIC_FONTS.has(two ?? long ?? one) ? ITALIC : '';
      if (kind === '*') {
        const value = strings.get(two ?? long ?? one);
        return value && depth < MAX_STRING_DEPTH && stringsLeft-- > 0 ? render(value, depth + 1) : '';
      }
      if (delimited === 'N') return character(Number(argument));
      return glyph(shortGlyph ?? longGlyph ?? (delimited === 'C' ? argument : ''));
    });
  return render(line, 0);
}

function glyph(name: string): string {
  const known = GLYPHS.get(name);
  if (known !== undefined || name === '') return known ?? '';
  if (/^u[0-9A-F]{4,6}(?:_[0-9A-F]{4,6})*$/.test(name)) {
    const codes = name.slice(1).split('_');
    return codes.map((code) => character(Number.parseInt(code, 16))).join('');
  }
  if (/^char\d+$/.test(name)) return character(Number(name.slice(4)));
  const accent = name.length === 2 && ACCENTS[name.charAt(0)];
  return accent ? (name.charAt(1) + accent).normalize() : '';
}

function character(code: number): string {
  return Number.isInteger(code) && code >= 0x20 && code <= 0x10ffff
    ? String.fromCodePoint(code).replace(HYPHENS, '-')
    : '';
}
