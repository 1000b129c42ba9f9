import { dashed } from '../../../../spec/text.js';
import { noteComparison } from '../../evaluate/operators.js';
import type { Run } from '../../evaluate/run.js';
import { ARGUMENT, ARGV, given, invoke, isVague, Thing, toText, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { OptionValue } from '../parsers/results.js';
import { each, type Methods } from './method.js';
import { Pattern } from './patterns.js';

type Behaviour = Methods<Value>[string];

/** One of the program's arguments without its dashes, as `argument.slice(2)` gives it. */
const OPTION_NAME: Thing = new (class extends Thing {})();

/** A parser checks any name against some of these, and none is an option. */
const MAY_NAME_OPTION = /^(?!(?:constructor|prototype|true|false|no)$)[a-z][\w-]*$/i;
/** An option that makes up a whole alternative of a pattern, as both do in `^(?:-h|--help)$`. */
const OPTION_IN_PATTERN = /(?<=^\^|\^\((?:\?:)?|\|\^?)(?:--\??|-)[a-z][\w-]*(?:=|(?=[$|]|\)\$))/gi;

/** Whether the value is one of the program's arguments, with or without its dashes, or an option's value. */
export function isArgument(value: Value): boolean {
  return value === ARGUMENT || value === OPTION_NAME || value instanceof OptionValue;
}

/** It is marked as doubted, so that a test of it has no known outcome. */
function optionName(run: Run): Value {
  return run.either(undefined, OPTION_NAME);
}

/** Notes the options among the constants that an argument is compared with. */
export function compareArgument(argument: Value, constants: Value[], run: Run): undefined {
  if (argument === ARGUMENT) return noteComparison(constants, run);
  if (argument instanceof OptionValue) return argument.compareWith(constants);
  const names = constants.filter(isKnownText).filter((name) => MAY_NAME_OPTION.test(name));
  run.spend(names.length);
  const isOneOption = names.length === 2 && names.some((name) => name.length === 1);
  for (const spellings of isOneOption ? [names] : names.map((name) => [name]))
    noteComparison(spellings.map(dashed), run);
}

/** A table in which an argument is looked up is one of options. If its rows say more than their keys, they are read. */
export function lookUpArgument(argument: Value, keys: Value[], table: Value, run: Run): undefined {
  const { length } = run.built;
  if (argument === OPTION_NAME) run.library['%givenArguments']?.(given(ARGV, table), run);
  return run.built.length > length ? undefined : compareArgument(argument, keys, run);
}

/** What matching an argument gives. The first group of a pattern that starts with dashes is taken for the name. */
export function matchArgument(argument: Value, { source }: Pattern, run: Run): Value {
  if (argument !== ARGUMENT) return undefined;
  noteComparison(source.match(OPTION_IN_PATTERN)?.map((name) => name.replace('?', '')) ?? [], run);
  const takesName = /^\^(?:--\??|-\+|-\{1,2\})\((?!\?)/.test(source);
  return takesName ? run.either(undefined, [undefined, optionName(run), undefined]) : undefined;
}

/** What is made from the program's arguments is still taken for them. */
export const ARGV_METHODS: Methods<Value> = {
  ...each<Behaviour>('slice splice concat values flat', () => () => ARGV),
  ...each<Behaviour>('pop shift at', () => () => ARGUMENT),
  ...each<Behaviour>('includes indexOf lastIndexOf has', () => (_, sought, run) => noteComparison(sought, run)),
  ...each<Behaviour>('forEach some every find findIndex filter map flatMap', (name) => (_, [callback], run) => {
    run.perhaps(() => invoke(callback, ARGUMENT, undefined, ARGV));
    return /filter|map/i.test(name) ? ARGV : name === 'find' ? ARGUMENT : undefined;
  }),
};

export const ARGUMENT_METHODS: Methods<Value> = {
  ...each<Behaviour>('toLowerCase trim toString', () => (self) => self),
  startsWith: (self, [prefix], run) =>
    self === ARGUMENT && toText(prefix).endsWith('=') ? noteComparison([prefix], run) : undefined,
  split: (self, [separator]) => (separator === '=' && !isVague(self) ? [self, undefined] : undefined),
  // An option that is given several times has a list of values.
  ...each<Behaviour>('forEach some every filter map', () => (self, [callback], run) => {
    if (isVague(self)) run.perhaps(() => invoke(callback, self, undefined));
    return undefined;
  }),
  ...each<Behaviour>('slice substring substr', () => (self, [start], run) => {
    if (start === 0) return self;
    return self === ARGUMENT && start === 2 ? optionName(run) : undefined;
  }),
  replace: (self, [sought, replacement], run) => {
    const removed = sought instanceof Pattern ? sought.source : toText(sought);
    if (replacement !== '' || isVague(self)) return undefined;
    return /^\^?-[-+*?]*(?:\{1,2\})?$/.test(removed) ? optionName(run) : removed.startsWith('=.') ? self : undefined;
  },
  match: (self, [pattern], run) => (pattern instanceof Pattern ? matchArgument(self, pattern, run) : undefined),
};
