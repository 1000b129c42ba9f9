import { isWithin } from '../../../gaps/budget.js';
import type { OptionSpec, ValueSpec } from '../../../spec/model.js';
import { dashed } from '../../../spec/text.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { externalName, Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  entry,
  forced,
  knownText,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { docstringOf } from './docstrings.js';
import type { Modules } from './modules.js';
import { PythonClass } from './objects/classes.js';
import { Namespace } from './objects/python-object.js';
import { importRegistrations } from './registrations.js';
import { kindOfType, ValueType } from './settings.js';
import { loadObject } from './standard/imports.js';
import { KINDS, parametersOf } from './standard/signatures.js';

const APPLICATION = ['plumbum.cli.Application', 'plumbum.cli.application.Application'];
/** Subcommands are applications in turn, and may name each other. */
const MAX_DEPTH = 5;
const OWN_SWITCHES: [string[], string][] = [
  [['-h', '--help'], 'Prints this help message and quits'],
  [['--help-all'], 'Prints help messages of all sub-commands and quits'],
  [['-v', '--version'], "Prints the program's version and quits"],
];
/** Where a method keeps the switch that it was made, and `main` the types of its operands. */
const [SWITCH, VALIDATORS] = ['%switch', '%validators'];
/** Starts the name of the member that holds a subcommand. */
const SUBCOMMAND = '%subcommand ';

const spelled = (names: Value): string[] => listOf(names).map((name) => dashed(toText(name).replace(/^-+/, '')));

function factsOf(type: Value): ValueSpec {
  if (type instanceof ValueType) return type.facts;
  const name = externalName(type);
  if (/^(?:Existing|Make)Directory$/.test(name)) return { valueKind: 'directory' };
  return { valueKind: /^(?:ExistingFile|NonexistentPath)$/.test(name) ? 'file' : kindOfType(type) };
}

/** `type` is null for a switch that takes nothing. */
function newSwitch(names: Value, type: Value, { named }: Arguments, details: Partial<OptionSpec>): Model {
  const model = new Model(new Draft('plumbum'));
  model.draft.add(spelled(names), {
    ...details,
    ...factsOf(type),
    argument: type === null ? 'none' : 'required',
    description: toText(entry(named, 'help') ?? details.description),
    ...(named.has('excludes') && { excludes: spelled(named.get('excludes')) }),
  });
  return model;
}

/** `@switch(names, argtype, argname, list)`. `@autoswitch` takes the name from the method. */
function switchDecorator(args: Arguments, isAutomatic: boolean): Value {
  const at = isAutomatic ? 0 : 1;
  return new Native(({ positional: [method] }) => {
    if (!(method instanceof Thing)) return undefined;
    const names = isAutomatic ? toText(method.get('__name__')).replaceAll('_', '-') : argument(args, 0, 'names');
    const details = {
      description: docstringOf(method).summary,
      argumentName: knownText(argument(args, at + 1, 'argname')),
      repeats: argument(args, at + 2, 'list') === true,
    };
    method.set(SWITCH, newSwitch(names, argument(args, at, 'argtype'), args, details));
    return method;
  });
}

function addOperands(draft: Draft, main: Value): void {
  const validators = main instanceof Thing ? listOf(main.get(VALIDATORS) ?? null) : [];
  for (const [at, parameter] of (parametersOf(main)?.slice(1) ?? []).entries()) {
    const optional = 'default' in parameter ? { min: 0, max: 1 } : undefined;
    const valueCount = parameter.kind === KINDS.VAR_POSITIONAL ? { min: 0 } : optional;
    draft.operands.push({ name: parameter.name, valueCount, ...factsOf(validators[at] ?? parameter.annotation) });
  }
}

/** plumbum's `cli`: an application is a class, whose members are its switches. */
export function plumbumLibrary(modules: Modules): Library {
  function draftOf(written: Value, depth: number): Draft {
    const application = typeof written === 'string' ? loadObject(written, modules) : written;
    const abbreviations = application instanceof PythonClass && application.get('ALLOW_ABBREV') === true;
    const draft = new Draft('plumbum', { ...GNU_TRAITS, abbreviations, afterSubcommand: false });
    if (
      !(application instanceof PythonClass) ||
      !isWithin(depth, MAX_DEPTH, { doing: 'reading its subcommands', unit: 'levels' })
    )
      return Object.assign(draft, { whole: false });
    modules.run.noteProgress(`application ${application.name}`);
    const owners = application.lineage.filter((each) => each instanceof PythonClass);
    // The first option with a name keeps it, so a subclass comes before its bases.
    for (const [key, stored] of owners.flatMap(({ members }) => [...members.variables])) {
      modules.run.spend(1);
      if (key.startsWith(SUBCOMMAND)) draft.attach(key.slice(SUBCOMMAND.length), draftOf(stored, depth + 1));
      const member = key.startsWith('%') ? undefined : forced(stored);
      const declared = modelOf(member) ?? modelOf(member instanceof Thing ? member.get(SWITCH) : undefined);
      if (declared) draft.copy(declared.draft);
    }
    for (const [names, description] of OWN_SWITCHES) draft.add(names, { argument: 'none', description });
    for (const name of spelled(application.find('%unbound')?.value ?? null)) draft.remove(name);
    addOperands(draft, application.find('main')?.value);
    draft.demandsSubcommand = draft.operands.every(({ valueCount }) => valueCount?.min === 0);
    draft.description = application.find('DESCRIPTION')?.value ?? docstringOf(application).summary;
    return draft;
  }

  const parse: Library[string] = ({ positional: [application] }, run) => {
    importRegistrations(modules);
    return run.parsed(draftOf(application, 1));
  };
  return {
    ...Object.fromEntries(APPLICATION.map((name) => [name, () => new Namespace()])),
    ...underNames<Library[string]>(APPLICATION, {
      run: parse,
      subcommand: (args) => {
        const [parent, name, child] = [args.positional[0], argument(args, 1, 'name'), argument(args, 2, 'subapp')];
        const register = (application: Value): Value => {
          if (parent instanceof Thing) parent.set(SUBCOMMAND + toText(name), application);
          return application;
        };
        return child === null ? new Native(({ positional }) => register(positional[0])) : register(child);
      },
      unbind_switches: ({ positional: [application, ...names] }) =>
        void (application instanceof Thing && application.set('%unbound', names)),
    }),
    ...underNames<Library[string]>(['plumbum.cli', 'plumbum.cli.switches'], {
      switch: (args) => switchDecorator(args, false),
      autoswitch: (args) => switchDecorator(args, true),
      SwitchAttr: (args) => {
        const type = args.positional.length > 1 || args.named.has('argtype') ? argument(args, 1, 'argtype') : 'str';
        const details = {
          repeats: argument(args, 3, 'list') === true,
          argumentName: knownText(argument(args, 4, 'argname')),
        };
        return newSwitch(argument(args, 0, 'names'), type, args, details);
      },
      Flag: (args) => newSwitch(argument(args, 0, 'names'), null, args, { repeats: false }),
      CountOf: (args) => newSwitch(argument(args, 0, 'names'), null, args, { repeats: true }),
      Range: () => new ValueType({ valueKind: 'number' }),
      Set: ({ positional, named }) => {
        const csv = entry(named, 'csv');
        return new ValueType({ values: choicesOf(positional), separator: csv === true ? ',' : knownText(csv) });
      },
      positional: ({ positional: validators }) =>
        new Native(({ positional: [main] }) => {
          if (main instanceof Thing) main.set(VALIDATORS, validators);
          return main;
        }),
    }),
  };
}
