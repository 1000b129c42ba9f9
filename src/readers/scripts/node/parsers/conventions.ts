import { byEffort } from '../../../../gaps/effort.js';
import { collectingGaps } from '../../../../gaps/notice.js';
import type { OperandSpec, OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import { Model } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import {
  type Behaviour,
  type Dictionary,
  entry,
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { Collection } from '../builtins/collections.js';
import { parseAndGoOn, parseWithoutEnding } from './results.js';

/** Those of minimist, and of the parsers that took after it: `-ofile` is five letters, not `-o file`. */
export const MINIMIST_TRAITS: Readonly<ParserTraits> = {
  clusters: true,
  attachedValue: false,
  longValue: 'either',
  abbreviations: false,
};

/** Where nothing is known of the parser, TAB keeps to the one form that all take: each word by itself. */
export const SAFE_TRAITS: Readonly<ParserTraits> = { clusters: false, attachedValue: false, longValue: 'separate' };

/** The tables that were read by their shape, since their parser has no model. */
export const readByShape = new WeakSet<Draft>();

/** The parsers of libraries that know of no subcommands. */
export const plainTables = new WeakSet<Draft>();

/** Enough to load a subcommand's module and what that imports. Each subcommand gets as much. */
const STEPS_FOR_A_SUBCOMMAND = 200_000;

/** A parser that takes any option and is told of only a few is often there to find `--config` before the real one. */
export const MAX_EARLY_OPTIONS = 4;

/** Reading a row takes about as long as this many steps, and a program may hand over one table again and again. */
export const STEPS_PER_ROW = 10;
/** Far more than real options conflict with. It keeps the number of pairs in step with the number of options. */
const MAX_CONFLICTS = 64;

/** `dry-run` for `dryRun`. */
export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z\d])[A-Z]+|(?<=[A-Z])[A-Z](?=[a-z]{2})/g, (letters) => `-${letters.toLowerCase()}`);
}

/** The first of these members that an object has. Null if it has none, and undefined if that cannot be told. */
export function field(object: Value, ...names: string[]): Value {
  const values = names.map((name) => (object instanceof Thing ? object.get(name) : entry(object, name)));
  return (
    values.find((value) => value !== null && value !== undefined) ?? (values.includes(undefined) ? undefined : null)
  );
}

/** The first of these members that is a text. */
export function textField(object: Value, ...names: string[]): string | undefined {
  return names.map((name) => field(object, name)).find((value) => typeof value === 'string');
}

/** What a `Map` of the program holds. Undefined for any other value. */
export function entriesOf(map: Value): [string, Value][] | undefined {
  const items = map instanceof Collection ? map.items() : undefined;
  return items?.flatMap((item): [string, Value][] => (Array.isArray(item) ? [[toText(item[0]), item[1]]] : []));
}

/** The operands in a line such as `copy <from> [to...]`. */
export function operandsIn(usage: string): OperandSpec[] {
  return [...usage.matchAll(/([<[])([^<>[\]]*)[>\]](\.\.\.)?/g)].map(([, bracket, inside = '', dots]) =>
    operand(inside.replace(/^\.+|\.+$/g, ''), bracket === '<', Boolean(dots) || /^\.\.|\.\.$/.test(inside)),
  );
}

export function operand(name: Value, isRequired: boolean, isList: boolean): OperandSpec {
  const min = isRequired ? 1 : 0;
  return { name: knownText(name), valueCount: isList ? { min } : isRequired ? undefined : { min, max: 1 } };
}

/** The words of a line such as `remote add <name>` that come before its operands. */
export function wordsIn(usage: string): string[] {
  return (usage.split(/[<[]/)[0] ?? '').split(/\s+/).filter(Boolean);
}

/** The subcommand at the end of these words. Those on the way that do not exist yet are made as bare groups. */
export function commandAt(root: Draft, words: readonly string[]): Draft {
  return words.reduce((parent, word) => {
    const child = parent.subcommands.get(word) ?? new Draft(root.source, root.traits);
    parent.attach(word, child);
    return child;
  }, root);
}

/** A list of constants, often an empty one, is parsed to get the defaults. */
export function isConstantLine(words: Value, run: Run): boolean {
  return Array.isArray(words) && !run.isDoubted(words) && words.every((word) => knownText(word) !== undefined);
}

/** Runs code that the library would run only for one subcommand. If that is cut short, the draft has the gap. */
export function forSubcommand(run: Run, draft: Draft, build: () => void): void {
  const isDone = collectingGaps(draft.gaps, () =>
    run.aside(byEffort(STEPS_FOR_A_SUBCOMMAND), () => {
      build();
      return true;
    }),
  );
  if (!isDone) draft.whole = false;
}

type OptionsByKey = Map<string, Set<OptionSpec>>;

/** Options that cannot be given together. A program names them by key, and may do so before it declares them. */
export class Conflicts {
  private readonly declared: OptionsByKey = new Map();
  private readonly opposed: OptionsByKey = new Map();

  declare(key: string, option: OptionSpec): void {
    pairUp(option, key, this.declared, this.opposed);
  }

  oppose(option: OptionSpec, key: string): void {
    pairUp(option, key, this.opposed, this.declared);
  }
}

function pairUp(option: OptionSpec, key: string, side: OptionsByKey, otherSide: OptionsByKey): void {
  const options = side.get(key) ?? new Set();
  if (options.size >= MAX_CONFLICTS) return;
  side.set(key, options.add(option));
  for (const other of otherSide.get(key) ?? []) {
    exclude(option, other);
    exclude(other, option);
  }
}

function exclude(option: OptionSpec, other: OptionSpec): void {
  const { excludes = [] } = option;
  if (option !== other && excludes.length < MAX_CONFLICTS)
    option.excludes = [...new Set([...excludes, ...other.names.slice(0, MAX_CONFLICTS)])];
}

/** An object whose methods return it, also those that are not modelled. */
export class Chain extends Model {
  /** The instance of a subclass, if this is one, so that a chain of calls keeps its methods. */
  protected get self(): Value {
    return this.attributes.get('%self') ?? this;
  }

  override get(name: string): Value {
    if (this.attributes.has(name)) return this.attributes.get(name);
    // A promise is told by `then`, and a private member is data.
    return super.get(name) ?? (/^(?:then$|_)/.test(name) ? undefined : new Native(() => this.self));
  }

  protected chained(change: (positional: Value[]) => unknown): Behaviour {
    return ({ positional }) => {
      change(positional);
      return this.self;
    };
  }
}

export function record(members: Record<string, Value>): Dictionary {
  return new Map(Object.entries(members));
}

/**
 * Notes a parse by a library that has no subcommands. An early one leaves what it does not know to a later one. A later
 * one in a branch is left out, since it is most often that of a subcommand which the program picks by hand.
 * With `goesOn`, what the program does next may show more names. In a branch, that would starve the other one.
 */
export function parseTable(run: Run, draft: Draft, isEarly: boolean, goesOn = false): undefined {
  plainTables.add(draft);
  const earlier = run.parses.length;
  if (earlier > 0) run.spend(draft.options.length * STEPS_PER_ROW);
  if (earlier > 0 && !run.isCertain) return undefined;
  // A program whose table has no descriptions goes on to print or read a help text of its own, so it is not stopped.
  const lacksHelp = draft.options.some(({ needsDocumenting, description }) => needsDocumenting && !description);
  if (isEarly) run.parsed(draft, false);
  else if (lacksHelp || (goesOn && run.isCertain)) parseWithoutEnding(run, draft);
  else parseAndGoOn(run, draft);
}
