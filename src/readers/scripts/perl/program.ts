import { Budget } from '../../../gaps/budget.js';
import { decodeEscapes, HOLE } from '../text.js';
import { is, splitAt, statementsOf, type Token } from './tokens.js';

/** An item of a list: a text, a reference to a list, or null for any other reference or code. */
export type Item = string | Item[] | null;

export interface Statement {
  tokens: Token[];
  /** The named sub that it is in; empty at the top level. */
  sub: string;
}

/** How far a list is followed into the variables and subs that it names, which may form a circle. */
const MAX_DEPTH = 12;
/** Ends lists that each name the next one several times. A long file gets more, to go over its own tokens. */
const STEPS = { anyFile: 50_000, eachToken: 4 };
const MODIFIER = /^(?:if|unless|or|and|for|foreach|while|\|\||&&)$/;

/** One Perl file, indexed so that the constant lists in it can be worked out. */
export class Program {
  /** Every statement, at any depth, in order. */
  readonly statements: Statement[] = [];
  readonly subs = new Map<string, Token[]>();
  /** What is assigned or pushed to each variable. */
  private readonly stores = new Map<string, Statement[]>();
  private readonly budget: Budget;

  constructor(readonly tokens: Token[]) {
    this.budget = new Budget(STEPS.anyFile + STEPS.eachToken * countOf(tokens), {
      doing: 'working out the lists of options',
    });
    this.index(tokens, '');
  }

  /** The items of a comma-separated list, as seen from a sub. What cannot be read is a hole. */
  list(tokens: Token[], sub: string, depth = 0): Item[] {
    if (!this.budget.spend(tokens.length + 1) || depth > MAX_DEPTH) return [HOLE];
    const items: Item[] = [];
    let start = 0;
    for (let at = 0; at <= tokens.length; at++) {
      const isKey = is(tokens[at], 'operator', '=>');
      if (at < tokens.length && !isKey && !is(tokens[at], 'operator', ',')) continue;
      const run = tokens.slice(start, at);
      const isBareKey = isKey && run.length === 1 && (is(run[0], 'word') || is(run[0], 'number'));
      const term = isBareKey ? [run[0]?.text ?? ''] : this.term(run, sub, depth + 1);
      // After `=>`, an unknown scalar is where a value is to go.
      items.push(...(is(tokens[start - 1], 'operator', '=>') && term[0] === HOLE ? [null] : term));
      start = at + 1;
    }
    return items;
  }

  private term(tokens: Token[], sub: string, depth: number): Item[] {
    const [first, second] = tokens;
    if (!first) return [];
    const question = tokens.findIndex((token) => is(token, 'operator', '?'));
    if (question > 0)
      return splitAt(tokens.slice(question + 1), /^:$/).flatMap((side) => this.term(side, sub, depth + 1));
    if (is(first, 'operator', '\\') || is(first, 'word', /^(?:sub|undef)$/)) return [null];
    const parts = splitAt(tokens, /^\.$/);
    if (parts.length > 1) return [parts.map((part) => textOf(this.term(part, sub, depth + 1))).join('')];
    if (first.type === 'string' || first.type === 'number') return [first.text];
    if (first.type === 'words') return first.text.split(/\s+/).filter(Boolean);
    if (first.type === 'template') return [this.interpolate(first.text, sub, depth)];
    if (first.type === 'group')
      return first.text === '(' ? this.list(first.inside, sub, depth) : [this.list(first.inside, sub, depth)];
    if (is(first, 'word', /^(?:sort|reverse|keys)$/)) {
      const items = this.term(tokens.slice(is(second, 'group', '{') ? 2 : 1), sub, depth + 1);
      return first.text === 'keys' ? items.filter((_, at) => at % 2 === 0) : items;
    }
    if (is(first, 'variable', /^[@%](?:\$\w+)?$/)) {
      const referred =
        first.text.length === 1
          ? this.list(second?.inside ?? [], sub, depth)
          : this.variable(first.text.slice(1), sub, depth);
      return referred.flatMap((item) => (Array.isArray(item) ? item : [HOLE]));
    }
    if (is(first, 'variable', /^[$@%]/) && tokens.length === 1) return this.variable(first.text, sub, depth);
    const name = (tokens.findLast((token) => token.type !== 'group')?.text ?? '').replace(/^&|.*::/, '');
    if (this.stores.has(name)) return this.variable(name, sub, depth);
    return this.subs.has(name) ? this.returnedBy(name, depth) : [HOLE];
  }

  private variable(name: string, sub: string, depth: number): Item[] {
    const all = this.stores.get(name) ?? [];
    const local = all.filter((store) => store.sub === sub);
    const stores = local.length > 0 ? local : all;
    if (stores.length === 0) return [HOLE];
    // A scalar has one value: the first is the one that does not depend on a condition.
    return (name.startsWith('$') ? stores.slice(0, 1) : stores).flatMap((store) =>
      this.list(store.tokens, store.sub, depth + 1),
    );
  }

  private returnedBy(name: string, depth: number): Item[] {
    const last = statementsOf(this.subs.get(name) ?? []).at(-1) ?? [];
    return this.list(is(last[0], 'word', 'return') ? last.slice(1) : last, name, depth + 1);
  }

  private interpolate(template: string, sub: string, depth: number): string {
    return template.replace(
      /\\.|\$\{?(\w+(?:::\w+)*)\}?(?:(?:->)?[[{][^\]}]*[\]}])?|@\w+/gs,
      (whole, name?: string) => {
        if (whole.startsWith('\\')) return decodeEscapes(whole);
        return name && !/[[\]]|\w\{|>/.test(whole) ? textOf(this.variable(`$${name}`, sub, depth + 1)) : HOLE;
      },
    );
  }

  private index(block: Token[], sub: string): void {
    for (const tokens of statementsOf(block)) {
      const name = is(tokens[0], 'word', 'sub') && is(tokens[1], 'word') ? tokens[1].text : undefined;
      if (name) this.subs.set(name, tokens.at(-1)?.inside ?? []);
      this.statements.push({ tokens, sub });
      this.noteStore(tokens, sub);
      this.indexBlocksIn(tokens, name ?? sub);
    }
  }

  private indexBlocksIn(tokens: Token[], sub: string): void {
    for (const token of tokens) {
      if (is(token, 'group', '{')) this.index(token.inside, sub);
      else if (token.inside.length > 0) this.indexBlocksIn(token.inside, sub);
    }
  }

  private noteStore(statement: Token[], sub: string): void {
    const [whole = []] = splitAt(statement, MODIFIER);
    const isPush = is(whole[0], 'word', /^(?:push|unshift)$/);
    const isConstant = is(whole[0], 'word', 'use') && is(whole[1], 'word', 'constant');
    const start = whole.findIndex(
      (token) => !is(token, 'word', /^(?:my|our|local|state|push|unshift|use|constant|Readonly|const)$/),
    );
    const [target, operator, ...value] = isPush && is(whole[1], 'group', '(') ? whole[1].inside : whole.slice(start);
    let [name, tokens] = [target?.text ?? '', value];
    if (is(target, 'variable', /^\$/) && is(operator, 'group', '{') && is(value[0], 'operator', '=')) {
      // `$spec{'name=s'} = ...` adds a pair to the hash.
      const key = is(operator.inside[0], 'word')
        ? [{ ...operator.inside[0], type: 'string' as const }]
        : operator.inside;
      [name, tokens] = [`%${name.slice(1)}`, [...key, { ...value[0], text: '=>' }, ...value.slice(1)]];
    } else if (!(is(target, 'variable') || isConstant) || !is(operator, 'operator', isPush ? ',' : /^=>?$/)) return;
    const stores = this.stores.get(name) ?? [];
    this.stores.set(name, stores);
    stores.push({ tokens, sub });
  }
}

export function textOf(items: Item[]): string {
  return items.length === 1 && typeof items[0] === 'string' ? items[0] : HOLE;
}

/** The arguments of each call of a matching function in a statement, outside its blocks. */
export function callsIn(tokens: Token[], name: RegExp): { name: string; args: Token[] }[] {
  return tokens.flatMap((token, at) => {
    if (token.type === 'group') return token.text === '{' ? [] : callsIn(token.inside, name);
    const next = tokens[at + 1];
    const isCall =
      (token.type === 'word' || is(token, 'variable', /^&/)) &&
      !is(tokens[at - 1], 'word', /^(?:sub|use)$/) &&
      !is(next, 'operator', '=>');
    const bare = isCall ? token.text.replace(/^&?(?:.*::)?/, '') : '';
    if (!name.test(bare)) return [];
    return [
      { name: bare, args: is(next, 'group', '(') ? next.inside : (splitAt(tokens.slice(at + 1), MODIFIER)[0] ?? []) },
    ];
  });
}

function countOf(tokens: readonly Token[]): number {
  return tokens.reduce((sum, token) => sum + 1 + (token.type === 'group' ? countOf(token.inside) : 0), 0);
}
