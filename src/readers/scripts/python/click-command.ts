import { Draft } from '../draft.js';
import { Model, modelOf } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import { type Dictionary, entry, invoke, itemsOf, knownText, Thing, toText, type Value } from '../evaluate/values.js';
import { applyContextSettings, CLICK_TRAITS, subcommandPlace } from './click-parameters.js';
import { Instance } from './objects/instances.js';
import type { PythonRun } from './objects/python-run.js';

export const HELP = { argument: 'none', description: 'Show this message and exit' } as const;

const NO_OPTION = '--no-such-option';

/** Gives each command of a tree its help option. The names of that are inherited, and so are only known at the end. */
export class HelpNames {
  private readonly chosen = new Map<Draft, Value>();

  note(draft: Draft, settings: Dictionary): void {
    const names = entry(entry(settings, 'context_settings'), 'help_option_names');
    if (entry(settings, 'add_help_option') === false) this.chosen.set(draft, false);
    else if (Array.isArray(names)) this.chosen.set(draft, names);
  }

  addTo(draft: Draft, inherited: Value[] = ['--help'], seen = new Set<Draft>()): void {
    if (seen.has(draft)) return;
    seen.add(draft);
    const own = this.chosen.get(draft);
    const names = Array.isArray(own) ? own : inherited;
    if (own !== false) draft.add(names, HELP);
    for (const subcommand of draft.subcommands.values()) this.addTo(subcommand, names, seen);
  }
}

export function commandName(subject: Value): string {
  return toText(subject instanceof Thing ? subject.get('__name__') : undefined)
    .toLowerCase()
    .replaceAll('_', '-');
}

/** A `click.Command` or `click.Group`. Programs change its `params` and `commands` in place, and override its methods. */
export class ClickCommand extends Model {
  readonly commands: Dictionary = new Map();

  constructor(
    private readonly settings: Dictionary,
    readonly isGroup: boolean,
  ) {
    super(new Draft('click', CLICK_TRAITS));
    for (const name of ['name', 'help', 'short_help', 'hidden', 'callback']) this.set(name, entry(settings, name));
    this.set('params', [...itemsOf(entry(settings, 'params'))]);
    this.set('commands', this.commands);
    this.draft.aliases.push(...itemsOf(entry(settings, 'aliases')));
    const children = entry(settings, 'commands');
    if (Array.isArray(children)) for (const child of children) this.attach(child);
    else for (const [name, child] of pairsOf(children)) this.attach(child, name);
    this.readParameters();
  }

  /** The object that the program knows it by. */
  get self(): Thing {
    const self = this.get('%self');
    return self instanceof Thing ? self : this;
  }

  attach(child: Value, as: Value = null): void {
    const model = modelOf(child);
    const name = knownText(as ?? model?.get('name'));
    if (!model || name === undefined) return;
    this.commands.set(name, child);
    this.draft.attach(name, model.draft);
  }

  readParameters(): void {
    const { draft, self } = this;
    const parameters = itemsOf(self.get('params')).map(modelOf);
    draft.options = parameters.flatMap((parameter) => parameter?.draft.options ?? []);
    draft.operands.splice(0, Infinity, ...parameters.flatMap((parameter) => parameter?.draft.operands ?? []));
    if (this.isGroup) draft.operands.push(subcommandPlace(this.settings));
    else applyContextSettings(draft, this.settings);
    draft.description = this.get('short_help') ?? this.get('help');
    draft.hidden = this.get('hidden') === true;
    // A class of the program's own may add options as it parses.
    if (parameters.includes(undefined) || this.overrides('get_params') || this.overrides('parse_args'))
      draft.whole = false;
  }

  /** Brings the drafts of the whole tree up to date. A group that lists its own commands may load them only now. */
  settle(run: PythonRun, seen = new Set<ClickCommand>()): void {
    if (seen.has(this)) return;
    seen.add(this);
    this.readParameters();
    for (const source of itemsOf(entry(this.settings, 'sources'))) {
      const model = modelOf(source);
      if (!(model instanceof ClickCommand)) continue;
      model.settle(run, seen);
      for (const [name, child] of model.commands) this.attach(child, name);
    }
    if (this.overrides('list_commands')) run.attempt(() => this.loadListed(run));
    for (const [name, child] of [...this.commands]) {
      const model = modelOf(child);
      if (model) this.draft.attach(name, model.draft);
      if (model instanceof ClickCommand) model.settle(run, seen);
    }
    if (this.isGroup)
      run.attempt(() => Object.assign(this.draft, { defaultCommand: modelOf(this.defaultCommand())?.draft }));
  }

  /** Shows the group's own methods an option that it does not have, to see which command gets that. */
  private defaultCommand(): Value {
    const { self } = this;
    if (this.overrides('parse_args')) {
      invoke(self.get('parse_args'), undefined, [NO_OPTION]);
      const named = this.commands.get(toText(itemsOf(this.get('%words'))[0]));
      if (named) return named;
    }
    const passesOn = [
      self.get('ignore_unknown_options'),
      entry(entry(this.settings, 'context_settings'), 'ignore_unknown_options'),
    ];
    return this.overrides('get_command') && passesOn.includes(true)
      ? invoke(self.get('get_command'), undefined, NO_OPTION)
      : null;
  }

  private loadListed(run: PythonRun): void {
    const names = itemsOf(invoke(this.self.get('list_commands'), undefined)).flatMap((name) => knownText(name) ?? []);
    const missing = names.filter((name) => !this.commands.has(name));
    for (const name of missing) this.draft.attach(name, Object.assign(new Draft('click'), { whole: false }));
    for (const name of missing) {
      run.noteProgress(`command ${name}`);
      this.attach(invoke(this.self.get('get_command'), undefined, name), name);
    }
  }

  private overrides(method: string): boolean {
    return this.self instanceof Instance && this.self.type.find(method) !== undefined;
  }
}
