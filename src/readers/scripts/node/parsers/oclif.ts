import { join, relative } from 'node:path';
import type { Host } from '../../../../host/host.js';
import { LIMITS } from '../../../../host/limits.js';
import type { Account } from '../../../../spec/evidence.js';
import { Draft } from '../../draft.js';
import { underNames } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import { knownText, listOf, Native, toText, type Value } from '../../evaluate/values.js';
import type { ScriptSource } from '../../model.js';
import { commandAt, field, forSubcommand, MINIMIST_TRAITS, record, textField } from './conventions.js';
import { directoriesAbove, filesUnder, findPackage, type Program, readJson } from './program.js';
import { addOperand, addRows, rowsOf, type Style } from './rows.js';
import { rowMadeBy } from './shapes.js';

const STYLE: Style = {
  source: 'oclif',
  traits: { ...MINIMIST_TRAITS, attachedValue: true, afterSubcommand: false },
  writesHelp: true,
  takesOnce: true,
};
/** What a program without subcommands calls its one command. */
const SINGLE_COMMAND = /^(?:\.?|Symbol\(SINGLE_COMMAND_CLI\))$/;
const COMMAND_FILE = /(?<!\.(?:test|spec))\.[cm]?js$/;
const JSON_FLAG = record({ json: record({ type: 'boolean', description: 'Format output as json.' }) });

/** A package whose package.json has an `oclif` member: the program, or one of its plugins. */
interface Plugin {
  directory: string;
  description: Value;
  settings: Value;
}

function pluginIn(host: Host, directory: string): Plugin | undefined {
  const description = readJson(host, join(directory, 'package.json'), '"oclif"');
  const settings = field(description, 'oclif');
  return settings instanceof Map ? { directory, description, settings } : undefined;
}

function packageOf(host: Host, path: string): Plugin | undefined {
  const directory = directoriesAbove(path).find((each) => host.kind(join(each, 'package.json')) === 'file');
  return directory === undefined ? undefined : pluginIn(host, directory);
}

/** Every command of a package, as oclif wrote them down when that was published. */
function manifestOf(host: Host, { directory }: Plugin): Value {
  const manifests = ['oclif.manifest.json', '.oclif.manifest.json'].map((name) => join(directory, name));
  const path = manifests.find((each) => host.kind(each) === 'file');
  return path && field(readJson(host, path), 'commands');
}

/** The package and the plugins that it is shipped with. A name such as `@oclif/plugin-*` stands for dependencies. */
function withPlugins(host: Host, root: Plugin): Plugin[] {
  const found = new Map([[root.directory, root]]);
  for (const { directory, description, settings } of found.values()) {
    const dependencies = pairsOf(field(description, 'dependencies')).map(([name]) => name);
    const names = listOf(field(settings, 'plugins'))
      .map(toText)
      .flatMap((name) =>
        name.endsWith('*') ? dependencies.filter((each) => each.startsWith(name.slice(0, -1))) : name,
      );
    for (const name of names) {
      const place = findPackage(host, name, join(directory, 'package.json'));
      const real = place && host.realPath(place);
      const plugin = real && !found.has(real) ? pluginIn(host, real) : undefined;
      if (plugin) found.set(plugin.directory, plugin);
    }
  }
  return [...found.values()];
}

/** The commands of one program, each by an id such as `apps:create`. */
class Commands {
  readonly root = new Draft('oclif', STYLE.traits);
  private readonly ids = new Set<string>();
  private readonly isNested: boolean;
  private readonly helpNames: Value[];

  constructor(private readonly settings: Value) {
    const flagsIn = (name: string): Value[] =>
      listOf(field(settings, name)).filter((each) => toText(each).startsWith('-'));
    this.isNested = field(settings, 'topicSeparator') === ' ';
    this.helpNames = [...flagsIn('additionalHelpFlags'), '--help'];
    this.root.add([...flagsIn('additionalVersionFlags'), '--version'], {
      argument: 'none',
      description: 'Show the version',
    });
  }

  /** The first package that has an id keeps it. */
  add(id: string, command: Value): Draft | undefined {
    if (this.ids.has(id)) return undefined;
    this.ids.add(id);
    const words = SINGLE_COMMAND.test(id) ? [] : this.wordsOf(id);
    const draft = commandAt(this.root, words);
    draft.description = this.expand(textField(command, 'summary', 'description')?.trim().split('\n')[0]);
    draft.hidden = field(command, 'hidden') === true;
    const tables = [
      field(command, 'flags'),
      field(command, 'baseFlags'),
      field(command, 'enableJsonFlag') === true ? JSON_FLAG : null,
    ];
    for (const table of tables) addRows(draft, table ?? null, STYLE);
    for (const option of draft.options) option.description = this.expand(option.description);
    for (const [key, row] of rowsOf(field(command, 'args') ?? null)) addOperand(draft, key ?? field(row, 'name'), row);
    for (const list of ['aliases', 'hiddenAliases']) {
      for (const alias of listOf(field(command, list) ?? null))
        this.addAlias(this.wordsOf(toText(alias)), words, draft, list !== 'aliases');
    }
    return draft;
  }

  /** A topic groups commands. By itself it shows their help. */
  finish(plugins: Plugin[]): Draft {
    const topics = new Map(plugins.toReversed().flatMap(({ settings }) => topicsIn(field(settings, 'topics'), '')));
    const visible = [...this.root.subcommands].filter(([name, { hidden }]) => !hidden && name.includes(':'));
    for (const [name] of visible) commandAt(this.root, name.split(':', 1));
    const visit = (draft: Draft, id: string): void => {
      draft.add(this.helpNames, { argument: 'none', description: 'Show help' });
      for (const [name, child] of draft.subcommands) visit(child, id ? `${id}:${name}` : name);
      if (this.ids.has(id) || id === '') return;
      const children = [...draft.subcommands.values()];
      draft.description ??= this.expand(textField(topics.get(id), 'description'));
      draft.hidden ||=
        field(topics.get(id), 'hidden') === true || (children.length > 0 && children.every(({ hidden }) => hidden));
    };
    visit(this.root, '');
    return this.root;
  }

  private wordsOf(id: string): string[] {
    return this.isNested ? id.split(/[: ]/, LIMITS.nesting) : [id.replaceAll(' ', ':')];
  }

  private addAlias(alias: string[], words: string[], command: Draft, isHidden: boolean): void {
    if (alias.slice(0, -1).join() === words.slice(0, -1).join()) command.aliases.push(alias.at(-1));
    else if (!this.ids.has(alias.join(':'))) {
      const draft = commandAt(this.root, alias);
      Object.assign(draft, {
        description: command.description,
        hidden: isHidden || command.hidden,
        options: [...command.options],
      });
      draft.operands.push(...command.operands);
    }
  }

  /** Texts are templates, in which little but the program's name is used. */
  private expand(text: string | undefined): string | undefined {
    return text
      ?.replace(/<%= *config\.bin *%>/g, () => knownText(field(this.settings, 'bin')) ?? '')
      .replace(/<%[^%]*%>/g, '');
  }
}

function topicsIn(topics: Value, prefix: string): [string, Value][] {
  return pairsOf(topics ?? null).flatMap(([name, topic]): [string, Value][] => [
    [prefix + name, topic],
    ...topicsIn(field(topic, 'subtopics'), `${prefix}${name}:`),
  ]);
}

function draftOf(host: Host, root: Plugin, addOwn: (commands: Commands) => void): Draft {
  const commands = new Commands(root.settings);
  const plugins = withPlugins(host, root);
  addOwn(commands);
  for (const plugin of plugins) {
    for (const [id, command] of pairsOf(manifestOf(host, plugin) ?? null)) commands.add(id, command);
  }
  return commands.finish(plugins);
}

/** An oclif program with a manifest needs no evaluation. Its package may have other programs too. */
export function readOclifManifest(host: Host, { path, text }: ScriptSource): Account[] {
  const root = packageOf(host, path);
  const programs = field(root?.description, 'bin');
  const isTheProgram =
    text.includes('oclif') ||
    typeof programs === 'string' ||
    new Set(pairsOf(programs).map(([, file]) => file)).size === 1;
  const hasManifest = root && host.list(root.directory).some((name) => name.endsWith('oclif.manifest.json'));
  return hasManifest && isTheProgram ? draftOf(host, root, () => {}).toAccounts(root.directory, true) : [];
}

/** Without a manifest, each file in the directory of commands exports a class, and its path is the id. */
function addCommandFiles(commands: Commands, host: Host, { directory, settings }: Plugin, run: Run): void {
  const load = (path: string, id: string): void =>
    forSubcommand(run, commands.root, () => {
      const module = run.dialect.importModule(path, path);
      commands.add(id, field(module, 'default') ?? module);
    });
  const place = field(settings, 'commands');
  const target = knownText(place) ?? (field(place, 'strategy') === 'explicit' ? undefined : textField(place, 'target'));
  if (!target) return;
  const top = join(directory, target);
  if (host.kind(top) === 'file') load(top, '');
  for (const path of filesUnder(host, top, true).filter((each) => COMMAND_FILE.test(each))) {
    const words = relative(top, path).replace(COMMAND_FILE, '').split('/');
    load(path, (words.at(-1) === 'index' ? words.slice(0, -1) : words).join(':'));
  }
}

export function oclifLibrary({ host, path }: Program): Library {
  const execute: Library[string] = (_, run) => {
    const root = packageOf(host, path);
    return root && run.parsed(draftOf(host, root, (commands) => addCommandFiles(commands, host, root, run)));
  };
  const made =
    (type: string, defaults: Value = null): Library[string] =>
    ({ positional: [settings = null] }) =>
      rowMadeBy(type, new Map([...pairsOf(defaults), ...pairsOf(settings)]));
  const factory: Library[string] = ({ positional: [defaults = null] }, run) =>
    new Native((args) => made('string', defaults)(args, run));
  const rows: Library = {
    ...Object.fromEntries(
      ['string', 'boolean', 'integer', 'file', 'directory', 'url'].map((type) => [type, made(type)]),
    ),
    help: made('boolean', record({ description: 'Show CLI help.' })),
    version: made('boolean', record({ description: 'Show CLI version.' })),
    custom: factory,
    option: factory,
  };
  return {
    ...underNames(['@oclif/core', '@oclif/command'], { execute, run: execute }),
    ...underNames(['@oclif/core.Flags', '@oclif/core.Args', '@oclif/command.flags'], rows),
  };
}
