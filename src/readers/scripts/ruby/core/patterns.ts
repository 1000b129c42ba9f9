import { Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Argument } from '../command-line.js';
import { type Builtin, builtins, nameOf, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';

interface Flags {
  isIgnoreCase(): boolean;
  isExtended(): boolean;
  isMultiLine(): boolean;
}

/** A match that could take more comparisons than this is not tried, since nothing could interrupt it. */
const MAX_WORK = 10_000_000;
const WORK_PER_STEP = 2000;
/** No pattern that picks a name apart is longer. */
const MAX_SOURCE_LENGTH = 1000;

const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\((?:\?(?:[:=!]|<[=!]|<\w+>))?|(?:[*+?]|\{\d*,?\d*\})\??|./gs;
const IN_JAVASCRIPT: Record<string, string> = {
  '\\A': '(?<![^])',
  '\\z': '(?![^])',
  '\\Z': '(?=\\n?(?![^]))',
  '\\h': '[\\da-fA-F]',
  '[:alpha:]': 'a-zA-Z',
  '[:alnum:]': 'a-zA-Z\\d',
  '[:upper:]': 'A-Z',
  '[:lower:]': 'a-z',
  '[:digit:]': '\\d',
  '[:space:]': '\\s',
  '[:blank:]': ' \\t',
};

/** A regular expression of the program. */
export class Pattern extends Thing {
  readonly source: string;

  constructor(
    source: string,
    private readonly flags?: Flags,
  ) {
    super();
    const text = source.length > MAX_SOURCE_LENGTH ? HOLE : source;
    this.source = flags?.isExtended() ? text.replace(/(\\.|\[[^\]]*\])|\s+|#.*/g, '$1') : text;
  }

  /** Undefined if JavaScript has no such expression, or if it could take too long on a text of this length. */
  compile(run: RubyRun, length: number): RegExp | undefined {
    const tokens = this.source.match(TOKEN) ?? [];
    const work = worstCase(tokens, length);
    if (this.source.includes(HOLE) || work > MAX_WORK) return undefined;
    run.spend(1 + tokens.length / 8 + work / WORK_PER_STEP);
    const source = tokens.map((token) => token.replace(/^\\[AzZh]$|\[:\w+:\]/g, (each) => IN_JAVASCRIPT[each] ?? each));
    try {
      return new RegExp(
        source.join(''),
        `gm${this.flags?.isIgnoreCase() ? 'i' : ''}${this.flags?.isMultiLine() ? 's' : ''}`,
      );
    } catch {
      return undefined;
    }
  }

  /** Null if there is no match. */
  match(run: RubyRun, subject: Value): Match | null | undefined {
    if (subject instanceof Argument) return void run.byHand.compare(subject, [this]);
    const text = nameOf(subject);
    const isOtherKind = subject !== undefined && textOf(subject) === undefined;
    const found = text === undefined ? undefined : this.compile(run, text.length)?.exec(text);
    const match = isOtherKind ? null : found && new Match(found);
    run.lastMatch = match;
    return match;
  }
}

/** An upper bound on the comparisons that backtracking makes. A repeated group that has choices in it has none. */
function worstCase(tokens: string[], length: number): number {
  const groups = [{ alternatives: 1, hasChoice: false }];
  let [work, repeats] = [(length + 1) * (tokens.length + 1), 0];
  let closed: { hasChoice: boolean } | undefined;
  for (const token of tokens) {
    const group = groups.at(-1) as (typeof groups)[number];
    const isQuantifier = /^[*+?]|^\{./.test(token);
    if (/^\\[1-9kg]/.test(token)) return Number.POSITIVE_INFINITY;
    if (isQuantifier && token[0] === '?') work *= 2;
    else if (isQuantifier) work *= closed?.hasChoice ? Number.POSITIVE_INFINITY : (length + ++repeats) / repeats;
    if (token === '|') work *= ++group.alternatives / (group.alternatives - 1);
    group.hasChoice ||= isQuantifier || token === '|';
    closed = token === ')' && groups.length > 1 ? groups.pop() : undefined;
    if (closed?.hasChoice) (groups.at(-1) as typeof group).hasChoice = true;
    if (token[0] === '(') groups.push({ alternatives: 1, hasChoice: false });
  }
  return work;
}

export class Match extends Thing {
  constructor(readonly found: RegExpExecArray) {
    super();
  }

  group(key: Value): Value {
    if (key === undefined) return undefined;
    return (typeof key === 'number' ? this.found.at(key) : this.found.groups?.[textOf(key) ?? '']) ?? null;
  }
}

export function escapePattern(text: string): string {
  return text.replace(/[^\w\s\ue000-]/g, '\\$&');
}

/** `=~`, `!~`, `match`, `match?` and `===`, which differ only in what they return. */
export const matching: Builtin<Pattern> = (pattern, [subject], { run, name }) => {
  const match = pattern.match(run, subject);
  if (match === undefined || name === 'match') return match;
  return name === '=~' ? (match?.found.index ?? null) : (match !== null) !== (name === '!~');
};

export const patternClasses = (): Models => ({
  Regexp: {
    instance: builtins<Pattern>({ '=~ !~ match match? ===': matching, source: ({ source }) => source }),
    singleton: builtins({
      'new compile': (_, [source]) => (source instanceof Pattern ? source : new Pattern(textOf(source) ?? HOLE)),
      'escape quote': (_, [text]) => escapePattern(textOf(text) ?? HOLE),
      last_match: (_, args, { run: { lastMatch } }) =>
        args.length > 0 && lastMatch instanceof Match ? lastMatch.group(args[0]) : lastMatch,
    }),
  },
  MatchData: {
    instance: builtins<Match>({
      '[]': (self, [key]) => self.group(key),
      to_s: (self) => self.group(0),
      'captures to_a': ({ found }, _, { name }) => found.slice(name === 'to_a' ? 0 : 1).map((each) => each ?? null),
      pre_match: ({ found }) => found.input.slice(0, found.index),
      post_match: ({ found }) => found.input.slice(found.index + found[0].length),
    }),
  },
});
