/** azure-cli-core, the layer over knack in which each package of a namespace has a loader of commands. */
import { join } from 'node:path';
import type { Draft } from '../../draft.js';
import { modelOf } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import { argument, type Dictionary, invoke, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { OUTLINED_CHARACTERS_PER_STEP, PythonModule } from '../module.js';
import type { Modules } from '../modules.js';
import { PythonClass } from '../objects/classes.js';
import { Instance } from '../objects/instances.js';
import { Namespace } from '../objects/python-object.js';
import { classIn, readSchema, registeredIn, type Schema } from './generated.js';
import { Command, IGNORED, Loader, newGroup, newScope, Settings } from './loader.js';
import { Tree } from './tree.js';

const CORE = 'azure.cli.core';
const COMMAND_MODULES = ['azure', 'cli', 'command_modules'];
/** The parameters of a handler that the framework fills in. */
const SUPPLIED = 'cmd client instance raw polling custom_headers operation_config content_version no_wait'.split(' ');
const spelled = (help: string, ...names: string[]): Dictionary =>
  new Map<string, Value>([
    ['options_list', names],
    ['help', help],
  ]);
const USUAL = new Map<string, Dictionary>([
  ...SUPPLIED.map((name) => [name, IGNORED] as const),
  ['resource_group_name', spelled('Name of resource group', '--resource-group', '-g')],
  ['location', spelled('Location', '--location', '-l')],
  ['_subscription', spelled('Name or ID of subscription', '--subscription')],
]);

/** The options that come with a kind of command. A name that ends in `=` takes a value. */
const ADDED = {
  noWait: { '--no-wait': 'Do not wait for the long-running operation to finish' },
  confirmed: { '--yes -y': 'Do not prompt for confirmation' },
  paged: {
    '--max-items=': 'Total number of items to return',
    '--next-token=': 'Token to specify where to start paginating',
  },
  update: {
    '--set=': 'Set a property by its path',
    '--add=': 'Add an object to a list',
    '--remove=': 'Remove a property or an element of a list',
    '--force-string': 'Keep values as strings',
  },
  wait: {
    '--created': 'Wait until created',
    '--updated': 'Wait until updated',
    '--deleted': 'Wait until deleted',
    '--exists': 'Wait until the resource exists',
    '--custom=': 'Wait until a JMESPath query is satisfied',
    '--interval=': 'Polling interval in seconds',
    '--timeout=': 'Maximum wait in seconds',
  },
};

function addUsual(draft: Draft, has: Partial<Record<keyof typeof ADDED, boolean>>): void {
  for (const [kind, options] of Object.entries(ADDED))
    for (const [names, description] of has[kind as keyof typeof ADDED] ? Object.entries(options) : [])
      draft.add(names.replace('=', '').split(' '), {
        argument: names.endsWith('=') ? 'required' : 'none',
        description,
      });
}

/** `classes` holds the text of a generated class, then those of the classes that extend it. */
function addGenerated(draft: Draft, classes: string[]): void {
  const schema: Schema = new Map();
  for (const text of classes) readSchema(text, schema);
  draft.options = [];
  for (const { names, ...details } of schema.values()) draft.add(names, details);
  const says = (pattern: RegExp) => classes.some((text) => pattern.test(text));
  addUsual(draft, {
    noWait: says(/AZ_SUPPORT_NO_WAIT = True/),
    paged: says(/AZ_SUPPORT_PAGINATION = True/),
    update: says(/AZ_SUPPORT_GENERIC_UPDATE = True/),
    wait: says(/\(AAZWaitCommand\)/),
    confirmed: says(/^ +confirmation=["']/m),
  });
  draft.add(['--subscription'], { argument: 'required', description: toText(USUAL.get('_subscription')?.get('help')) });
}

export function azureLibrary(modules: Modules): Library {
  const { run } = modules;
  const read = (path: string): string => {
    const text = modules.readOwn(path) ?? '';
    run.spend(text.length / OUTLINED_CHARACTERS_PER_STEP);
    return text;
  };

  /** A directory for each group, and a file `_name.py` for each command. */
  function addDirectory(tree: Tree, directory: string, path: string[]): void {
    for (const entry of modules.listOwn(directory)) {
      const file = join(directory, entry);
      const [, mark, word] = /^(_?)([a-z]\w*?)_?(?:\.py)?$/.exec(entry) ?? [];
      const isGroup = entry === '__cmd_group.py';
      if (!isGroup && (!word || modules.focus?.wants([...path, word]) === false)) continue;
      if (word && !mark) {
        addDirectory(tree, file, [...path, word]);
        continue;
      }
      tree.follow(() => {
        const text = read(file);
        const found = registeredIn(text);
        if (!found) return;
        const draft = tree.at(found.name);
        draft.description ??= found.summary;
        if (!isGroup) addGenerated(draft, [text]);
      });
    }
  }

  function addCommand(tree: Tree, loader: Loader, name: string, command: Value): void {
    if (command instanceof Instance) {
      const classes = command.type.lineage.filter((each) => each instanceof PythonClass).toReversed();
      const texts = classes.map(({ members, name: own }) => classIn(modules.loaded.get(members.path)?.text ?? '', own));
      tree.at(name).description ??= classes.map((each) => each.get('__doc__')).findLast(Boolean);
      addGenerated(tree.at(name), texts);
    } else if (command instanceof Command) {
      const { settings } = command;
      tree.at(name).options = [];
      addUsual(tree.addCommand(name, command, loader, USUAL, ['_subscription']), {
        noWait: settings.get('supports_no_wait') === true,
        confirmed: Boolean(settings.get('confirmation')),
        [toText(settings.get('%kind'))]: true,
      });
    }
  }

  /** The first words of a package's commands, as far as its text shows them. An empty one stands for any. */
  function firstWords(directory: string): string[] {
    const text = ['__init__.py', 'commands.py'].map((file) => modules.readOwn(join(directory, file))).join('\n');
    const generated = modules.listOwn(join(directory, 'aaz/latest')).filter((entry) => /^[a-z]\w*$/.test(entry));
    const written = [...text.matchAll(/^[^#\n]*\.command_group\(\s*['"]([\w-]*)[ '"]/gm)].map(
      (found) => found[1] as string,
    );
    const words = [...new Set([...written, ...generated.map((entry) => entry.replaceAll('_', '-'))])];
    return words.length > 0 ? words : [''];
  }

  function addPackage(tree: Tree, parent: PythonModule, directory: string, name: string): void {
    const { focus } = modules;
    const words = focus?.isNarrow ? firstWords(join(directory, name)) : [''];
    // With the word twice, the path is wanted only if the line has that word, and not for a mere list of the groups.
    if (!words.some((word) => word === '' || focus?.wants([word, word]))) {
      for (const word of words) if (!tree.root.subcommands.has(word)) tree.wants(word);
      return;
    }
    for (const word of words) tree.at(word).isUnread = false;
    tree.readHelp(modules.readOwn(join(directory, name, '_help.py')) ?? '');
    let object: Value;
    tree.follow(() => {
      object = invoke(modules.submodule(parent, name)?.get('COMMAND_LOADER_CLS'));
    });
    const loader = modelOf(object);
    if (!(object instanceof Thing && loader instanceof Loader)) return;
    loader.addGenerated = () => addDirectory(tree, join(directory, name, 'aaz/latest'), []);
    tree.load(object, loader, (key, command) => addCommand(tree, loader, key, command));
  }

  function parse(): undefined {
    const tree = new Tree(modules);
    const parent = modules.importParts(COMMAND_MODULES, 'installed');
    if (!(parent instanceof PythonModule)) return undefined;
    for (const directory of parent.directories)
      for (const name of modules.listOwn(directory).filter((entry) => /^[a-z]\w*$/.test(entry)))
        addPackage(tree, parent, directory, name);
    return run.parsed(tree.finished());
  }

  const storing = (choices: Value, nargs: Value) =>
    new Settings(
      null,
      new Map([['action', 'store'], ['choices', choices], ...(nargs ? [['nargs', nargs] as const] : [])]),
    );
  return {
    [`+${CORE}:get_default_cli`]: () => Namespace.of({ invoke: new Native(parse) }),
    [`+${CORE}:AzCommandsLoader`]: ({ named }) => new Loader(named),
    [`+${CORE}.commands:AzCommandGroup`]: newGroup,
    [`+${CORE}.commands:CliCommandType`]: (args) => new Settings(argument(args, 0, 'overrides'), args.named),
    [`+${CORE}.commands.parameters:AzArgumentContext`]: newScope,
    [`+${CORE}.commands.parameters:get_enum_type`]: (args) => storing(argument(args, 0, 'data'), null),
    [`+${CORE}.commands.parameters:get_three_state_flag`]: (args) =>
      storing([argument(args, 0, 'positive_label') ?? 'true', argument(args, 1, 'negative_label') ?? 'false'], '?'),
    [`+${CORE}.aaz._command:AAZCommand`]: () => new Namespace(),
    [`+${CORE}.aaz._command:AAZWaitCommand`]: () => new Namespace(),
    [`+${CORE}.aaz._command:register_command`]: () => null,
    [`+${CORE}.aaz._command:load_aaz_command_table`]: (args) => {
      const loader = modelOf(argument(args, 0, 'loader'));
      return void (loader instanceof Loader && loader.addGenerated?.());
    },
  };
}
