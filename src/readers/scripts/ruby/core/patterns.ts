import { withRegExp } from '../../evaluate/regex.js';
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

/** No pattern that picks a name apart is longer. */
const MAX_SOURCE_LENGTH = 1000;

const RUBY_ONLY = /\\.|\[:\w+:\]/g;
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

  /** Undefined if JavaScript has no such expression, or if matching backtracks too much. */
  use<T>(run: RubyRun, work: (expression: RegExp) => T): T | undefined {
    if (this.source.includes(HOLE)) return undefined;
    const source = this.source.replace(RUBY_ONLY, (token) => IN_JAVASCRIPT[token] ?? token);
    const flags = `gm${this.flags?.isIgnoreCase() ? 'i' : ''}${this.flags?.isMultiLine() ? 's' : ''}`;
    return withRegExp(source, flags, run, work);
  }

  /** Null if there is no match. */
  match(run: RubyRun, subject: Value): Match | null | undefined {
    if (subject instanceof Argument) return void run.byHand.compare(subject, [this]);
    const text = nameOf(subject);
    const isOtherKind = subject !== undefined && textOf(subject) === undefined;
    const found = text === undefined ? undefined : this.use(run, (expression) => expression.exec(text));
    const match = isOtherKind ? null : found && new Match(found);
    run.lastMatch = match;
    return match;
  }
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
