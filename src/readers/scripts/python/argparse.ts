import { basename } from 'node:path';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { External, Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library, Run } from '../evaluate/run.js';
import {
  ARGUMENT,
  ARGV,
  type Arguments,
  argument,
  type Behaviour,
  type Dictionary,
  entry,
  given,
  itemsOf,
  knownText,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { ACTION_CLASSES, type Action, addArgument } from './argparse-actions.js';
import { givenWord, leftovers, ParsedOperands, parsedUpToOperand } from './leftovers.js';
import { ExclusiveGroup, isSuppressed, replaceEarlier, ValueType } from './settings.js';

const HELP = new Map([
  ['action', 'help'],
  ['help', 'show this help message and exit'],
]);

/** With an option that is spelled like this, argparse takes every such word for an option. */
const NEGATIVE_NUMBER = /^-(?:\d*\.)?\d+$/;

/** The `fromfile_prefix_chars` of a parser that has parsed in this evaluation. */
export const argumentFilePrefixes = new WeakMap<Run, string>();

/** A subcommand's parser is of `parser_class`, or else of its parent's class. */
function newSubparser(parserClass: Value, settings: Dictionary, run: Run): Thing {
  const builtBefore = run.built.length;
  const isOwn = parserClass instanceof Thing && !(parserClass instanceof External);
  const own = isOwn ? parserClass.call({ positional: [], named: new Map(settings) }) : undefined;
  const parser = own instanceof Thing && modelOf(own) ? own : newParser(settings, run);
  run.built.length = builtBefore;
  return parser;
}

function subparsers(parent: Model, { named }: Arguments, run: Run): Model {
  const model = new Model(parent.draft);
  const self = parent.get('%self');
  const parserClass = entry(named, 'parser_class') ?? (self instanceof Thing ? self.get('__class__') : null);
  const choices: Dictionary = new Map();
  model.set('choices', choices);
  model.set('_name_parser_map', choices);
  parent.draft.operands.push({ valueKind: 'subcommand' });
  model.methods.add_parser = (args) => {
    const [name, help] = [argument(args, 0, 'name'), entry(args.named, 'help')];
    const settings = new Map([...args.named].filter(([key]) => !/^(?:name|help|aliases|deprecated)$/.test(key)));
    if (!settings.has('prog')) settings.set('prog', `${toText(parent.get('prog'))} ${toText(name)}`);
    const parser = newSubparser(parserClass, settings, run);
    const { draft } = modelOf(parser) as Model;
    draft.description = help ?? entry(args.named, 'description');
    draft.hidden = isSuppressed(help);
    draft.aliases.push(...itemsOf(entry(args.named, 'aliases')));
    parent.draft.attach(name, draft);
    choices.set(toText(name), parser);
    return parser;
  };
  return model;
}

/** A parser as Python's library and its port to Node have it. `settings` are the constructor's keywords. */
export function newParser(settings: Dictionary, run: Run): Model {
  const draft = new Draft('argparse', {
    ...GNU_TRAITS,
    optionalFromNextWord: true,
    abbreviations: entry(settings, 'allow_abbrev') !== false,
    afterSubcommand: false,
    negativeOperands: true,
  });
  const parser = new Model(draft);
  const actions: Action[] = [];
  const registeredActions: Dictionary = new Map();
  parser.set('prog', entry(settings, 'prog') ?? basename(toText(run.dialect.builtin('%program'))));
  parser.set('_actions', actions);
  draft.description = entry(settings, 'description');
  for (const name of ['description', 'conflict_handler']) parser.set(name, entry(settings, name));
  parser.set('fromfile_prefix_chars', entry(settings, 'fromfile_prefix_chars'));
  const makeWayFor = (names: Value[]): void => {
    replaceEarlier(draft, names, parser.get('conflict_handler') === 'resolve');
    if (names.some((name) => NEGATIVE_NUMBER.test(toText(name))))
      draft.traits = { ...draft.traits, negativeOperands: false };
  };

  /** A group has these methods too, but not those that a subclass of the parser overrides them with. */
  const containerMethods = (exclusive?: ExclusiveGroup): Record<string, Behaviour> => {
    const add: Behaviour = ({ positional, named }) => {
      const registered = registeredActions.get(toText(named.get('action')));
      const resolved = registered ? new Map([...named, ['action', registered]]) : named;
      const action = addArgument(draft, { positional, named: resolved }, makeWayFor);
      exclusive?.add(action.options);
      actions.push(action);
      return action;
    };
    const group = (members?: ExclusiveGroup) => Object.assign(new Model(draft), { methods: containerMethods(members) });
    return {
      add_argument: add,
      add,
      add_argument_group: () => group(),
      add_mutually_exclusive_group: () => group(new ExclusiveGroup()),
      set_defaults: () => null,
    };
  };
  /** Stands for what plugins add between a first parse and the real one, as long as that has not been reached. */
  const yetToCome = Object.assign(new Draft('argparse'), { whole: false });
  const parse = (isFinal: boolean) => (args: Arguments) => {
    const prefixes = knownText(parser.get('fromfile_prefix_chars'));
    if (prefixes) argumentFilePrefixes.set(run, prefixes);
    const words = argument(args, 0, 'args');
    const isList = Array.isArray(words) && !run.isDoubted(words);
    const isOneWord = isList && words.length === 1 && (words[0] === ARGUMENT || words[0] === givenWord(run));
    // A list of constants, often an empty one, is parsed to get the defaults.
    if (isList && !isOneWord && words.every((word) => typeof word === 'string')) return undefined;
    const operands = actions.filter(({ operand }) => operand);
    const rest = operands.find((action) => /\.\.\.$/.test(toText(action.get('nargs'))));
    const first = operands[0] === rest ? undefined : operands[0];
    if (draft.included.includes(yetToCome)) draft.included.splice(draft.included.indexOf(yetToCome), 1);
    if (!isFinal) run.parsed(draft, false);
    else if ((rest || isOneWord) && draft.subcommands.size === 0) parsedUpToOperand(run, draft);
    // Words that the program has picked out may be for a first parse, which chooses the plugins for a second.
    else if (Array.isArray(words) && !isList && !words.includes(ARGV)) {
      draft.included.push(yetToCome);
      parsedUpToOperand(run, draft);
    } else return run.parsed(draft);
    if (draft.subcommands.size > 0) return undefined;
    const parsed = new ParsedOperands(first?.get('dest'), rest?.get('dest'), run);
    return isFinal ? parsed : [parsed, operands.length > 0 ? ARGV : leftovers(run)];
  };
  parser.methods = {
    ...containerMethods(),
    add_subparsers: (args) => subparsers(parser, args, run),
    register: ({ positional: [registry, name, value] }) =>
      void (registry === 'action' && knownText(name) && registeredActions.set(toText(name), value)),
    // A program that parses piece by piece still has one parser with all its subcommands, to print the help.
    print_help: () => {
      const isPiecewise = run.parses.length > 0 && run.parses.every(({ final }) => !final);
      return isPiecewise && draft.subcommands.size > 0 ? run.parsed(draft, false) : undefined;
    },
    parse_args: parse(true),
    parse_intermixed_args: parse(true),
    parse_known_args: parse(false),
    parse_known_intermixed_args: parse(false),
  };

  // Without a dash among the prefixes, help is `+h` or `/h`, which is no option to TAB.
  const takesDashes = knownText(entry(settings, 'prefix_chars'))?.includes('-') ?? true;
  if (entry(settings, 'add_help') !== false && takesDashes)
    parser.methods.add_argument?.({ ...given('-h', '--help'), named: HELP });
  for (const parent of itemsOf(entry(settings, 'parents'))) {
    const inherited = modelOf(parent)?.draft;
    makeWayFor(inherited?.options.flatMap(({ names }) => names) ?? []);
    if (inherited) draft.copy(inherited);
    else draft.whole = false;
  }
  run.built.push(draft);
  return parser;
}

const construct: Library[string] = ({ positional, named }, run) =>
  newParser(positional.length > 0 ? new Map([['prog', positional[0]], ...named]) : named, run);

const CONSTANTS = { OPTIONAL: '?', ZERO_OR_MORE: '*', ONE_OR_MORE: '+', REMAINDER: '...', PARSER: 'A...' };

export const ARGPARSE: Library = {
  ...underNames<Library[string]>(['argparse', 'configargparse'], {
    ArgumentParser: construct,
    FileType: () => new ValueType({ valueKind: 'file' }),
    ...ACTION_CLASSES,
  }),
  ...underNames<Library[string]>(
    ['=argparse', '=configargparse'],
    Object.fromEntries(Object.entries(CONSTANTS).map(([name, value]) => [name, () => value])),
  ),
  'configargparse.ArgParser': construct,
};
