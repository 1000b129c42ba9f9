import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { ValueKind } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import { Draft } from '../../draft.js';
import { fixedCount } from '../../evaluate/counts.js';
import { External, externalName, underNames } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import { ARGV, choicesOf, knownText, listOf, toText, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { field, isConstantLine, MAX_EARLY_OPTIONS, MINIMIST_TRAITS, parseTable, readByShape } from './conventions.js';
import { valuesOf } from './results.js';

type Entry = Library[string];

/** What it says of an option that its key is in the list of this name. All but two are yargs-parser's. */
const LISTS: Record<string, Partial<OptionEvidence>> = {
  string: { argument: 'required' },
  number: { argument: 'required', valueKind: 'number' },
  normalize: { argument: 'required', valueKind: 'file' },
  array: { argument: 'required', repeats: true },
  boolean: { argument: 'none' },
  count: { argument: 'none', repeats: true },
};

/** The table that a function of the program was last given with the arguments, if it holds most of these names. */
function tableBehind(names: readonly string[], run: Run): Draft | undefined {
  const table = run.built.findLast((draft) => readByShape.has(draft));
  const known = table?.byName();
  return 2 * names.filter((name) => known?.has(name)).length > names.length ? table : undefined;
}

/** Whether these look like minimist's settings: lists of flags and of texts, or one such list and aliases. */
export function areListsByType(settings: Value): boolean {
  if (!(settings instanceof Map)) return false;
  const lists = Object.keys(LISTS).filter((type) => Array.isArray(field(settings, type)));
  return lists.length + Number(field(settings, 'alias') instanceof Map) >= 2;
}

/** minimist and its kin are told of keys in lists by type. They take any other option too. */
export function readListsByType(library: string, settings: Value, run: Run): Value {
  const draft = new Draft(library, MINIMIST_TRAITS);
  const byKey = new Map<string, OptionEvidence>();
  const optionFor = (...keys: Value[]): OptionEvidence => {
    const known = keys.flatMap((key) => knownText(key) ?? []).filter((key) => key !== '_' && key !== '--');
    const option = known.map((key) => byKey.get(key)).find(Boolean) ?? draft.add([], { needsDocumenting: 'names' });
    for (const key of known.filter((each) => !byKey.has(each))) {
      byKey.set(key, option);
      option.names.push(dashed(key));
    }
    return option;
  };
  const pairsIn = (name: string): [string, Value][] => {
    const table = field(settings, name);
    return pairsOf(table).flatMap(([key]) => (key === HOLE ? [] : [[key, field(table, key)]]));
  };
  for (const [key, others] of pairsIn('alias')) optionFor(key, ...listOf(others));
  for (const [type, details] of Object.entries(LISTS)) {
    for (const key of listOf(field(settings, type)))
      Object.assign(optionFor(key instanceof Map ? field(key, 'key') : key), details);
  }
  for (const [key, count] of pairsIn('narg')) {
    Object.assign(optionFor(key), { argument: count === 0 ? 'none' : 'required', valueCount: fixedCount(count) });
  }
  for (const [key, fallback] of pairsIn('default')) {
    const option = byKey.get(key);
    if (option && typeof fallback === 'number' && option.argument !== 'none') Object.assign(option, LISTS.number);
    if (option?.argument === 'none' && fallback === true && key.length > 1)
      draft.add([`--no-${key}`], { argument: 'none', needsDocumenting: 'names' });
  }
  draft.whole = false;
  // Such lists are often derived from a table that has descriptions too.
  const described = tableBehind([...byKey.keys()].map(dashed), run);
  if (described) described.traits = MINIMIST_TRAITS;
  const parser = described ?? draft;
  parser.stopsAtOperand = [
    field(settings, 'stopEarly'),
    field(field(settings, 'configuration'), 'halt-at-non-option'),
  ].includes(true);
  parseTable(run, parser, new Set(byKey.values()).size <= MAX_EARLY_OPTIONS && !field(settings, 'stopEarly'), true);
  // The operands stay the program's arguments, as a subcommand may be picked by the first.
  return valuesOf(run, parser, library === 'yargs-parser' ? 'kebab' : 'verbatim', { _: ARGV });
}

const listsByType =
  (source: string): Entry =>
  ({ positional: [words, settings = null] }, run) =>
    isConstantLine(words, run) ? undefined : readListsByType(source, settings, run);

const arg: Entry = ({ positional: [table, settings = null] }, run) => {
  const draft = new Draft('arg', MINIMIST_TRAITS);
  const pairs = pairsOf(table).map(([name]): [string, Value] => [name, field(table, name)]);
  const options = new Map<Value, OptionEvidence>();
  for (const [name, type] of pairs.filter(([, value]) => typeof value !== 'string')) {
    const converter = externalName(listOf(type)[0]);
    const isFlag = /^(?:Boolean|COUNT)$/.test(converter);
    const option = draft.add([name], {
      argument: isFlag ? 'none' : type === undefined ? undefined : 'required',
      valueKind: converter === 'Number' ? 'number' : undefined,
      // A function of the program is also given the value so far.
      repeats: Array.isArray(type) || converter === 'COUNT' || (converter === HOLE ? undefined : false),
      needsDocumenting: 'names',
    });
    options.set(name, option);
  }
  for (const [alias, name] of pairs.toReversed()) if (alias !== HOLE) options.get(name)?.names.unshift(alias);
  const isTolerant = field(settings, 'permissive') === true;
  draft.whole &&= !isTolerant;
  draft.stopsAtOperand = field(settings, 'stopAtPositional') === true;
  parseTable(run, draft, isTolerant && !field(settings, 'stopAtPositional'));
  return valuesOf(run, draft, undefined, { _: ARGV });
};

const NOPT_KINDS: Record<string, ValueKind> = { Number: 'number', path: 'file' };

/** A type of nopt is a constructor, or a list of constructors and of the values that are allowed. */
function noptDetails(type: Value): Partial<OptionEvidence> {
  const members = listOf(type).filter((each) => each !== null);
  const constructors = members.filter((each) => isType(each) && externalName(each) !== 'Array').map(externalName);
  const values = choicesOf(members.filter((each) => !isType(each)));
  const isFlag = constructors.includes('Boolean');
  const [only = ''] = constructors.length === 1 ? constructors : [];
  if (type === undefined) return {};
  return {
    argument: !isFlag ? 'required' : values || constructors.length > 1 ? 'optional' : 'none',
    values,
    valueKind: Object.hasOwn(NOPT_KINDS, only) ? NOPT_KINDS[only] : undefined,
    repeats: members.some((each) => externalName(each) === 'Array'),
  };
}

function isType(member: Value): boolean {
  return member === undefined || typeof member === 'object';
}

const nopt: Entry = ({ positional: [types = null, shorthands = null] }, run) => {
  const draft = new Draft('nopt', { ...MINIMIST_TRAITS, abbreviations: true, optionalFromNextWord: true });
  for (const [key] of pairsOf(types))
    draft.add([dashed(key)], { ...noptDetails(field(types, key)), needsDocumenting: 'names' });
  const options = draft.byName();
  for (const [key] of pairsOf(shorthands)) {
    const [target = '', ...rest] = listOf(field(shorthands, key)).flatMap((word) => toText(word).split(' '));
    const option = options.get(target);
    // One that stands for an option with its value, or for a negation, is a flag of its own.
    if (option && rest.length === 0 && key !== HOLE) option.names.unshift(dashed(key));
    else {
      const argument = rest.length > 0 || target.startsWith('--no-') ? 'none' : undefined;
      draft.add([dashed(key)], { argument, needsDocumenting: 'names' });
    }
  }
  draft.whole = false;
  parseTable(run, draft, false);
  return valuesOf(run, draft);
};

/** The parsers that are told of names and types alone, with no descriptions. */
export const BARE_PARSERS: Library = {
  ...Object.fromEntries(['minimist', 'mri', 'getopts', 'yargs-parser'].map((name) => [name, listsByType(name)])),
  ...underNames(['@std/cli', '@std/cli/parse-args'], { parseArgs: listsByType('@std/cli') }),
  '@std/flags.parse': listsByType('@std/flags'),
  'yargs-parser.detailed': listsByType('yargs-parser'),
  'yargs/helpers.Parser': listsByType('yargs-parser'),
  arg,
  'arg.flag': (_, run) => new External(run, 'arg.COUNT'),
  nopt,
};
