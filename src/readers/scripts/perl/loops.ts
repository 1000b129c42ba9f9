import { isWithin } from '../../../gaps/budget.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import type { Mentions } from '../mentions.js';
import { ANYTHING } from '../patterns.js';
import { Branches } from '../spellings.js';
import { Holders } from './holders.js';
import { callsIn, type Program } from './program.js';
import { contains, is, statementsOf, type Token } from './tokens.js';

const REFUSES = /\b(?:obsolete|deprecated|not supported|no longer|unknown option|unrecogni[sz]ed)\b/i;
/** Of nested blocks; keeps the recursion within our own stack. */
const MAX_DEPTH = 100;

/** Reads the comparisons that a hand-written parser makes with the words of `@ARGV`. */
export function readLoops(program: Program, mentions: Mentions): Draft {
  const reader = new LoopReader(program, new Branches(mentions));
  reader.block(program.tokens, new Holders(new Set(['@ARGV']), '@ARGV'), 0);
  const draft = new Draft('perl', WHOLE_WORD_TRAITS);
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
    if (!isWithin(depth, MAX_DEPTH, { doing: 'reading the script', unit: 'nested blocks' })) return;
    const holders = outer.inner();
    for (const statement of statementsOf(tokens)) {
      const [first, last] = [statement[0], statement.at(-1) as Token];
      if (is(first, 'word', 'sub')) this.block(last.inside, new Holders(new Set(['@ARGV']), '@_'), depth + 1);
      else if (
        is(first, 'word', /^(?:for|foreach|given|while|until|if|elsif|unless|when)$/) &&
        is(last, 'group', '{')
      ) {
        this.block(last.inside, this.header(first.text, statement, holders.inner()), depth + 1);
      } else this.simple(statement, holders, depth + 1);
    }
  }

  /** Returns what holds inside the statement's block. */
  private header(keyword: string, tokens: Token[], holders: Holders): Holders {
    const header = tokens.find((token) => is(token, 'group', '('))?.inside ?? [];
    if (/^(?:for|given)/.test(keyword) && !header.some((token) => is(token, 'operator', ';'))) {
      const name = tokens.find((token) => token.type === 'variable')?.text ?? '$_';
      holders.hold(name, header.some((token) => holders.arrays.has(token.text)) ? '' : holders.dashesOf(header));
      return holders;
    }
    if (keyword === 'while' && is(header[0], 'operator', '<')) holders.hold('$_', undefined);
    holders.noteAssignments(header);
    this.condition(header, /^(?:unless|until)$/.test(keyword) ? undefined : tokens.at(-1)?.inside, holders);
    return holders;
  }

  private simple(tokens: Token[], holders: Holders, depth: number): void {
    const modifier = tokens.findIndex((token) => is(token, 'word', /^(?:if|unless)$/));
    const connective = tokens.findIndex((token) => is(token, 'word', 'and') || is(token, 'operator', '&&'));
    if (modifier >= 0) {
      this.condition(
        tokens.slice(modifier + 1),
        tokens[modifier]?.text === 'if' ? tokens.slice(0, modifier) : undefined,
        holders,
      );
    } else if (connective > 0) this.condition(tokens.slice(0, connective), tokens.slice(connective), holders);
    else this.condition(tokens, undefined, holders);
    holders.noteAssignments(tokens);
    for (const token of tokens) if (is(token, 'group', '{')) this.block(token.inside, holders, depth);
    if (!contains(tokens, (token) => token.type === 'variable' && holders.arrays.has(token.text))) return;
    for (const { name, args } of callsIn(tokens, /^\w+$/)) {
      const body = this.program.subs.get(name);
      if (
        !body ||
        this.givenArguments.has(name) ||
        !args.some((token) => token.text === '@ARGV' || (token.text === '@_' && holders.arrays.has('@_')))
      )
        continue;
      this.givenArguments.add(name);
      this.block(body, new Holders(new Set(['@ARGV', '@_']), '@_'), depth);
    }
  }

  /** `body` is what runs if the condition holds. */
  private condition(tokens: Token[], body: Token[] | undefined, holders: Holders): void {
    const spellings = holders.spellingsIn(tokens).filter((text) => text.startsWith('-'));
    if (spellings.length === 0 || (body && isRefusal(body))) return;
    // If the loop tests `$ARGV[0]` in place, a bare `shift;` removes the option itself, and does not take a value.
    const peeks = contains(tokens, (token) => token.text === '$ARGV');
    const takesNext =
      body &&
      contains(
        body,
        (token, at, siblings) =>
          takesWord(token, siblings[at + 1], holders) && (!peeks || is(siblings[at - 1], 'operator', /=$|^,$/)),
      );
    const usesRest = body && contains(body, ({ text }) => text === "$'" || text === 'POSTMATCH');
    this.branches.add({
      spellings: usesRest ? spellings.map((text) => text.replace(/\ue001?$/, ANYTHING)) : spellings,
      takesNext,
    });
  }
}

function isRefusal(body: Token[]): boolean {
  const complains = contains(
    body,
    ({ type, text }) => (type === 'string' || type === 'template') && REFUSES.test(text),
  );
  return complains && statementsOf(body).length <= 2 && !contains(body, (token) => is(token, 'operator', '='));
}

function takesWord(token: Token, next: Token | undefined, holders: Holders): boolean {
  if (is(token, 'word', 'shift'))
    return holders.dashesOf(next && /^[(@]/.test(next.text) ? [token, next] : [token]) !== undefined;
  return (
    is(token, 'variable', '$ARGV') &&
    is(next, 'group', '[') &&
    next.inside.some(({ text }) => /^(?:\+\+?|1)$/.test(text))
  );
}
