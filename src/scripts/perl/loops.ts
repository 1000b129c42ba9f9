import { Draft } from '../draft.js';
import { expandRegex } from '../patterns.js';
import { Branches } from '../spellings.js';
import { HOLE } from '../text.js';
import { callsIn, type Program } from './program.js';
import { contains, is, splitAt, statementsOf, type Token } from './tokens.js';

const REFUSES = /\b(?:obsolete|deprecated|not supported|no longer|unknown option|unrecogni[sz]ed)\b/i;
const MAX_DEPTH = 100;

/** The variables that hold the command line, and those that hold one word of it. */
interface Holders {
  arrays: Set<string>;
  scalars: Set<string>;
  /** The array that a bare `shift` takes from. */
  implied: '@ARGV' | '@_';
}

/** Reads the comparisons that a hand-written parser makes with the words of `@ARGV`. */
export function readLoops(program: Program, text: string): Draft {
  const reader = new LoopReader(program, new Branches(text));
  reader.block(program.tokens, { arrays: new Set(['@ARGV']), scalars: new Set(), implied: '@ARGV' }, 0);
  const draft = new Draft('perl');
  reader.branches.writeTo(draft);
  return draft;
}

class LoopReader {
  private readonly givenArguments = new Set<string>();

  constructor(
    private readonly program: Program,
    readonly branches: Branches,
  ) {}

  block(tokens: Token[], outer: Holders, depth: number): void {
    if (depth > MAX_DEPTH) return;
    const holders = { ...outer, arrays: new Set(outer.arrays), scalars: new Set(outer.scalars) };
    for (const statement of statementsOf(tokens)) this.statement(statement, holders, depth + 1);
  }

  private statement(tokens: Token[], holders: Holders, depth: number): void {
    const keyword = is(tokens[0], 'word') ? tokens[0].text : '';
    const last = tokens.at(-1) as Token;
    if (keyword === 'sub') {
      this.block(last.inside, { arrays: new Set(['@ARGV']), scalars: new Set(), implied: '@_' }, depth);
      return;
    }
    const header = tokens.find((token) => is(token, 'group', '('))?.inside ?? [];
    if (is(last, 'group', '{') && /^(?:for|foreach|given|while|until|if|elsif|unless|when)$/.test(keyword)) {
      const inner = { ...holders, scalars: new Set(holders.scalars) };
      if (/^(?:for|given)/.test(keyword) && !header.some((token) => token.text === ';')) {
        const name = tokens.find((token) => token.type === 'variable')?.text ?? '$_';
        const isArguments = header.some((token) => holders.arrays.has(token.text)) || isWord(header, holders);
        inner.scalars[isArguments ? 'add' : 'delete'](name);
      } else {
        if (contains(header, (token) => token.text === '<') && keyword === 'while' && header.length <= 3)
          inner.scalars.delete('$_');
        this.noteAssignments(header, inner);
        this.condition(header, /^(?:if|elsif|when|while)$/.test(keyword) ? last.inside : undefined, inner);
      }
      this.block(last.inside, inner, depth);
      return;
    }
    this.noteAssignments(tokens, holders);
    const modifier = tokens.findIndex((token) => is(token, 'word', /^(?:if|unless)$/));
    const connective = tokens.findIndex((token) => /^(?:and|&&)$/.test(token.text) && token.type !== 'string');
    if (modifier >= 0)
      this.condition(
        tokens.slice(modifier + 1),
        tokens[modifier]?.text === 'if' ? tokens.slice(0, modifier) : undefined,
        holders,
      );
    else if (connective > 0) this.condition(tokens.slice(0, connective), tokens.slice(connective), holders);
    else this.condition(tokens, undefined, holders);
    for (const token of tokens) if (is(token, 'group', '{')) this.block(token.inside, holders, depth);
    this.followCalls(tokens, holders, depth);
  }

  private followCalls(tokens: Token[], { arrays }: Holders, depth: number): void {
    if (!contains(tokens, (token) => token.type === 'variable' && arrays.has(token.text))) return;
    for (const { name, args } of callsIn(tokens, /^\w+$/)) {
      const body = this.program.subs.get(name);
      if (!body || this.givenArguments.has(name) || !args.some((token) => arrays.has(token.text))) continue;
      this.givenArguments.add(name);
      this.block(body, { arrays: new Set(['@ARGV', '@_']), scalars: new Set(), implied: '@_' }, depth);
    }
  }

  private noteAssignments(tokens: Token[], holders: Holders): void {
    tokens.forEach((token, at) => {
      if (is(token, 'group', '(')) this.noteAssignments(token.inside, holders);
      if (!is(token, 'operator', '=')) return;
      const before = tokens[at - 1];
      const target = is(before, 'group', '(')
        ? (before.inside.find((each) => each.text.startsWith('@')) ?? before.inside[0])
        : before;
      const value = splitAt(tokens.slice(at + 1), /^(?:,|if|or|and|&&|\|\||\/\/)$/)[0] ?? [];
      const isAll = value.length === 1 && holders.arrays.has(value[0]?.text ?? '');
      if (is(target, 'variable', /^@/) && isAll) holders.arrays.add(target.text);
      else if (is(target, 'variable', /^\$/))
        holders.scalars[isWord(value, holders) || (isAll && before !== target) ? 'add' : 'delete'](target.text);
    });
  }

  /** `body` is what runs if the condition holds. */
  private condition(tokens: Token[], body: Token[] | undefined, holders: Holders): void {
    const spellings = spellingsIn(tokens, holders);
    if (spellings.length === 0) return;
    const isRefusal =
      body &&
      statementsOf(body).length <= 2 &&
      contains(body, ({ type, text }) => /string|template/.test(type) && REFUSES.test(text)) &&
      !contains(body, ({ text }) => text === '=');
    if (isRefusal) return;
    const takesNext = body && contains(body, (token, at, siblings) => takesWord(token, siblings[at + 1], holders));
    // Where the word was only looked at, the first `shift` drops the option itself.
    const peeks = contains(tokens, (token) => token.text === '$ARGV');
    const isKept =
      body &&
      contains(
        body,
        (token, at, siblings) =>
          is(siblings[at - 1], 'operator', /=$|^,$/) && takesWord(token, siblings[at + 1], holders),
      );
    this.branches.add({ spellings, takesNext: peeks ? isKept : takesNext });
  }
}

function takesWord(token: Token, next: Token | undefined, holders: Holders): boolean {
  if (is(token, 'word', 'shift')) return isWord(next && /^[(@]/.test(next.text) ? [token, next] : [token], holders);
  return (
    is(token, 'variable', '$ARGV') &&
    is(next, 'group', '[') &&
    next.inside.some(({ text }) => /^(?:\+\+?|1)$/.test(text))
  );
}

/** Whether an expression is one word of the command line. */
function isWord(tokens: Token[], holders: Holders): boolean {
  const [first, second] = tokens;
  if (is(first, 'group', '(')) return tokens.length === 1 && isWord(first.inside, holders);
  if (is(first, 'word', 'lc')) return isWord(tokens.slice(1), holders);
  if (is(first, 'word', 'shift')) {
    const array = (is(second, 'group', '(') ? second.inside[0] : second)?.text ?? holders.implied;
    return holders.arrays.has(array.startsWith('@') ? array : holders.implied);
  }
  if (!is(first, 'variable', /^\$/)) return false;
  return is(second, 'group', '[')
    ? holders.arrays.has(`@${first.text.slice(1)}`)
    : tokens.length === 1 && holders.scalars.has(first.text);
}

function spellingsIn(tokens: Token[], holders: Holders): string[] {
  return splitAt(tokens, /^(?:or|and|not|\|\||&&|[!,?:=])$/).flatMap((test): string[] => {
    const [first] = test;
    if (is(first, 'group', '(') && test.length === 1) return spellingsIn(first.inside, holders);
    if (is(first, 'word', 'grep') && contains(test, (token) => holders.arrays.has(token.text))) {
      const filter = is(test[1], 'group') ? test[1].inside : test.slice(1);
      return spellingsIn(is(filter[0], 'group', '{') ? filter[0].inside : filter, {
        ...holders,
        scalars: new Set(['$_']),
      });
    }
    const at = test.findIndex((token) => is(token, 'word', /^(?:eq|ne)$/) || is(token, 'operator', '=~'));
    const [left, right] = [test.slice(0, Math.max(at, 0)), test.slice(at + 1)];
    const isTested = at < 0 ? is(first, 'regex') && holders.scalars.has('$_') : isWord(left, holders);
    const constant = isTested ? right[0] : isWord(right, holders) ? left[0] : undefined;
    if (is(constant, 'regex')) return expandRegex(constant.text.replace(/(?<!\\)\$\{?\w+\}?/g, HOLE));
    return is(constant, 'string') || is(constant, 'template', /^[^$@]*$/) ? [constant.text] : [];
  });
}
