import { Draft } from '../draft.js';
import { Closure } from '../evaluate/closure.js';
import { evaluate } from '../evaluate/expressions.js';
import { External, externalName, Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library, Run } from '../evaluate/run.js';
import type { Parameter } from '../evaluate/syntax.js';
import {
  type Arguments,
  argument,
  choicesOf,
  type Dictionary,
  entry,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { once } from '../text.js';
import { commandName, HelpNames } from './click-command.js';
import {
  ANY_NUMBER,
  addDeclared,
  applyContextSettings,
  CLICK_TRAITS,
  operandsOf,
  ParameterType,
  pathType,
  subcommandPlace,
} from './click-parameters.js';
import type { Modules } from './modules.js';
import { importRegistrations } from './registrations.js';
import { installedVersion } from './search-path.js';

/** What `typer.Option` and `typer.Argument` return. */
class Marker extends Thing {
  constructor(
    readonly isOption: boolean,
    readonly args: Arguments,
  ) {
    super();
  }
}

/** The type and the markers inside `Annotated[Optional[T], ...]`. */
function flatten(annotation: Value): Value[] {
  const isWrapper = annotation instanceof External && annotation.parameters.length > 0;
  return isWrapper && externalName(annotation) !== 'Literal' ? annotation.parameters.flatMap(flatten) : [annotation];
}

/** A tuple takes a word for each of its members, and a list any number. */
function nargsOf(annotation: Value): number | undefined {
  if (!(annotation instanceof External)) return undefined;
  if (/^[Tt]uple$/.test(externalName(annotation))) return annotation.parameters.length;
  return /^[Ll]ist$/.test(externalName(annotation)) ? ANY_NUMBER : nargsOf(annotation.parameters[0]);
}

function typeOf(annotation: Value, settings: Dictionary): Value {
  const name = externalName(annotation);
  if (name === 'Path') return pathType(settings);
  if (/^File(?:Text|Binary)/.test(name)) return new ParameterType({ metavar: 'FILE', valueKind: 'file' });
  if (name !== 'Literal') return entry(settings, 'click_type') ?? annotation;
  return new ParameterType({ values: choicesOf((annotation as External).parameters) });
}

/** From typer 0.27 on, an option keeps the case of its parameter, or takes that of a `metavar` with the same letters. */
function optionName(parameter: string, metavar: Value, keepsCase: () => boolean): string {
  const [own = '', shown] = [parameter, toText(metavar)].map((each) => each.replaceAll('_', '-'));
  const lower = own.toLowerCase();
  const cased = shown?.toLowerCase() === lower ? shown : own;
  return cased !== lower && keepsCase() ? cased : lower;
}

function addParameter(
  draft: Draft,
  { target, annotation, fallback, rest }: Parameter,
  { scope }: Closure,
  keepsCase: () => boolean,
): void {
  if (target.kind !== 'name' || rest) return;
  const annotated = annotation && evaluate(annotation, scope);
  const parts = annotation ? flatten(annotated) : [];
  const initial = fallback && evaluate(fallback, scope);
  const marker = [...parts, initial].find((each) => each instanceof Marker);
  const type = parts.find((each) => each !== null);
  if (externalName(type) === 'Context') return;
  const settings: Dictionary = new Map(marker?.args.named);
  const written = marker?.args.positional ?? [];
  const value = marker && marker === initial ? written[0] : initial;
  const isFlag = externalName(type) === 'bool' || (!annotation && typeof value === 'boolean');
  const name = optionName(target.name, entry(settings, 'metavar'), keepsCase);
  const declared = written.slice(marker === initial ? 1 : 0).filter((each) => /^[- /]/.test(toText(each)));
  const nargs = nargsOf(annotated);
  const members = parts.filter((each) => each !== null).slice(0, nargs);
  settings
    .set('type', nargs && nargs > 1 ? members.map((each) => typeOf(each, settings)) : typeOf(type, settings))
    .set('is_flag', isFlag || entry(settings, 'is_flag'))
    .set('nargs', nargs);
  settings.set('multiple', nargs === ANY_NUMBER);
  if (marker ? !marker.isOption : !fallback) {
    // `...` stands for no default, and evaluates to an unknown value.
    draft.operands.push(
      ...operandsOf(target.name, settings.set('required', value === undefined && !settings.has('default'))),
    );
    return;
  }
  addDeclared(draft, declared.length > 0 ? declared : [isFlag ? `--${name}/--no-${name}` : `--${name}`], settings);
}

function commandOf(subject: Value, settings: Dictionary, keepsCase: () => boolean): Draft {
  const draft = new Draft('typer', CLICK_TRAITS);
  const closure = subject instanceof Closure ? (subject.get('__wrapped__') ?? subject) : undefined;
  if (!(closure instanceof Closure)) draft.whole = false;
  else for (const parameter of closure.definition.parameters()) addParameter(draft, parameter, closure, keepsCase);
  draft.description = entry(settings, 'help') ?? (closure instanceof Closure ? closure.get('__doc__') : undefined);
  draft.hidden = entry(settings, 'hidden') === true;
  applyContextSettings(draft, settings);
  return draft;
}

export function typerLibrary(modules: Modules): Library {
  const helpNames = new HelpNames();
  const keepsCase = once(() => {
    const [major = 0, minor = 0] = installedVersion(modules.host, modules.searchPath().sites, 'typer') ?? [];
    return major > 0 || minor >= 27;
  });
  const draftOf = (subject: Value, settings: Dictionary) => commandOf(subject, settings, keepsCase);

  function newApplication({ named: settings }: Arguments, run: Run): Model {
    const draft = new Draft('typer', CLICK_TRAITS);
    const application = new Model(draft);
    let isGroup = false;
    const setCallback = (subject: Value, named: Dictionary): void => {
      const callback = draftOf(subject, named);
      draft.included.push(callback);
      draft.operands.splice(0, Infinity, ...callback.operands, subcommandPlace(new Map([...settings, ...named])));
      draft.description ??= callback.description;
      isGroup = true;
    };
    const decorating = (register: (subject: Value) => void) =>
      new Native(({ positional: [subject] }) => {
        register(subject);
        return subject;
      });
    draft.description = entry(settings, 'help');
    draft.operands.push(subcommandPlace(settings));
    helpNames.note(draft, settings);
    application.set('name', entry(settings, 'name'));
    if (entry(settings, 'callback') !== null) setCallback(entry(settings, 'callback'), settings);
    application.methods = {
      callback: ({ named }) => decorating((subject) => setCallback(subject, named)),
      command: (args) =>
        decorating((subject) => {
          const command = draftOf(subject, args.named);
          helpNames.note(command, args.named);
          draft.attach(argument(args, 0, 'name') ?? commandName(subject), command);
        }),
      add_typer: ({ positional: [other], named }) => {
        const child = modelOf(other);
        isGroup = true;
        if (!child) return null;
        const name = entry(named, 'name') ?? child.get('name');
        child.draft.description = entry(named, 'help') ?? child.draft.description;
        if (name === null) for (const [key, command] of child.draft.subcommands) draft.attach(key, command);
        else draft.attach(name, child.draft);
        return null;
      },
    };
    application.onCall = () => {
      importRegistrations(modules);
      // An application with a single command is that command.
      const [only] = isGroup || draft.subcommands.size > 1 ? [] : draft.subcommands.values();
      const top = only ?? draft;
      if (entry(settings, 'add_completion') !== false) {
        top.add(['--install-completion'], {
          argument: 'none',
          description: 'Install completion for the current shell',
        });
        top.add(['--show-completion'], { argument: 'none', description: 'Show completion for the current shell' });
      }
      if (only) helpNames.note(only, settings);
      helpNames.addTo(top);
      return run.parsed(top);
    };
    run.built.push(draft);
    return application;
  }

  return underNames<Library[string]>(['typer', 'typer.main', 'typer.params'], {
    Typer: newApplication,
    Option: (args) => new Marker(true, args),
    Argument: (args) => new Marker(false, args),
    run: ({ positional: [subject] }, run) => {
      const draft = draftOf(subject, new Map());
      helpNames.addTo(draft);
      return run.parsed(draft);
    },
  });
}
