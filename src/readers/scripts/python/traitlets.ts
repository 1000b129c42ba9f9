import { isWithin } from '../../../gaps/budget.js';
import { dashed } from '../../../spec/text.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { underNames } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  choicesOf,
  entry,
  itemsOf,
  knownText,
  listOf,
  Native,
  toText,
  type Value,
} from '../evaluate/values.js';
import type { Modules } from './modules.js';
import { PythonClass } from './objects/classes.js';
import { keysOf } from './objects/dictionaries.js';
import { Namespace } from './objects/python-object.js';
import { loadObject } from './standard/imports.js';

const TRAITS = { ...GNU_TRAITS, attachedValue: false, abbreviations: false, afterSubcommand: false };
const APPLICATION = ['traitlets.config.Application', 'traitlets.config.application.Application'];
const TYPES = 'Any Bool CBool CaselessStrEnum CInt CUnicode DottedObjectName Enum Float Int Integer Type Unicode Union';
/** Subcommands are applications in turn, and may name each other. */
const MAX_DEPTH = 3;

const flag = (help: Value): Value[] => [undefined, help];
const ownAliases = (): Value => new Map([['log-level', 'Application.log_level']]);
const ownFlags = (): Value =>
  new Map([
    ['debug', flag('Set log-level to debug, for the most verbose logging')],
    ['show-config', flag("Show the application's configuration")],
    ['show-config-json', flag("Show the application's configuration as JSON")],
  ]);

/** A setting of a class. All that matters here is what an option that stands for it is like. */
const newTrait =
  (type: string) =>
  ({ positional, named }: Arguments): Value => {
    const trait = Namespace.of({ help: entry(named, 'help'), values: type.endsWith('Enum') ? positional[0] : null });
    const tag = (args: Arguments): Value => {
      trait.set('help', entry(args.named, 'help') ?? trait.get('help'));
      return trait;
    };
    trait.set('tag', new Native(tag));
    return trait;
  };

/** The entries of `aliases` or `flags`. A key is a name, or a tuple of names. */
function entriesOf(table: Value): [string[], Value][] {
  const values = pairsOf(table).map(([, value]) => value);
  const keys = table instanceof Map ? keysOf(table) : [];
  return keys.map((key, at) => [listOf(key).map((name) => dashed(toText(name))), values[at]]);
}

/** The application framework of Jupyter and IPython. Each setting is also an option `--Class.name`, so none is whole. */
export function traitletsLibrary(modules: Modules): Library {
  function draftOf(application: Value, depth: number): Draft {
    const draft = Object.assign(new Draft('traitlets', TRAITS), { whole: false });
    if (!(application instanceof PythonClass)) return draft;
    if (!isWithin(depth + 1, MAX_DEPTH, { doing: 'reading its subcommands', unit: 'levels' })) return draft;
    modules.run.noteProgress(`application ${application.name}`);
    const table = (name: string, own: Value): Value => (application.find(name) ? application.get(name) : own);
    draft.add(['-h', '--help'], { argument: 'none', description: 'Show the help' });
    draft.add(['--help-all'], { argument: 'none', description: 'Show the help, with all settings' });
    draft.add(['--version'], { argument: 'none', description: 'Show the version' });
    for (const [names, value] of entriesOf(table('flags', ownFlags())))
      draft.add(names, { argument: 'none', description: knownText(itemsOf(value)[1]) });
    for (const [names, value] of entriesOf(table('aliases', ownAliases()))) {
      const [setting, help] = listOf(value);
      const trait = application.get(toText(setting).replace(/.*\./, ''));
      const fact = (name: string) => (trait instanceof Namespace ? trait.get(name) : undefined);
      draft.add(names, {
        argument: 'required',
        description: toText(help ?? fact('help')),
        values: choicesOf(fact('values')),
      });
    }
    for (const [name, value] of pairsOf(table('subcommands', null))) {
      const [target, description] = itemsOf(value);
      const subcommand = draftOf(typeof target === 'string' ? loadObject(target, modules) : target, depth + 1);
      draft.attach(name, Object.assign(subcommand, { description }));
    }
    return draft;
  }

  return {
    ...Object.fromEntries(APPLICATION.map((name) => [name, () => new Namespace()])),
    ...underNames<Library[string]>(APPLICATION, {
      launch_instance: ({ positional: [application] }, run) => run.parsed(draftOf(application, 0)),
    }),
    ...underNames(
      APPLICATION.map((name) => `=${name}`),
      { aliases: ownAliases, flags: ownFlags },
    ),
    ...underNames<Library[string]>(['traitlets.config', 'traitlets.config.application'], {
      boolean_flag: ({ positional: [name, , set, unset] }) =>
        new Map([
          [toText(name), flag(set)],
          [`no-${toText(name)}`, flag(unset)],
        ]),
    }),
    ...underNames<Library[string]>(['traitlets', 'traitlets.traitlets'], {
      ...Object.fromEntries(TYPES.split(' ').map((type) => [type, newTrait(type)])),
      Dict: ({ positional }) => positional[0] ?? new Map(),
    }),
  };
}
