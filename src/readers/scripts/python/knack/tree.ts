/** Makes a tree of knack's table of commands. */
import { byEffort } from '../../../../gaps/effort.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { Draft } from '../../draft.js';
import { ARGV, type Dictionary, invoke, knownText, listOf, type Thing, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { addArgument } from '../argparse-actions.js';
import { docstringOf } from '../docstrings.js';
import type { Modules } from '../modules.js';
import { loadObject } from '../standard/imports.js';
import { KINDS, parametersOf } from '../standard/signatures.js';
import { type Command, HIDDEN, type Loader } from './loader.js';

const TRAITS = { ...GNU_TRAITS, optionalFromNextWord: true, afterSubcommand: false };
/** The largest loader that was tried takes half of the thorough figure. */
const STEPS_FOR_A_LOADER = { quick: 400_000, thorough: 2_000_000 };
/** What knack passes on to argparse and matters here. */
const PASSED_ON = ['action', 'nargs', 'choices', 'help', 'metavar', 'type'];
/** The largest program has about 80,000 rows. Their number is bounded by the steps that reading them takes. */
const MAX_ROWS = 200_000;
const FORMATS = ['json', 'jsonc', 'yaml', 'yamlc', 'table', 'tsv', 'none'];
const SUMMARY = /^helps\[['"](.*?)['"]\] = r?"""\s*type: \w+\s+short-summary: *(?:[>|]-?\s+)?(.*)/gm;

export class Tree {
  readonly root = Object.assign(new Draft('knack', TRAITS), { maxRows: MAX_ROWS });
  private readonly summaries = new Map<string, string>();

  constructor(readonly modules: Modules) {
    const description = 'Show this help message and exit';
    this.root.add(['-h', '--help'], { argument: 'none', description, traits: { afterSubcommand: true } });
    this.root.add(['--version'], { argument: 'none', description: 'Show the version' });
    this.root.demandsSubcommand = true;
  }

  /** knack finds the command by the words before the first option, so its global options only work after a whole command. */
  finished(): Draft {
    const global = new Draft('knack', TRAITS);
    global.add(['--verbose'], { argument: 'none', description: 'Increase logging verbosity' });
    global.add(['--debug'], { argument: 'none', description: 'Show all debug logs' });
    global.add(['--only-show-errors'], { argument: 'none', description: 'Show no warnings' });
    global.add(['-o', '--output'], { argument: 'required', description: 'Output format', values: FORMATS });
    global.add(['--query'], { argument: 'required', description: 'JMESPath query string' });
    const drafts = [...this.root.subcommands.values()];
    for (const draft of drafts) {
      for (const inner of draft.subcommands.values()) drafts.push(inner);
      if (draft.subcommands.size === 0 && !draft.isUnread) draft.included.push(global);
    }
    return this.root;
  }

  /** The command or group of this name, such as `vm disk attach`. Handlers of events may give it further options. */
  at(name: string): Draft {
    let draft: Draft = this.root;
    let path = '';
    for (const word of name.split(' ').filter(Boolean)) {
      path = `${path} ${word}`.trim();
      const child = draft.subcommands.get(word) ?? Object.assign(new Draft('knack', TRAITS), { whole: false });
      Object.assign(child, { description: child.description ?? this.summaries.get(path), demandsSubcommand: true });
      draft.attach(word, child);
      draft = child;
    }
    return draft;
  }

  /** Takes the summaries from the text of a module that fills `helps`. */
  readHelp(text: string): void {
    for (const [, name = '', summary = ''] of text.matchAll(SUMMARY))
      this.summaries.set(name, summary.replace(/^(['"])(.*)\1$/, '$2'));
  }

  wants(name: string): boolean {
    const isWanted = this.modules.focus?.wants(name.split(' ')) ?? true;
    this.at(name).isUnread = !isWanted;
    return isWanted;
  }

  /** Each piece has steps of its own, until those of the whole reading run out. */
  follow(work: () => void): void {
    const { run } = this.modules;
    if (run.mayGoOn())
      run.attempt(() => run.inEarnest(work), byEffort(STEPS_FOR_A_LOADER.quick, STEPS_FOR_A_LOADER.thorough));
  }

  /** Has a loader declare its commands and their arguments, and gives each that is wanted to `add`. */
  load(object: Thing, loader: Loader, add: (name: string, command: Value) => void): void {
    this.follow(() => invoke(object.get('load_command_table'), ARGV));
    const names = [...loader.table.keys()].filter(isKnownText);
    const wanted = names.filter((name) => this.wants(name));
    for (const name of loader.hiddenGroups)
      if (names.some((each) => each.startsWith(`${name} `))) this.at(name).hidden = true;
    if (wanted.length > 0) this.follow(() => invoke(object.get('load_arguments'), undefined));
    for (const name of wanted) this.follow(() => add(name, loader.table.get(name)));
  }

  /** `given` holds the settings of parameters that every command has, and `usual` those that scopes start from. */
  addCommand(
    name: string,
    command: Command,
    loader: Loader,
    usual: Map<string, Dictionary>,
    given: string[] = [],
  ): Draft {
    const draft = this.at(name);
    const parameters = new Map<string, Dictionary>();
    for (const reference of command.handlers.filter(isKnownText)) {
      const handler = loadObject(reference.replace('#', ':'), this.modules);
      const { summary, parameters: documented } = docstringOf(handler);
      draft.description ??= summary;
      for (const { name: key, kind, default: initial } of parametersOf(handler) ?? []) {
        const action = typeof initial === 'boolean' ? 'store_true' : 'store';
        if (kind !== KINDS.VAR_KEYWORD && kind !== KINDS.VAR_POSITIONAL && key !== 'self')
          parameters.set(
            key,
            new Map([
              ['action', action],
              ['help', documented.get(key) ?? null],
            ]),
          );
      }
    }
    for (const key of [...given, ...(loader.extras.get(name) ?? [])]) parameters.set(key, new Map());
    for (const [key, settings] of command.extra) parameters.set(key, settings);
    const scopes = ['', ...name.split(' ').map((_, at, all) => all.slice(0, at + 1).join(' '))].map((each) =>
      loader.scopes.get(each),
    );
    for (const [key, own] of parameters) {
      this.modules.run.spend(1);
      addParameter(
        draft,
        key,
        new Map([own, usual.get(key), ...scopes.map((each) => each?.get(key))].flatMap((each) => [...(each ?? [])])),
      );
    }
    draft.hidden = command.settings.get('deprecate_info') === HIDDEN;
    return draft;
  }
}

function addParameter(draft: Draft, name: string, settings: Dictionary): void {
  if (settings.get('%ignored') === true || !isKnownText(name)) return;
  const written = settings.has('options_list') ? listOf(settings.get('options_list')) : [];
  const spellings = written.length > 0 ? written.filter(isKnownText) : [`--${name.replaceAll('_', '-')}`];
  const named: Dictionary = new Map([...settings].filter(([key]) => PASSED_ON.includes(key)));
  // Constructing a class of action for each of thousands of options would only show that it takes a value.
  if (!knownText(named.get('action'))) named.set('action', 'store');
  if (settings.get('deprecate_info') === HIDDEN) named.set('help', '==SUPPRESS==');
  const positional = settings.get('%positional') === true ? [name] : spellings.filter((each) => each.startsWith('-'));
  if (positional.length > 0) addArgument(draft, { positional, named }, () => {});
}
