import { isWithin } from '../../../gaps/budget.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  type Dictionary,
  entry,
  invoke,
  knownText,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { once } from '../text.js';
import { docstringOf } from './docstrings.js';
import {
  type Described,
  fieldsOf,
  hyphenated,
  isBoolean,
  isCollection,
  isRecord,
  Mark,
  typeOf,
  valueSpecOf,
} from './fields.js';
import type { Modules } from './modules.js';
import { importRegistrations } from './registrations.js';
import { installedVersion } from './search-path.js';
import { loadObject } from './standard/imports.js';
import { KINDS } from './standard/signatures.js';

const TRAITS = { ...GNU_TRAITS, abbreviations: false, afterSubcommand: false };
/** Of nested classes, and of applications, either of which may hold itself. */
const MAX_DEPTH = 8;
const NESTING = { doing: 'reading nested settings and commands', unit: 'levels' };

/** A `cyclopts.App`. It is only read when it parses, as settings pass from an application to those below it. */
class Application extends Model {
  readonly commands: { names: Value[]; application: Application }[] = [];

  constructor(readonly settings: Dictionary) {
    super(new Draft('cyclopts'));
  }

  setting(name: string): Value {
    return this.attributes.has(name) ? this.get(name) : entry(this.settings, name);
  }
}

function settingsOf(marks: Value[]): Dictionary {
  return new Map(
    marks.flatMap((mark) =>
      mark instanceof Mark ? [...mark.args.positional.map((name) => ['name', name] as const), ...mark.args.named] : [],
    ),
  );
}

export function cycloptsLibrary(modules: Modules): Library {
  const { run } = modules;
  const splitsCapitals = once(
    () => (installedVersion(modules.host, modules.searchPath().sites, 'cyclopts')?.[0] ?? 4) >= 4,
  );

  /** From cyclopts 4 on, `dryRun` is `dry-run`. */
  function transformed(name: string, own: Value): string {
    if (own !== null) return toText(invoke(own, name));
    const words = /[a-z][A-Z]/.test(name) && splitsCapitals() ? hyphenated(name) : name.toLowerCase();
    return words.replaceAll('_', '-').replace(/^-+|-+$/g, '');
  }

  function addField(draft: Draft, field: Described, defaults: Dictionary, prefix: string, depth: number): void {
    const { members, marks } = typeOf(field.annotation);
    const settings = new Map([...defaults, ...settingsOf(marks)]);
    const setting = (name: string) => entry(settings, name);
    if (setting('parse') === false || !isWithin(depth, MAX_DEPTH, NESTING)) return;
    if (field.kind === KINDS.VAR_KEYWORD) return void Object.assign(draft, { whole: false });
    const spell = (name: string) => transformed(name, setting('name_transform'));
    const dashed = (name: Value) => (toText(name).startsWith('-') ? toText(name) : `--${prefix}${toText(name)}`);
    const names = [...listOf(setting('name') ?? spell(field.name)), ...listOf(setting('alias'))].map(dashed);
    const [type] = members;
    if (members.length === 1 && isRecord(type) && setting('converter') === null && setting('accepts_keys') !== false) {
      const inner = names[0]?.endsWith('*') ? prefix : `${names[0]?.slice(2)}.`;
      const kind = field.kind === KINDS.POSITIONAL_OR_KEYWORD ? {} : { kind: field.kind };
      for (const each of fieldsOf(type, modules) ?? [])
        addField(draft, { ...each, ...kind }, defaults, inner, depth + 1);
      return;
    }
    const { places, valueCount, ...value } = valueSpecOf(field.annotation, spell);
    value.values = choicesOf(setting('choices')) ?? value.values;
    const [isList, isFlag] = [valueCount?.min === 0, isBoolean(field) || setting('count') === true];
    const common = { description: knownText(setting('help')) ?? field.help };
    if (field.kind !== KINDS.KEYWORD_ONLY && !(isFlag && field.kind === KINDS.POSITIONAL_OR_KEYWORD)) {
      const count = field.kind === KINDS.VAR_POSITIONAL ? { min: 0 } : (valueCount ?? { min: 0, max: 1 });
      draft.operands.push({ ...value, ...common, name: field.name, valueCount: count });
    }
    if (field.kind === KINDS.POSITIONAL_ONLY || field.kind === KINDS.VAR_POSITIONAL) return;
    const details = { ...common, hidden: setting('show') === false || undefined };
    const repeats = isList || setting('count') === true;
    if (isFlag) draft.add(names, { ...details, argument: 'none', repeats });
    else
      draft.add(names, { ...details, ...value, argument: 'required', repeats, ...(!isList && { places, valueCount }) });
    if (!isBoolean(field) && !isCollection(type)) return;
    const starts = isFlag ? (setting('negative_bool') ?? 'no-') : (setting('negative_iterable') ?? 'empty-');
    const usual = names
      .filter((name) => name.startsWith('--'))
      .flatMap((name) =>
        listOf(starts)
          .filter(Boolean)
          .map((start) => name.replace(/^--(?:.*\.)?/, (path) => path + toText(start))),
      );
    const negatives =
      setting('negative') === null
        ? usual
        : listOf(setting('negative'))
            .filter((each) => each !== '')
            .map(dashed);
    draft.add(negatives, { ...details, argument: 'none' });
  }

  function draftOf(application: Application, inherited: Dictionary, depth: number): Draft {
    const draft = new Draft('cyclopts', TRAITS);
    const defaults = new Map([...inherited, ...settingsOf([application.setting('default_parameter')])]);
    const written = application.setting('default_command');
    const subject = typeof written === 'string' ? loadObject(written, modules) : written;
    const fields = subject === null ? [] : fieldsOf(subject, modules);
    draft.whole = fields !== undefined;
    for (const field of fields ?? []) addField(draft, field, defaults, '', 1);
    draft.description = application.setting('help') ?? docstringOf(subject).summary;
    draft.hidden = application.setting('show') === false;
    draft.demandsSubcommand = subject === null;
    if (!isWithin(depth, MAX_DEPTH, NESTING)) return draft;
    for (const { names, application: each } of application.commands) {
      run.noteProgress(`command ${toText(names[0])}`);
      run.spend(1);
      const command = draftOf(each, defaults, depth + 1);
      command.aliases.push(...names.slice(1));
      if (names[0] !== '*') draft.attach(names[0], command);
      else for (const [name, inner] of command.subcommands) draft.attach(name, inner);
    }
    return draft;
  }

  /** A meta application takes its own options off the line, and usually hands the rest to the one that it belongs to. */
  function parse(application: Application, meta?: Application): undefined {
    importRegistrations(modules);
    const draft = draftOf(application, new Map(), 1);
    const everywhere = { traits: { afterSubcommand: true } };
    if (meta) {
      const outer = draftOf(meta, new Map(), 1);
      for (const option of outer.options) draft.add(option.names, { ...option, ...everywhere });
      for (const [name, command] of outer.subcommands) draft.attach(name, command);
    }
    const flags = (name: string, usual: string[]) => listOf(application.setting(name) ?? usual);
    draft.add(flags('help_flags', ['--help', '-h']), {
      argument: 'none',
      description: 'Display this message and exit',
      ...everywhere,
    });
    draft.add(flags('version_flags', ['--version']), { argument: 'none', description: 'Display application version' });
    return run.parsed(draft);
  }

  function addCommand(parent: Application, subject: Value, args: Arguments): void {
    const model = modelOf(subject);
    const application =
      model instanceof Application ? model : newApplication(new Map([...args.named, ['default_command', subject]]));
    const target = application.setting('default_command');
    const written =
      typeof target === 'string'
        ? target.replace(/.*:/, '')
        : toText(target instanceof Thing ? target.get('__name__') : undefined);
    const name =
      argument(args, 1, 'name') ??
      application.setting('name') ??
      transformed(written, parent.setting('name_transform'));
    const aliases = new Set([entry(args.named, 'alias'), application.setting('alias')].flatMap(listOf));
    parent.commands.push({ names: [...listOf(name), ...aliases], application });
  }

  function newApplication(settings: Dictionary, owner?: Application): Application {
    const application = new Application(settings);
    const decorator =
      (register: (subject: Value, args: Arguments) => void) =>
      (args: Arguments): Value => {
        const apply = ({ positional: [subject] }: Arguments): Value => {
          register(subject, args);
          return subject;
        };
        return args.positional.length > 0 ? apply(args) : new Native(apply);
      };
    const start = () => (owner ? parse(owner, application) : parse(application));
    application.onCall = start;
    application.methods = {
      command: decorator((subject, args) => addCommand(application, subject, args)),
      default: decorator((subject) => application.set('default_command', subject)),
      __getitem__: ({ positional: [name] }) =>
        application.commands.find(({ names }) => names.includes(name))?.application,
      parse_args: start,
      run_async: start,
    };
    if (!owner) application.set('meta', newApplication(new Map(), application));
    return application;
  }

  return underNames<Library[string]>(['cyclopts', 'cyclopts.core', 'cyclopts.parameter'], {
    App: (args) => newApplication(new Map([...args.named, ['name', argument(args, 0, 'name')]])),
    Parameter: (args) => new Mark('parameter', args),
    run: ({ positional: [subject] }) => parse(newApplication(new Map([['default_command', subject]]))),
  });
}
