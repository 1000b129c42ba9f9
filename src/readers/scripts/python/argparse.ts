import { basename } from 'node:path';
import type { ArgumentKind, ValueCount } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { ClassValue } from '../evaluate/classes.js';
import { fixedCount } from '../evaluate/counts.js';
import { externalName, Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library, Run } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  entry,
  itemsOf,
  knownText,
  listOf,
  type Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { HOLE } from '../text.js';

const TAKES_NOTHING = /^(?:store_true|store_false|store_const|append_const|count|help|version|BooleanOptionalAction)$/;
const HELP = { argument: 'none', description: 'show this help message and exit' } as const;

/** Fills in the `%(default)s` and the like of a help text. */
function expandHelp(help: Value, { named }: Arguments): string | undefined {
  if (typeof help !== 'string') return undefined;
  return help.replace(/%\((\w+)\)[-\d.]*[a-z]|%%/g, (_, key?: string) => {
    if (key === undefined) return '%';
    return key === 'choices' ? (choicesOf(named.get(key))?.join(', ') ?? HOLE) : toText(named.get(key));
  });
}

export function isSuppressed(help: Value): boolean {
  return externalName(help).startsWith('SUPPRESS');
}

/** What a class of action passes to the library's own constructor, which is where it sets `nargs`. */
function actionSettings(action: ClassValue, args: Arguments): { nargs: Value; names: Value[]; kind: string } {
  const named = new Map([...args.named, ['option_strings', [...args.positional]], ['dest', undefined]] as [
    string,
    Value,
  ][]);
  named.delete('action');
  const settings = modelOf(action.call({ positional: [], named }));
  const names = settings?.get('option_strings');
  return {
    nargs: settings?.get('nargs'),
    names: Array.isArray(names) ? names : args.positional,
    kind: externalName(action.libraryBase),
  };
}

function argumentKind(action: string, nargs: Value): ArgumentKind | undefined {
  if (
    TAKES_NOTHING.test(action) ||
    /^_(?:Store(?:True|False|Const)|Count|Help|Version)Action$/.test(action) ||
    nargs === 0
  )
    return 'none';
  if (nargs === '?' || nargs === '*' || /^(?:OPTIONAL|ZERO_OR_MORE)$/.test(externalName(nargs))) return 'optional';
  return nargs === undefined || (action === HOLE && nargs === null) ? undefined : 'required';
}

/** How many words an `nargs` stands for. An unknown one can be any number. */
function countOf(nargs: Value): ValueCount | undefined {
  if (nargs === null || typeof nargs === 'number') return fixedCount(nargs);
  if (nargs === '?' || externalName(nargs) === 'OPTIONAL') return { min: 0, max: 1 };
  return { min: nargs === '+' || externalName(nargs) === 'ONE_OR_MORE' ? 1 : 0 };
}

function addArgument(draft: Draft, args: Arguments): Value {
  const setting = (name: string) => entry(args.named, name);
  const action = setting('action');
  const { nargs, names, kind } =
    action instanceof ClassValue
      ? actionSettings(action, args)
      : {
          nargs: setting('nargs'),
          names: args.positional,
          kind: action === null ? 'store' : (knownText(action) ?? externalName(action)),
        };
  const takes = argumentKind(kind, nargs);
  const help = setting('help') ?? (kind === 'version' ? "show program's version number and exit" : null);
  const type = externalName(setting('type'));
  const implied = type === 'FileType' || type === 'open' ? 'FILE' : type === 'Path' ? 'PATH' : undefined;
  const destination =
    knownText(setting('dest')) ??
    names
      .map(toText)
      .find((name) => /^--[^\ue000]+$/.test(name))
      ?.slice(2);
  const valueCount = countOf(nargs);
  const details = {
    argument: takes,
    valueCount: takes && takes !== 'none' && valueCount?.max !== 1 ? valueCount : undefined,
    argumentName:
      takes === 'none'
        ? undefined
        : (knownText(listOf(setting('metavar'))[0]) ?? implied ?? destination?.toUpperCase().replaceAll('-', '_')),
    values: choicesOf(setting('choices')) ?? choicesOf(setting('type') instanceof ClassValue ? setting('type') : null),
    description: expandHelp(help, args),
    hidden: isSuppressed(help) || undefined,
  };
  if (/^\w/.test(toText(names[0])))
    draft.operands.push({ name: knownText(names[0]), valueCount, values: details.values });
  else draft.add(names, details);
  if (kind === 'BooleanOptionalAction') {
    draft.add(
      names.map(toText).flatMap((name) => (name.startsWith('--') ? `--no-${name.slice(2)}` : [])),
      details,
    );
  }
  return undefined;
}

function subparsers(parent: Model, run: Run): Model {
  const model = new Model(parent.draft);
  parent.draft.operands.push({ valueKind: 'subcommand' });
  model.methods.add_parser = (args) => {
    const parser = newParser(args.named, run, true);
    const help = entry(args.named, 'help');
    parser.draft.description = help ?? entry(args.named, 'description');
    parser.draft.hidden = isSuppressed(help);
    parser.draft.aliases.push(...itemsOf(entry(args.named, 'aliases')));
    parent.draft.attach(argument(args, 0, 'name'), parser.draft);
    return parser;
  };
  return model;
}

function newParser(settings: Arguments['named'], run: Run, isSubcommand: boolean): Model {
  const draft = new Draft('argparse', {
    ...GNU_TRAITS,
    optionalFromNextWord: true,
    abbreviations: entry(settings, 'allow_abbrev') !== false,
    afterSubcommand: false,
  });
  const makeWayFor = (names: Value[]): void => {
    if (entry(settings, 'conflict_handler') === 'resolve') for (const name of names) draft.remove(name);
  };
  const parser = new Model(draft);
  // Without a dash among the prefixes, help is `+h` or `/h`, which is no option to TAB.
  const takesDashes = knownText(entry(settings, 'prefix_chars'))?.includes('-') ?? true;
  if (entry(settings, 'add_help') !== false && takesDashes) draft.add(['-h', '--help'], HELP);
  for (const parent of itemsOf(entry(settings, 'parents'))) {
    const inherited = modelOf(parent)?.draft;
    makeWayFor(inherited?.options.flatMap(({ names }) => names) ?? []);
    if (inherited) draft.copy(inherited);
    else draft.whole = false;
  }
  if (!isSubcommand) {
    run.built.push(draft);
    parser.set('prog', entry(settings, 'prog') ?? basename(toText(run.dialect.builtin('%program'))));
  }
  // A group has the parser's methods, but not those that a subclass overrides them with.
  const group = (): Model => Object.assign(new Model(draft), { methods: parser.methods });
  // A list of constants, often an empty one, is parsed to get the defaults.
  const parse = (final: boolean) => (args: Arguments) => {
    const words = argument(args, 0, 'args');
    const isConstant = Array.isArray(words) && !run.isDoubted(words) && words.every((word) => typeof word === 'string');
    return isConstant ? undefined : run.parsed(draft, final);
  };
  const add = (args: Arguments): Value => {
    makeWayFor(args.positional);
    return addArgument(draft, args);
  };
  parser.methods = {
    add_argument: add,
    add,
    add_argument_group: group,
    add_mutually_exclusive_group: group,
    add_subparsers: () => subparsers(parser, run),
    parse_args: parse(true),
    parse_intermixed_args: parse(true),
    parse_known_args: parse(false),
    parse_known_intermixed_args: parse(false),
  };
  return parser;
}

function newAction(args: Arguments): Thing {
  const action = new Model(new Draft('argparse'));
  action.set('option_strings', argument(args, 0, 'option_strings'));
  action.set('nargs', argument(args, 2, 'nargs'));
  return action;
}

const construct: Library[string] = ({ named }, run) => newParser(named, run, false);
const ACTIONS = [
  'Action',
  'BooleanOptionalAction',
  ...['Store', 'StoreTrue', 'StoreFalse', 'StoreConst', 'Append', 'Count', 'Help', 'Version'].map(
    (name) => `_${name}Action`,
  ),
];

export const ARGPARSE: Library = {
  ...underNames(['argparse', 'configargparse'], {
    ArgumentParser: construct,
    ...Object.fromEntries(ACTIONS.map((name) => [name, newAction])),
  }),
  'configargparse.ArgParser': construct,
  '=argparse.REMAINDER': () => '...',
};
