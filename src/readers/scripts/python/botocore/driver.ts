/**
 * A command line that is generated from botocore's service models. The tables of commands and arguments are built here
 * from the JSON, and then shown to the program's own handlers of the `building-...` events, which rename, remove and add.
 */
import { dirname, join } from 'node:path';
import { isWithin } from '../../../../gaps/budget.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { Draft } from '../../draft.js';
import { Model } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import {
  argument,
  choicesOf,
  type Dictionary,
  entry,
  invoke,
  itemsOf,
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { PythonModule } from '../module.js';
import type { Modules } from '../modules.js';
import { PythonClass } from '../objects/classes.js';
import { Instance } from '../objects/instances.js';
import { Namespace } from '../objects/python-object.js';
import { loadObject } from '../standard/imports.js';
import { firstSentence, type Member, type Operation, ServiceModels } from './models.js';

const TRAITS = { ...GNU_TRAITS, afterSubcommand: false };
/** Registering all handlers takes about half of this. */
const STEPS_FOR_A_PART = 600_000;
/** Enough to load the module of a command. A handler that takes more is at other work. */
const STEPS_FOR_A_HANDLER = 40_000;
/** Commands that are written by hand nest two levels deep. */
const MAX_DEPTH = 4;
/** About 60,000 rows are known. Their number is bounded by the steps that reading the files takes. */
const MAX_ROWS = 200_000;

/** An entry of a table that came from the JSON. Handlers move it to other names. */
class Row<T> extends Namespace {
  constructor(readonly content: T) {
    super();
  }
}

const rowsOf = <T>(entries: Iterable<[string, T]>): Dictionary =>
  new Map([...entries].map(([name, content]) => [name, new Row(content)]));
const newDraft = (): Draft => Object.assign(new Draft('botocore', TRAITS), { whole: false, demandsSubcommand: true });

function addOption(draft: Draft, name: string, setting: (key: string) => Value): void {
  if (setting('positional_arg') === true) return;
  draft.add([`--${name}`], {
    argument: /^(?:store_(?:true|false|const)|version)$/.test(toText(setting('action'))) ? 'none' : 'required',
    description: firstSentence(setting('help_text') ?? setting('help')),
    values: choicesOf(setting('choices')),
    traits: setting('%global') === true ? { afterSubcommand: true } : undefined,
  });
}

class Driver {
  private readonly handlers = new Map<string, Value[]>();
  /** Handlers that ran out of steps. One that is called for each operation would use up those of all the others. */
  private readonly endless = new Set<Thing>();
  private readonly models: ServiceModels;
  private readonly home: string;

  constructor(
    private readonly modules: Modules,
    private readonly driver: PythonModule,
  ) {
    this.home = dirname(driver.path);
    const copy = join(this.home, 'botocore');
    const installed =
      modules.host.kind(copy) === 'directory' ? copy : modules.package('botocore', 'installed')?.directories[0];
    this.models = new ServiceModels(modules, installed ?? copy);
  }

  read(): Draft {
    const root = Object.assign(newDraft(), { maxRows: MAX_ROWS });
    this.follow(() => {
      const options = this.models.readJson<{ options?: Record<string, Record<string, Value>> }>(
        join(this.home, 'data/cli.json'),
      )?.options;
      for (const [name, settings] of Object.entries(options ?? {}))
        addOption(root, name, (key) => key === '%global' || settings?.[key]);
    });
    this.follow(() => this.register());
    let table: Dictionary = new Map();
    this.follow(() => {
      table = this.shown('command', ['main'], rowsOf(this.models.names.map((name) => [name, name])));
    });
    for (const [name, command] of table) {
      const draft = newDraft();
      root.attach(name, draft);
      // With the word twice, the path is wanted only if the line has that word, and not for a mere list of the services.
      const { focus } = this.modules;
      draft.isUnread = focus?.wants([name]) === false;
      if (focus?.wants([name, name]) === false) continue;
      this.follow(() =>
        command instanceof Row ? this.addService(draft, name, command.content) : this.addWritten(draft, command, 1),
      );
    }
    return root;
  }

  private follow(work: () => void): void {
    const { run } = this.modules;
    if (run.mayGoOn()) run.attempt(work, STEPS_FOR_A_PART);
  }

  private register(): void {
    const events = new Model(new Draft('botocore'));
    for (const method of ['register', 'register_first', 'register_last'])
      events.methods[method] = (args) => {
        const event = toText(argument(args, 0, 'event_name')).replace(/(?:\.\*)+$/, '');
        return void this.handlers.set(event, [...(this.handlers.get(event) ?? []), argument(args, 1, 'handler')]);
      };
    invoke(loadObject(`${this.driver.packageName}.handlers:awscli_initialize`, this.modules), events);
  }

  /** The table after the handlers for this service or operation. A change that may not happen is left out. */
  private shown(kind: 'command' | 'argument', path: string[], initial: Dictionary): Dictionary {
    const { run } = this.modules;
    const scopes = new Set([path.join('.'), path[0], `*.${path[1]}`]);
    let table = initial;
    for (const handler of [...scopes].flatMap((scope) => this.handlers.get(`building-${kind}-table.${scope}`) ?? [])) {
      if (!(handler instanceof Thing) || this.endless.has(handler)) continue;
      const copy = new Map(table);
      const named: Dictionary = new Map(['session', 'operation_model', 'event_name'].map((key) => [key, undefined]));
      const call = () => [handler.call({ positional: [], named: named.set(`${kind}_table`, copy) })];
      if (!run.aside(STEPS_FOR_A_HANDLER, call, false)) this.endless.add(handler);
      else if (!run.isDoubted(copy)) table = copy;
    }
    return new Map([...table].filter(([name]) => knownText(name)));
  }

  private addService(draft: Draft, name: string, service: string): void {
    const model = this.models.read(service);
    draft.description = model?.title;
    for (const [word, command] of this.shown('command', [name], rowsOf(model?.operations ?? []))) {
      const inner = newDraft();
      draft.attach(word, inner);
      if (command instanceof Row) this.addOperation(inner, [name, word], command.content);
      else this.addWritten(inner, command, 2);
    }
  }

  private addOperation(draft: Draft, path: string[], { description, members }: Operation): void {
    draft.description = description;
    for (const [name, member] of this.shown('argument', path, rowsOf(members))) {
      if (member instanceof Row) draft.add([`--${name}`], member.content as Member);
      else if (member instanceof Instance)
        draft.add([`--${name}`], { description: firstSentence(member.get('_help')) });
    }
  }

  /** A command that is written by hand declares its arguments and subcommands in tables of its class. */
  private addWritten(draft: Draft, command: Value, depth: number): void {
    const type = command instanceof Instance ? command.type : command;
    if (
      !(type instanceof PythonClass) ||
      !isWithin(depth, MAX_DEPTH, { doing: 'reading its subcommands', unit: 'levels' })
    )
      return;
    draft.description = firstSentence(type.get('DESCRIPTION'));
    draft.hidden = type.get('_UNDOCUMENTED') === true;
    for (const settings of itemsOf(type.get('ARG_TABLE') ?? null)) {
      const name = knownText(entry(settings, 'name'));
      if (name) addOption(draft, name, (key) => entry(settings, key));
    }
    for (const settings of itemsOf(type.get('SUBCOMMANDS') ?? null)) {
      const inner = newDraft();
      draft.attach(knownText(entry(settings, 'name')) ?? null, inner);
      this.addWritten(inner, entry(settings, 'command_class'), depth + 1);
    }
  }
}

/** A driver is known by what it does, and this takes the place of its `main`. */
export function botocoreLibrary(modules: Modules): Library {
  return {
    '%loaded': ({ positional: [module] }, run) => {
      if (!(module instanceof PythonModule && module.text.includes('building-command-table.main'))) return null;
      if (module.text.includes('.get_available_services('))
        module.set('main', new Native(() => run.parsed(run.inEarnest(() => new Driver(modules, module).read()))));
      return null;
    },
  };
}
