import { underNames } from '../../evaluate/externals.js';
import { truthOf } from '../../evaluate/operators.js';
import type { Library } from '../../evaluate/run.js';
import {
  ARGV,
  type Arguments,
  argument,
  entry,
  given,
  invoke,
  itemsOf,
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { defaultFactories, newDictionary } from '../objects/dictionaries.js';
import { Instance } from '../objects/instances.js';
import { distinct, sorted } from '../objects/lists.js';
import { iterable, iterate, length } from '../objects/protocols.js';
import { Namespace } from '../objects/python-object.js';
import type { PythonRun } from '../objects/python-run.js';
import { quoted, textOf } from '../objects/texts.js';

/** A longer `range()` is not a list of choices that anyone would pick from a menu. */
const MAX_RANGE = 100;

/** What `collections.namedtuple` returns. */
function namedTuple(args: Arguments): Value {
  const written = argument(args, 1, 'field_names');
  const fields = (isKnownText(written) ? written.split(/[\s,]+/).filter(Boolean) : itemsOf(written)).map((field) =>
    toText(Array.isArray(field) ? field[0] : field),
  );
  return new Native(
    (values) => new Tuple(new Map(fields.map((name, at) => [name, argument(values, at, name) ?? undefined]))),
  );
}

/** A tuple whose items have names. */
export class Tuple extends Namespace {
  override get(name: string): Value {
    if (name === '_asdict') return new Native(() => new Map(this.attributes));
    if (name !== '__getitem__') return super.get(name);
    return new Native(({ positional: [at] }) => (typeof at === 'number' ? this.items().at(at) : undefined));
  }

  override items(): Value[] {
    return [...this.attributes.values()];
  }
}

function range({ positional }: Arguments): Value {
  const [from, to] = positional.length === 1 ? [0, positional[0]] : positional;
  if (typeof from !== 'number' || typeof to !== 'number' || positional.length > 2 || to - from > MAX_RANGE)
    return undefined;
  return Array.from({ length: to - from }, (_, at) => from + at);
}

/** Built-in types, and the functions on their values. */
export function builtins(run: PythonRun): Library {
  const each = (value: Value) => iterate(value, run);
  /** A function from the items of its first argument to a new list. */
  const listing =
    (transform: (items: Value[], args: Arguments) => Value[]) =>
    (args: Arguments): Value => {
      const source = args.positional.length > 0 ? args.positional[0] : [];
      if (source === ARGV) return ARGV;
      const items = Array.isArray(source) && source.includes(ARGV) ? source : iterable(source, run);
      return run.derived(transform(items === source && Array.isArray(items) ? items : each(items), args), items);
    };
  const toList = listing((items) => {
    run.spend(items.length);
    return [...items];
  });
  const toDictionary = (args: Arguments) => newDictionary(args, run);
  const deciding =
    (decisive: boolean) =>
    ({ positional: [items] }: Arguments) => {
      const truths = each(items).map((item) => truthOf(item, run));
      if (run.isDoubted(items)) return undefined;
      return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
    };
  const copy = ({ positional: [value] }: Arguments): Value => {
    if (value instanceof Map) return toDictionary(given(value));
    if (!(value instanceof Instance) || value.base !== undefined)
      return Array.isArray(value) ? toList(given(value)) : value;
    const twin = new Instance(value.type);
    for (const [name, member] of value.attributes) twin.attributes.set(name, member);
    return twin;
  };
  const first = ({ positional }: Arguments): Value => positional[0];
  const namespace = ({ named }: Arguments) => new Namespace(new Map(named));
  return {
    list: toList,
    tuple: toList,
    iter: toList,
    set: listing(distinct),
    frozenset: listing(distinct),
    reversed: listing((items) => items.toReversed()),
    sorted: listing((items, { named }) => sorted(items, entry(named, 'key'))),
    enumerate: listing((items, args) => {
      const start = argument(args, 1, 'start') ?? 0;
      const isCounted = typeof start === 'number' && !items.includes(undefined) && !items.includes(ARGV);
      return each(items).map((item, at) => [isCounted ? start + at : undefined, item]);
    }),
    zip: ({ positional }) => {
      const lists = positional.map(each);
      return (lists[0] ?? []).map((_, at) => lists.map((list) => list[at]));
    },
    map: ({ positional: [transform, items] }) => each(items).map((item) => invoke(transform, item)),
    filter: ({ positional: [test, items] }) =>
      each(items).filter((item) => truthOf(test === null ? item : invoke(test, item), run) !== false),
    next: ({ positional: [items, ...fallback] }) => {
      if (!Array.isArray(items)) return undefined;
      if (items.length === 0) return fallback.length > 0 ? fallback[0] : run.fail('StopIteration');
      const item = each(items.slice(0, 1))[0];
      return run.isDoubted(items) ? run.either(undefined, item) : item;
    },
    any: deciding(true),
    all: deciding(false),
    range,
    dict: toDictionary,
    'dict.fromkeys': ({ positional: [keys, value = null] }) =>
      toDictionary(given(each(keys).map((key) => [key, value]))),
    str: ({ positional }) => (positional.length > 0 ? textOf(positional[0]) : ''),
    repr: ({ positional }) => quoted(positional[0]),
    int: ({ positional: [value] }) => (/^-?\d+$/.test(toText(value)) ? Number(value) : undefined),
    bool: ({ positional }) => truthOf(positional[0], run),
    len: ({ positional }) => length(positional[0], run),
    ...underNames<Library[string]>(['collections'], {
      OrderedDict: toDictionary,
      deque: toList,
      defaultdict: ({ positional: [factory, ...positional], named }) => {
        const dictionary = toDictionary({ positional, named });
        defaultFactories.set(dictionary, factory);
        return dictionary;
      },
      namedtuple: namedTuple,
    }),
    'types.MappingProxyType': first,
    'types.SimpleNamespace': namespace,
    'copy.copy': copy,
    'copy.deepcopy': copy,
    'textwrap.dedent': ({ positional: [text] }) => (typeof text === 'string' ? dedent(run.scanning(text)) : undefined),
    'textwrap.fill': first,
    'inspect.cleandoc': first,
    'shlex.split': ({ positional: [text] }) => knownText(run.scanning(text))?.match(/\S+/g) ?? undefined,
    'typing.cast': ({ positional }) => positional[1],
    'itertools.chain': ({ positional }) => positional.flatMap(each),
    'itertools.chain.from_iterable': ({ positional }) => each(positional[0]).flatMap(each),
    'functools.reduce': ({ positional: [combine, items, ...initial] }) => {
      const [start, ...rest] = [...initial, ...each(items)];
      return rest.reduce(
        (result, item) => (combine instanceof Thing ? invoke(combine, result, item) : undefined),
        start,
      );
    },
  };
}

function dedent(text: string): string {
  const margin = (text.match(/^[ \t]*(?=\S)/gm) ?? []).reduce(
    (least, { length }) => Math.min(least, length),
    text.length,
  );
  return text.replace(/^[ \t]+/gm, (indentation) => indentation.slice(margin));
}
