import { expandRegex } from '../patterns.js';
import { HOLE } from '../text.js';
import { contains, is, splitAt, type Token } from './tokens.js';

const STRIPS_DASHES = /^\^(?:\(-\|[^)]*\)|-(-?)(\??|\+|\{1,2\}))\.$/;
const CAPTURES_NAME = /^\^-(-?)(\??|\+|\{1,2\})\((?:\.|\\[wS]|\[[^\]]+\])[+*]\??\)/;

/** The variables that hold the command line, or one word of it, at some point of a program. */
export class Holders {
  /**
   * `scalars` gives, for each, the dashes that have been taken off the word. `implied` is the array that a bare
   * `shift` takes from.
   */
  constructor(
    readonly arrays: Set<string>,
    readonly implied: '@ARGV' | '@_',
    readonly scalars = new Map<string, string>(),
  ) {}

  inner(): Holders {
    return new Holders(this.arrays, this.implied, new Map(this.scalars));
  }

  hold(name: string, dashes: string | undefined): void {
    if (dashes === undefined) this.scalars.delete(name);
    else this.scalars.set(name, dashes);
  }

  /** Undefined unless the expression is one word of the command line. */
  dashesOf(tokens: Token[]): string | undefined {
    const [first, second] = tokens;
    if (is(first, 'group', '(')) return tokens.length === 1 ? this.dashesOf(first.inside) : undefined;
    if (is(first, 'word', 'lc')) return tokens.length === 1 ? this.scalars.get('$_') : this.dashesOf(tokens.slice(1));
    if (is(first, 'word', 'shift')) {
      const array = (is(second, 'group', '(') ? second.inside[0] : second)?.text ?? '';
      return this.arrays.has(array.startsWith('@') ? array : this.implied) ? '' : undefined;
    }
    if (!is(first, 'variable', /^\$/)) return undefined;
    if (is(second, 'group', '[')) return this.arrays.has(`@${first.text.slice(1)}`) ? '' : undefined;
    return tokens.length === 1 ? this.scalars.get(first.text) : undefined;
  }

  noteAssignments(tokens: Token[]): void {
    const [keyword, array, , pushed] = is(tokens[1], 'group', '(') ? [tokens[0], ...tokens[1].inside] : tokens;
    if (is(keyword, 'word', 'push') && array && pushed && this.dashesOf([pushed]) === '') this.arrays.add(array.text);
    tokens.forEach((token, at) => {
      if (is(token, 'group', '(')) this.noteAssignments(token.inside);
      if (!is(token, 'operator', '=')) return;
      const before = tokens[at - 1];
      const target = is(before, 'group', '(')
        ? (before.inside.find(({ text }) => text.startsWith('@')) ?? before.inside[0])
        : before;
      const value = splitAt(tokens.slice(at + 1), /^(?:,|if|or|and|&&|\|\||\/\/)$/)[0] ?? [];
      const isAll = value.length === 1 && this.arrays.has(value[0]?.text ?? '');
      if (is(target, 'variable', /^@/) && isAll) this.arrays.add(target.text);
      else if (is(target, 'variable', /^\$/))
        this.hold(target.text, isAll && before !== target ? '' : this.dashesOf(value));
    });
  }

  /** The texts that a condition compares a word with. A test that takes the dashes off is noted for what follows. */
  spellingsIn(tokens: Token[]): string[] {
    return splitAt(tokens, /^(?:or|and|not|\|\||&&|[!,?:=])$/).flatMap((test): string[] => {
      const [first] = test;
      if (is(first, 'group', '(') && test.length === 1) return this.spellingsIn(first.inside);
      if (is(first, 'word', 'grep') && contains(test, (token) => this.arrays.has(token.text))) {
        const filter = is(test[1], 'group') ? test[1].inside : test.slice(1);
        const inside = new Holders(this.arrays, this.implied, new Map([['$_', '']]));
        return inside.spellingsIn(is(filter[0], 'group', '{') ? filter[0].inside : filter);
      }
      const at = test.findIndex((token) => is(token, 'word', /^(?:eq|ne)$/) || is(token, 'operator', '=~'));
      const sides =
        at >= 0
          ? [test.slice(0, at), test.slice(at + 1)]
          : is(first, 'regex')
            ? [[{ ...first, type: 'variable' as const, text: '$_' }], test]
            : [];
      const [subject, [constant] = []] = sides[0] && this.dashesOf(sides[0]) === undefined ? sides.toReversed() : sides;
      const dashes = subject && this.dashesOf(subject);
      if (!subject || dashes === undefined) return [];
      if (is(constant, 'string') || is(constant, 'template', /^[^$@]*$/)) return [dashes + constant.text];
      if (!is(constant, 'regex')) return [];
      this.noteMatch(subject, constant.text);
      // `/^-h|--help$/` is a common slip for `/^(-h|--help)$/`.
      const pattern = constant.text.replace(/(?<!\\)\$\{?\w+\}?/g, HOLE).replace(/^\^([^()]*\|[^()]*)$/, '^($1)');
      return expandRegex(pattern).map((text) => dashes + text);
    });
  }

  private noteMatch(subject: Token[], pattern: string): void {
    const dashesIn = (match: RegExpExecArray | null) => (match ? (match[1] || match[2] ? '--' : '-') : undefined);
    const stripped = dashesIn(STRIPS_DASHES.exec(pattern));
    if (stripped && subject.length === 1) this.hold(subject[0]?.text ?? '', stripped);
    this.hold('$1', dashesIn(CAPTURES_NAME.exec(pattern)));
  }
}
