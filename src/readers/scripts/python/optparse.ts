import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { fixedCount } from '../evaluate/counts.js';
import { Model, modelOf } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  entry,
  itemsOf,
  knownText,
  toText,
  type Value,
} from '../evaluate/values.js';
import { endOptionsAtFirstOperand } from '../operands.js';
import { addLongOptions, addOptstring } from '../optstring.js';
import { noteDestination } from './checks.js';
import { leftovers, parsedUpToOperand } from './leftovers.js';
import { isSuppressed, kindOfType, repeatsBy, replaceEarlier } from './settings.js';

/** The parsers with `conflict_handler='resolve'`, in which an option takes its names from those before it. */
const resolving = new WeakSet<Draft>();

function addOption(draft: Draft, { positional, named }: Arguments): void {
  const ready = modelOf(positional[0]);
  const names = ready ? ready.draft.options.flatMap((option) => option.names) : positional;
  replaceEarlier(draft, names, resolving.has(draft));
  if (ready) return void draft.options.push(...ready.draft.options);
  const action = entry(named, 'action') ?? 'store';
  const takesValue =
    action === 'store' || action === 'append' || (action === 'callback' && entry(named, 'type') !== null);
  const help = entry(named, 'help');
  const option = draft.add(
    positional.filter((name) => name !== null),
    {
      argument: takesValue
        ? 'required'
        : /^(?:store_|append_|count|callback|help|version)/.test(toText(action))
          ? 'none'
          : undefined,
      argumentName: takesValue
        ? (knownText(entry(named, 'metavar')) ?? knownText(entry(named, 'dest'))?.toUpperCase())
        : undefined,
      valueCount: takesValue ? fixedCount(entry(named, 'nargs')) : undefined,
      values: choicesOf(entry(named, 'choices')),
      valueKind: takesValue ? kindOfType(entry(named, 'type')) : undefined,
      repeats: repeatsBy(toText(action)),
      description: typeof help === 'string' ? help.replaceAll('%default', toText(entry(named, 'default'))) : undefined,
      hidden: isSuppressed(help) || undefined,
    },
  );
  const long = option.names.find((name) => name.startsWith('--')) ?? option.names[0];
  if (takesValue) noteDestination(option, entry(named, 'dest') ?? long?.replace(/^-+/, '').replaceAll('-', '_'));
}

function container(draft: Draft): Model {
  const model = new Model(draft);
  model.methods = {
    add_option: (args) => void addOption(draft, args),
    add_options: ({ positional }) => void addAll(draft, positional[0]),
    set_conflict_handler: ({ positional: [handler] }) => void (handler === 'resolve' && resolving.add(draft)),
    remove_option: ({ positional: [name] }) =>
      void draft.options.find(({ names }) => names.includes(toText(name)))?.names.splice(0),
    add_option_group: ({ positional: [group] }) => (modelOf(group) ? group : container(draft)),
  };
  return model;
}

function addAll(draft: Draft, options: Value): void {
  for (const option of itemsOf(options)) addOption(draft, { positional: [option], named: new Map() });
}

function newOption(args: Arguments): Model {
  const option = new Model(new Draft('optparse'));
  addOption(option.draft, args);
  return option;
}

export const OPTPARSE: Library = {
  'optparse.OptionParser': (args, run) => {
    const draft = new Draft('optparse', GNU_TRAITS);
    if (argument(args, 4, 'conflict_handler') === 'resolve') resolving.add(draft);
    if (argument(args, 3, 'version') !== null) {
      draft.add(['--version'], { argument: 'none', description: "show program's version number and exit" });
    }
    if (entry(args.named, 'add_help_option') !== false) {
      draft.add(['-h', '--help'], { argument: 'none', description: 'show this help message and exit' });
    }
    addAll(draft, argument(args, 1, 'option_list'));
    run.built.push(draft);
    const parser = container(draft);
    draft.description = entry(args.named, 'description');
    parser.methods.disable_interspersed_args = () => void parser.set('allow_interspersed_args', false);
    parser.methods.enable_interspersed_args = () => {
      draft.operands.length = 0;
      return void parser.set('allow_interspersed_args', true);
    };
    parser.methods.parse_args = ({ positional: [words] }) => {
      if (Array.isArray(words) && words.length === 0 && !run.isDoubted(words)) return undefined;
      if (parser.get('allow_interspersed_args') !== false) return run.parsed(draft);
      endOptionsAtFirstOperand(draft);
      parsedUpToOperand(run, draft);
      return [undefined, leftovers(run)];
    };
    return parser;
  },
  'optparse.OptionGroup': (args) => {
    const parser = argument(args, 0, 'parser');
    const group = container(modelOf(parser)?.draft ?? new Draft('optparse'));
    group.set('parser', parser);
    return group;
  },
  'optparse.Option': newOption,
  'optparse.make_option': newOption,
};

function getoptDraft(args: Arguments): Draft {
  const draft = new Draft('getopt', GNU_TRAITS);
  const long = argument(args, 2, 'longopts');
  addOptstring(draft, toText(argument(args, 1, 'shortopts')));
  addLongOptions(
    draft,
    (typeof long === 'string' ? [long] : itemsOf(long)).map((name) =>
      toText(name).replace(/=(\?)?$/, (_, optional) => (optional ? '::' : ':')),
    ),
  );
  return draft;
}

export const GETOPT: Library = {
  'getopt.getopt': (args, run) => {
    const draft = getoptDraft(args);
    endOptionsAtFirstOperand(draft);
    parsedUpToOperand(run, draft, false);
    return [undefined, leftovers(run)];
  },
  'getopt.gnu_getopt': (args, run) => run.parsed(getoptDraft(args)),
};
