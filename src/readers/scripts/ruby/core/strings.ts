import { CHARACTERS_PER_STEP } from '../../evaluate/operators.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { Argument, OPERAND } from '../command-line.js';
import { findMethod, tell } from '../language/calls.js';
import { some } from '../language/control-flow.js';
import type { Call, Frame } from '../language/frame.js';
import { Block, type Builtin, builtins, Hash, RubyModule, RubyObject, Sym, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';
import { order } from './comparing.js';
import { Pathname } from './files.js';
import { each, sliceOf, toList } from './lists.js';
import { escapePattern, Match, matching, Pattern } from './patterns.js';

const DIRECTIVE = /%(?:\{(\w+)\}|(?:<(\w+)>)?[-+#0 ]{0,4}\d{0,4}(?:\.\d{1,4})?([a-z%]))/g;

/** As `"#{value}"` shows it. */
export function toText(value: Value, frame: Frame): string {
  if (value instanceof Argument) return value.facts.isFirstOperand ? OPERAND : HOLE;
  if (value instanceof Pathname) return value.path;
  if (value instanceof Pattern) return `(?:${value.source})`;
  if (value instanceof RubyModule) return value.path.join('::');
  if (value instanceof RubyObject && findMethod(frame.run, value, 'to_s')?.owner.family !== undefined) {
    return textOf(tell(frame, value, 'to_s')) ?? HOLE;
  }
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return value === null ? '' : (textOf(value) ?? HOLE);
}

/** Charges for the text before it is made, so that a program that keeps doubling one soon stops. */
export function concatenate(run: RubyRun, parts: readonly string[], separator = ''): string {
  run.spend(parts.reduce((sum, part) => sum + part.length + separator.length, 0) / CHARACTERS_PER_STEP);
  return parts.join(separator);
}

export function format(template: string, values: Value[], { frame, run }: Call): string {
  const [named] = values;
  let next = 0;
  return template.replace(DIRECTIVE, (_, braced?: string, angled?: string, conversion?: string) => {
    const key = braced ?? angled;
    if (conversion === '%') return '%';
    return concatenate(run, [
      toText(key ? (named instanceof Hash ? named.at(key) : undefined) : values[next++], frame),
    ]);
  });
}

function patternOf(value: Value): Pattern {
  return value instanceof Pattern ? value : new Pattern(escapePattern(textOf(value) ?? HOLE));
}

function matchesIn(text: string, wanted: Value, run: RubyRun): RegExpExecArray[] | undefined {
  const literal = typeof wanted === 'string' && isKnownText(wanted) && new RegExp(escapePattern(wanted), 'g');
  const all = (expression: RegExp) => [...text.matchAll(expression)];
  const found = literal ? all(literal) : patternOf(wanted).use(run, all);
  run.spend((found?.length ?? 0) / 4);
  return found;
}

const substitute: Builtin<string> = (self, [wanted, replacement], { run, frame, block, name }) => {
  const found = matchesIn(self, wanted, run)?.slice(0, name.startsWith('g') ? undefined : 1);
  if (!found) return HOLE;
  let end = 0;
  const parts = found.flatMap((each) => {
    const before = self.slice(end, each.index);
    end = each.index + each[0].length;
    run.lastMatch = new Match(each);
    if (block) return [before, toText(block.invoke([each[0]]), frame)];
    const text = toText(replacement instanceof Hash ? replacement.at(each[0]) : replacement, frame);
    return [before, text.replace(/\\(\d)/g, (_, group: string) => concatenate(run, [each[Number(group)] ?? '']))];
  });
  return concatenate(run, [...parts, self.slice(end)]);
};

/** The characters that `tr` means by `a-z_`. */
function charactersOf(set: string): string[] {
  const range = (_: string, from: string, to: string) =>
    Array.from({ length: to.charCodeAt(0) - from.charCodeAt(0) + 1 }, (_, at) =>
      String.fromCharCode(from.charCodeAt(0) + at),
    ).join('');
  return [...set.replace(/(\w)-(\w)/g, range)];
}

const translate: Builtin<string> = (self, [from, to = ''], { run }) => {
  if (!isKnownText(from) || !isKnownText(to) || /^\^./.test(from)) return HOLE;
  run.spend(from.length + to.length);
  const replacements = charactersOf(to);
  const table = new Map(charactersOf(from).map((each, at) => [each, replacements[at] ?? replacements.at(-1) ?? '']));
  return self.replace(/./gs, (character) => table.get(character) ?? character);
};

const split: Builtin<string> = (self, [separator = ' ', limit], { run }) => {
  const text = separator === ' ' ? self.trimStart() : self;
  const found = separator === ' ' ? [...text.matchAll(/\s+/g)] : matchesIn(text, separator, run);
  if (!found || self === HOLE) return undefined;
  const cuts = found.filter((each) => each[0] !== '' || each.index > 0);
  let start = 0;
  const parts = cuts.slice(0, typeof limit === 'number' && limit > 0 ? limit - 1 : undefined).map((cut) => {
    const part = text.slice(start, cut.index);
    start = cut.index + cut[0].length;
    return part;
  });
  parts.push(text.slice(start));
  while (limit === undefined && parts.at(-1) === '') parts.pop();
  return parts;
};

const slice: Builtin<string> = (self, args, { run }) => {
  const [wanted, group = 0] = args;
  if (!isKnownText(self)) return undefined;
  if (wanted instanceof Pattern || typeof wanted === 'string') {
    const match = patternOf(wanted).match(run, self);
    return match ? match.group(group) : match;
  }
  return sliceOf(self, args);
};

/** A test that needs the whole text. */
function whenKnown(test: (self: string, other: string) => Value): Builtin<string> {
  return (self, [other = '']) => (isKnownText(self) && isKnownText(other) ? test(self, other) : undefined);
}

const TEXT_METHODS: Record<string, Builtin<string>> = {
  'to_s to_str name id2name dup clone -@ +@ force_encoding encode b scrub ljust rjust center': (self) => self,
  'to_sym intern': (self) => new Sym(self),
  '+ << concat': (self, [other], { run, frame }) => concatenate(run, [self, toText(other, frame)]),
  prepend: (self, [other], { run, frame }) => concatenate(run, [toText(other, frame), self]),
  '*': (self, [count], { run }) => {
    if (typeof count !== 'number' || count < 0) return HOLE;
    run.spend((self.length * count) / CHARACTERS_PER_STEP);
    return self.repeat(count);
  },
  '%': (self, [values], call) => format(self, Array.isArray(values) ? values : [values], call),
  '<=>': (self, [other]) => order(self, other),
  '[] slice': slice,
  'upcase upcase!': (self) => self.toUpperCase(),
  'downcase downcase!': (self) => self.toLowerCase(),
  'capitalize capitalize!': (self) => self.charAt(0).toUpperCase() + self.slice(1).toLowerCase(),
  'strip strip!': (self) => self.trim(),
  'lstrip lstrip!': (self) => self.trimStart(),
  'rstrip rstrip!': (self) => self.trimEnd(),
  'chop chop!': (self) => self.slice(0, -1),
  'chomp chomp! delete_suffix delete_suffix!': (self, [end = '\n']) =>
    isKnownText(end) && end !== '' && self.endsWith(end) ? self.slice(0, -end.length) : self,
  'delete_prefix delete_prefix!': (self, [start]) =>
    isKnownText(start) && self.startsWith(start) ? self.slice(start.length) : self,
  // Layout is lost in a description anyway. Most of these are ActiveSupport's.
  'squeeze squish strip_heredoc undent unindent indent': (self) => self,
  'sub sub! gsub gsub!': substitute,
  'tr tr! delete delete!': translate,
  split,
  shellsplit: (self, _, call) => split(self, [], call),
  'lines each_line chars each_char': (self, _, call) => {
    const parts = self.split(call.name.includes('line') ? /(?<=\n)/ : '');
    call.run.spend(parts.length / 4);
    return call.block ? each(call, parts, (part) => call.block?.invoke([part])) : parts;
  },
  scan: (self, [wanted], { run }) =>
    matchesIn(self, wanted, run)?.map((each) => (each.length > 1 ? each.slice(1) : each[0])),
  '=~ !~ match match?': (self, [wanted], call) => matching(patternOf(wanted), [self], call),
  'start_with? end_with?': (self, affixes, { name, run }) => {
    const parts = self.split(HOLE);
    const known = (name === 'start_with?' ? parts[0] : parts.at(-1)) as string;
    const verdicts = affixes.flatMap(toList).map((affix) => {
      if (affix instanceof Pattern) return run.truthOf(new Pattern(`\\A(?:${affix.source})`).match(run, self));
      if (!isKnownText(affix) || (parts.length > 1 && known.length < affix.length)) return undefined;
      return name === 'start_with?' ? known.startsWith(affix) : known.endsWith(affix);
    });
    return some(verdicts);
  },
  'include?': (self, [part]) =>
    isKnownText(part) ? self.includes(part) || (isKnownText(self) ? false : undefined) : undefined,
  index: (self, [part]) =>
    isKnownText(self) && isKnownText(part) ? (self.includes(part) ? self.indexOf(part) : null) : undefined,
  'empty?': (self) => self === '' || (self.replaceAll(HOLE, '') === '' ? undefined : false),
  'size length': whenKnown((self) => self.length),
  to_i: whenKnown((self) => Number.parseInt(self, 10) || 0),
  inspect: (self) => `"${self}"`,
};

/** A method's work grows with the length of its text. */
function charged(method: Builtin<string>): Builtin<string | Sym> {
  return (self, args, call) => {
    const text = textOf(self) as string;
    call.run.spend(text.length / CHARACTERS_PER_STEP / 4);
    const result = method(text, args, call);
    return self instanceof Sym && /^(?:upcase|downcase|capitalize|dup)$/.test(call.name)
      ? new Sym(result as string)
      : result;
  };
}

export function stringClasses(): Models {
  const shared = Object.fromEntries(Object.entries(TEXT_METHODS).map(([names, method]) => [names, charged(method)]));
  const toProc: Builtin<Sym> = ({ name }, _, { frame }) =>
    new Block(([self, ...args]) => tell(frame, self, name, args));
  return {
    String: { instance: builtins(shared), singleton: builtins({ new: (_, [text = '']) => textOf(text) ?? '' }) },
    Symbol: { instance: builtins<Sym>({ ...shared, to_proc: toProc }) },
  };
}
