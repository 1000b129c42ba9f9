import { External } from '../../evaluate/externals.js';
import { attributeOf } from '../../evaluate/members.js';
import { CHARACTERS_PER_STEP, charged } from '../../evaluate/operators.js';
import { ARGUMENT, type Arguments, invoke, itemsOf, listOf, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { dictionaryOf } from './dictionaries.js';
import { Instance } from './instances.js';
import { methodsOf } from './python-object.js';
import type { PythonRun } from './python-run.js';

/** `str(value)`. */
export function textOf(value: Value): string {
  if (!(value instanceof Thing) || value instanceof External) return toText(value);
  if (value instanceof Instance && !value.type.find('__str__')) return toText(value.base);
  return toText(invoke(value.get('__str__')));
}

/** `repr(value)`, as far as a help text uses it. */
export function quoted(value: Value): string {
  return typeof value === 'string' ? `'${value}'` : toText(value);
}

function join(items: Value[], separator: Value, run: PythonRun): string {
  run.spend((items.length * toText(separator).length) / CHARACTERS_PER_STEP);
  return charged(items.map(textOf).join(toText(separator)), run);
}

function strip(text: string, characters: Value, sides: 'left' | 'right' | 'both'): string {
  const set = typeof characters === 'string' ? characters : ' \t\n';
  let [start, end] = [0, text.length];
  while (sides !== 'right' && start < end && set.includes(text.charAt(start))) start++;
  while (sides !== 'left' && end > start && set.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** A hole may hold any number of separators, so a text with one is split only into lines and paragraphs. */
function split(text: string, [separator = null, limit = null]: Value[], fromRight: boolean): string[] | undefined {
  if (separator !== null && (!isKnownText(separator) || separator === '')) return undefined;
  if (!isKnownText(text) && !separator?.includes('\n')) return undefined;
  const parts = separator === null ? text.split(/\s+/).filter(Boolean) : text.split(separator);
  if (typeof limit !== 'number' || limit < 0 || limit >= parts.length) return parts;
  const cut = fromRight ? parts.length - limit : limit;
  const [before, after] = [parts.slice(0, cut), parts.slice(cut)];
  return fromRight ? [before.join(separator ?? ' '), ...after] : [...before, after.join(separator ?? ' ')];
}

function partition(text: string, separator: Value, fromRight: boolean): Value {
  const [first, second] = split(text, [separator, 1], fromRight) ?? [];
  if (first === undefined) return undefined;
  return second !== undefined ? [first, separator, second] : fromRight ? ['', '', first] : [first, '', ''];
}

/** Whether the text has one of the affixes at its start or end, as far as its known part shows. */
function hasAffix(text: string, affixes: Value, method: 'startsWith' | 'endsWith'): boolean | undefined {
  const known = text.split(HOLE).at(method === 'startsWith' ? 0 : -1) as string;
  const verdicts = listOf(affixes).map((affix) => {
    if (!isKnownText(affix)) return undefined;
    return known[method](affix) || (known === text || !affix[method](known) ? false : undefined);
  });
  return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
}

function format(text: string, { positional, named }: Arguments, run: PythonRun): string {
  let next = 0;
  return text.replace(/\{\{|\}\}|\{([\w.]*)([^{}]*)\}/g, (whole, field: string | undefined, rest: string) => {
    if (field === undefined) return whole.charAt(0);
    const [key = '', ...path] = field.split('.');
    const root = /^\d*$/.test(key) ? positional[key === '' ? next++ : Number(key)] : named.get(key);
    const value = path.reduce((owner, name) => attributeOf(owner, name, run), root);
    return rest.startsWith('[') ? HOLE : charged(rest.startsWith('!r') ? quoted(value) : textOf(value), run);
  });
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
const matching = (pattern: RegExp) => (self: string) => (isKnownText(self) ? pattern.test(self) : undefined);
const withLimit = ([separator = null, limit]: Value[], { named }: Arguments) => [
  separator,
  limit ?? named.get('maxsplit'),
];

const method = methodsOf<string>({
  'lower casefold': (self) => self.toLowerCase(),
  upper: (self) => self.toUpperCase(),
  capitalize: capitalized,
  title: (self) => self.replace(/\p{L}+/gu, capitalized),
  strip: (self, [characters]) => strip(self, characters, 'both'),
  lstrip: (self, [characters]) => strip(self, characters, 'left'),
  rstrip: (self, [characters]) => strip(self, characters, 'right'),
  'encode decode expandtabs ljust rjust center __str__ __fspath__': (self) => self,
  removeprefix: (self, [prefix]) => (hasAffix(self, prefix, 'startsWith') ? self.slice(toText(prefix).length) : self),
  removesuffix: (self, [suffix]) =>
    hasAffix(self, suffix, 'endsWith') ? self.slice(0, self.length - toText(suffix).length) : self,
  replace: (self, [from, to, limit], run) => {
    if (!isKnownText(from) || from === '') return HOLE;
    return join((limit === undefined ? undefined : split(self, [from, limit], false)) ?? self.split(from), to, run);
  },
  split: (self, positional, _, args) => split(self, withLimit(positional, args), false),
  rsplit: (self, positional, _, args) => split(self, withLimit(positional, args), true),
  partition: (self, [separator]) => partition(self, separator, false),
  rpartition: (self, [separator]) => partition(self, separator, true),
  splitlines: (self) => (self === '' ? [] : self.replace(/\n$/, '').split('\n')),
  join: (self, [items], run) => join(itemsOf(items), self, run),
  // A program that takes abbreviations of its commands asks this of each.
  startswith: (self, [prefix], run) =>
    prefix === ARGUMENT ? void run.dialect.noteWords?.([self]) : hasAffix(self, prefix, 'startsWith'),
  endswith: (self, [suffix]) => hasAffix(self, suffix, 'endsWith'),
  'find index': (self, [part, from]) =>
    isKnownText(self) && isKnownText(part) ? self.indexOf(part, typeof from === 'number' ? from : 0) : undefined,
  'rfind rindex': (self, [part]) => (isKnownText(self) && isKnownText(part) ? self.lastIndexOf(part) : undefined),
  count: (self, [part]) => (isKnownText(self) && isKnownText(part) ? self.split(part).length - 1 : undefined),
  isupper: matching(/^(?=.*\p{Lu})\P{Ll}*$/su),
  islower: matching(/^(?=.*\p{Ll})\P{Lu}*$/su),
  isdigit: matching(/^\d+$/),
  isalpha: matching(/^\p{L}+$/u),
  isalnum: matching(/^[\p{L}\p{N}]+$/u),
  isidentifier: matching(/^[\p{L}_][\p{L}\p{N}_]*$/u),
  format: (self, _, run, args) => format(self, args, run),
  format_map: (self, [values], run) => format(self, { positional: [], named: dictionaryOf(values) ?? new Map() }, run),
});

/** Each goes over the whole text, and is charged for that. */
export function textMethod(text: string, name: string, run: PythonRun): Value {
  return method(run.scanning(text), name, run);
}
