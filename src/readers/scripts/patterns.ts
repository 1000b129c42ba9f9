import { isWithin } from '../../gaps/budget.js';
/** Ends a spelling that any text may follow. */
export const ANYTHING = '\ue001';

/** A pattern that matches more describes a kind of word, not the spellings of an option. */
const MAX_SPELLINGS = 64;
/** No pattern for an option is longer, and expanding one costs time. */
const MAX_PATTERN_LENGTH = 1000;
const ATOM = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\((?:\?(?:[:|]|P?<\w+>|[a-z^-]+:))?|./sy;
const QUANTIFIER = /(?:[?*+]|\{[\d,]+\})[?+]?/y;

/** Every text that a regular expression matches from the start: `^--?v(erbose)?$` has four. */
export function expandRegex(pattern: string): string[] {
  const fits = (amount: number, limit: number, unit: string): boolean =>
    /--\w/.test(pattern) ? isWithin(amount, limit, { doing: 'reading a pattern of options', unit }) : amount <= limit;
  if (!fits(pattern.length, MAX_PATTERN_LENGTH, 'characters')) return [];
  fits(pattern.split('|').length, MAX_SPELLINGS, 'alternatives');
  const START = '\ue002';
  const END = '\ue003';
  let at = 0;
  const take = (token: RegExp): string => {
    token.lastIndex = at;
    const text = token.exec(pattern)?.[0] ?? '';
    at += text.length;
    return text;
  };
  const alternatives = (): string[] => {
    const all: string[] = [];
    let current = [''];
    for (let atom = take(ATOM); atom !== '' && atom !== ')'; atom = take(ATOM)) {
      if (atom === '|') {
        all.push(...current);
        current = [''];
        continue;
      }
      const choices = quantified(choicesOf(atom), take(QUANTIFIER));
      const extended = current.flatMap((text) =>
        text.endsWith(ANYTHING) ? text : choices.map((choice) => text + choice),
      );
      current = [...new Set(extended)].slice(0, MAX_SPELLINGS);
    }
    return [...all, ...current].slice(0, MAX_SPELLINGS);
  };
  const choicesOf = (atom: string): string[] => {
    if (atom.startsWith('(')) {
      const isLookaround = atom === '(' && pattern[at] === '?';
      const inside = alternatives();
      return isLookaround ? [''] : inside;
    }
    if (atom === '^' || atom === '\\A') return [START];
    if (/^(?:\$|\\[zZb])$/.test(atom)) return [END];
    if (atom.length > 1 && atom.startsWith('[')) return membersOf(atom.slice(1, -1));
    return /^(?:\.|\\[a-zA-Z0-9]|\ue000)$/.test(atom) ? [ANYTHING] : [atom.slice(-1)];
  };
  return alternatives()
    .filter((text) => text.startsWith(START))
    .map((text) => text.replaceAll(START, '').replace(/\ue003.*/s, ''));
}

/** The same for a shell pattern, in which what was quoted has a backslash before it. */
export function expandGlob(pattern: string): string[] {
  const closers: string[] = [];
  const regex = pattern.replace(/\\.|\[[!^]?\]?[^\]]*\]|[@?*+!]?\(|[^\w-]/gs, (token) => {
    if (token.endsWith('(') && !token.startsWith('\\')) {
      closers.push(token.length === 1 || token[0] === '@' ? ')' : token[0] === '?' ? ')?' : ')+');
      return '(';
    }
    if (token === ')') return closers.pop() ?? '';
    if (token.length > 1) return token.replace(/^\[!/, '[^').replace(/^\\(\w)/, '$1');
    return token === '*' || token === '?' ? '.' : token === '|' || token === '\ue000' ? token : `\\${token}`;
  });
  return expandRegex(`^(${regex})`);
}

function quantified(choices: string[], quantifier: string): string[] {
  if (quantifier === '') return choices;
  if (quantifier.startsWith('?')) return ['', ...choices];
  // `-+name`, `-{1,2}name` and `-v+` are one option however often the character comes.
  if (choices.length === 1 && choices[0] === '-') return ['-', '--'];
  return choices.length === 1 && /^[a-z]$/i.test(choices[0] ?? '') && quantifier.startsWith('+') ? choices : [ANYTHING];
}

/** A class with a range of letters, or a negated one, describes a kind of text and not a list of options. */
function membersOf(set: string): string[] {
  if (/^\^|\\[a-z]|\[:|[a-zA-Z]-[a-zA-Z]|0-9|0123456789/.test(set)) return [ANYTHING];
  const digits = (_: string, from: string, to: string) => '0123456789'.slice(Number(from), Number(to) + 1);
  return [...set.replace(/(\d)-(\d)/g, digits).replaceAll('\\', '')];
}
