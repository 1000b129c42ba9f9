import type { OptionEvidence } from '../../../spec/evidence.js';
import type { ArgumentKind, OperandSpec, ValueCount } from '../../../spec/model.js';
import { Draft } from '../draft.js';
import { fixedCount } from '../evaluate/counts.js';
import { External, externalName, lookup, Model, modelOf } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  choicesOf,
  type Dictionary,
  entry,
  knownText,
  listOf,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { HOLE } from '../text.js';
import { noteDestination } from './checks.js';
import { hintsOf } from './completers.js';
import { isSuppressed, kindOfType, repeatsBy } from './settings.js';

const TAKES_NOTHING = /^(?:store_true|store_false|store_const|append_const|count|help|version|boolean_optional)$/;

/** The library's classes of action, with the name that `action=` knows each by. */
const ACTION_NAMES: Record<string, string> = {
  Action: HOLE,
  BooleanOptionalAction: 'boolean_optional',
  _StoreAction: 'store',
  _StoreTrueAction: 'store_true',
  _StoreFalseAction: 'store_false',
  _StoreConstAction: 'store_const',
  _AppendAction: 'append',
  _AppendConstAction: 'append_const',
  _ExtendAction: 'extend',
  _CountAction: 'count',
  _HelpAction: 'help',
  _VersionAction: 'version',
};

/** The parameters of `Action`, in order. Those of its subclasses agree with it only in the first two. */
const PARAMETERS = 'option_strings dest nargs const default type choices required help metavar'.split(' ');

export const ACTION_CLASSES: Library = Object.fromEntries(
  Object.entries(ACTION_NAMES).map(([className, kind]) => [
    className,
    ({ positional, named }: Arguments) => {
      const action = new Model(new Draft('argparse'));
      const inOrder = kind === HOLE || /^(?:store|append|extend)$/.test(kind) ? positional : positional.slice(0, 2);
      for (const [at, name] of PARAMETERS.entries())
        action.set(name, at < inOrder.length ? inOrder[at] : entry(named, name));
      action.set('%kind', kind);
      return action;
    },
  ]),
);

/** What `add_argument` returns. Programs go on to change it, as in `action.help = SUPPRESS`. */
export class Action extends Thing {
  /** Two for a flag that comes with a `--no-` form, and none for an operand. */
  readonly options: OptionEvidence[] = [];
  operand: OperandSpec | undefined;

  constructor(private readonly settings: Dictionary) {
    super();
  }

  override get(name: string): Value {
    return entry(this.settings, name) ?? (PARAMETERS.includes(name) ? entry(this.settings, name) : undefined);
  }

  override set(name: string, value: Value): void {
    this.settings.set(name, value);
    const hints = /^completer?$/.test(name) ? hintsOf(value) : {};
    for (const spec of this.operand ? [this.operand] : this.options) {
      if (name === 'choices') spec.values = choicesOf(value);
      if (name === 'help') spec.description = expandHelp(this.settings) ?? spec.description;
      Object.assign(spec, hints);
    }
    if (name === 'help') for (const option of this.options) option.hidden = isSuppressed(value) || undefined;
  }
}

/** Fills in the `%(default)s` and the like of a help text. */
function expandHelp(settings: Dictionary): string | undefined {
  const help = settings.get('help');
  if (typeof help !== 'string' || isSuppressed(help)) return undefined;
  const expanded = help.replace(/%\((\w+)\)[-\d.]*[a-z]|%%/g, (_, key?: string) => {
    if (key === undefined) return '%';
    return key === 'choices' ? (choicesOf(settings.get(key))?.join(', ') ?? HOLE) : toText(settings.get(key));
  });
  return expanded;
}

function destinationOf({ positional, named }: Arguments): string | undefined {
  const names = positional.map(toText);
  const name = names.find((each) => each.startsWith('--')) ?? names[0];
  return knownText(entry(named, 'dest')) ?? knownText(name?.replace(/^-+/, '').replaceAll('-', '_'));
}

/** A class of the program's own is constructed, since that is where it sets `nargs` and may change its names. */
function settingsOf(args: Arguments): { kind: string; isCustom: boolean; settings: Dictionary } {
  const settings: Dictionary = new Map(args.named);
  const action = entry(settings, 'action');
  settings.set('option_strings', [...args.positional]).set('dest', destinationOf(args));
  settings.delete('action');
  if (!(action instanceof Thing) || action instanceof External) {
    const kind = action === null ? 'store' : (knownText(action) ?? lookup(ACTION_NAMES, externalName(action)) ?? HOLE);
    return { kind, isCustom: false, settings };
  }
  const made = action.call({ positional: [], named: new Map(settings) });
  const model = modelOf(made);
  if (!model || !(made instanceof Thing)) {
    if (!settings.has('nargs')) settings.set('nargs', undefined);
    return { kind: HOLE, isCustom: true, settings };
  }
  for (const name of PARAMETERS) {
    const value = made.get(name);
    if (name === 'nargs' || (value ?? null) !== null) settings.set(name, value);
  }
  return { kind: toText(model.get('%kind')).replace(HOLE, 'store'), isCustom: true, settings };
}

function argumentKind(action: string, nargs: Value): ArgumentKind | undefined {
  if (TAKES_NOTHING.test(action) || nargs === 0) return 'none';
  if (nargs === '?' || nargs === '*') return 'optional';
  const isKnown = /^(?:store|append|extend)$/.test(action);
  return nargs === undefined || (!isKnown && nargs === null) ? undefined : 'required';
}

/** How many words an `nargs` stands for. An unknown one can be any number. */
function countOf(nargs: Value): ValueCount | undefined {
  if (nargs === null || typeof nargs === 'number') return fixedCount(nargs);
  return nargs === '?' ? { min: 0, max: 1 } : { min: nargs === '+' ? 1 : 0 };
}

/** `add_argument`. `makeWayFor` is told the option's names before it is added. */
export function addArgument(draft: Draft, args: Arguments, makeWayFor: (names: Value[]) => void): Action {
  const { kind, isCustom, settings } = settingsOf(args);
  const setting = (name: string) => entry(settings, name);
  if (kind === 'version' && setting('help') === null) settings.set('help', "show program's version number and exit");
  const action = new Action(settings);
  const [names, type, metavar] = [listOf(setting('option_strings')), setting('type'), listOf(setting('metavar'))[0]];
  const valueCount = countOf(setting('nargs'));
  const value = {
    values: choicesOf(setting('choices')) ?? choicesOf(type instanceof Thing ? type : null),
    valueKind: kindOfType(type),
    description: expandHelp(settings),
  };
  if (/^\w/.test(toText(names[0])) || (names.length === 0 && args.named.has('dest'))) {
    action.operand = { name: knownText(metavar) ?? knownText(names[0] ?? setting('dest')), valueCount, ...value };
    settings.set('option_strings', []);
    // REMAINDER takes an option even as its first word, so options end with the operand before it.
    if (setting('nargs') === '...') (draft.operands.at(-1) ?? action.operand).endsOptions = true;
    draft.operands.push(action.operand);
    noteDestination(action.operand, setting('dest'), type);
    return action;
  }
  const takes = argumentKind(kind, setting('nargs'));
  const implied = value.valueKind === 'file' ? 'FILE' : externalName(type) === 'Path' ? 'PATH' : undefined;
  const isNamed = args.named.has('dest') || names.some((name) => toText(name).startsWith('--'));
  const destination = isNamed ? knownText(setting('dest'))?.toUpperCase() : undefined;
  const details = {
    ...value,
    argument: takes,
    valueCount: takes && takes !== 'none' && valueCount?.max !== 1 ? valueCount : undefined,
    argumentName: takes === 'none' ? undefined : (knownText(metavar) ?? implied ?? destination),
    repeats: isCustom ? repeatsBy(kind) || undefined : repeatsBy(kind),
    hidden: isSuppressed(setting('help')) || undefined,
  };
  makeWayFor(names);
  action.options.push(draft.add(names, details));
  if (takes !== 'none') noteDestination(action.options[0] as OptionEvidence, setting('dest'), type);
  if (kind === 'boolean_optional') {
    const negations = names.map(toText).flatMap((name) => (name.startsWith('--') ? `--no-${name.slice(2)}` : []));
    action.options.push(draft.add(negations, details));
  }
  return action;
}
