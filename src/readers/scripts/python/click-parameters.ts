import type { OperandSpec, ParserTraits, ValueSpec } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import type { Draft } from '../draft.js';
import { fixedCount } from '../evaluate/counts.js';
import { externalName } from '../evaluate/externals.js';
import { choicesOf, type Dictionary, entry, given, knownText, Thing, toText, type Value } from '../evaluate/values.js';
import { endOptionsAtFirstOperand } from '../operands.js';
import { offeredBy } from './completers.js';
import { Instance } from './objects/instances.js';
import { kindOfType } from './settings.js';
import { parametersOf } from './standard/signatures.js';

/** typer's too, which is built on click. */
export const CLICK_TRAITS: ParserTraits = {
  ...GNU_TRAITS,
  optionalFromNextWord: true,
  abbreviations: false,
  afterSubcommand: false,
};

/** The `nargs` of an argument that takes all the words that are left. */
export const ANY_NUMBER = -1;

/** The arguments of `shell_complete`: the context, the parameter, and the word so far. */
const NOTHING_TYPED = given(undefined, undefined, '');

/** A tuple of types, such as `type=(str, int)`, takes a word for each. */
function nargsOf(settings: Dictionary): Value {
  const type = entry(settings, 'type');
  return entry(settings, 'nargs') ?? (Array.isArray(type) ? type.length : null);
}

/** A `type=` of click's own, such as `click.Path()`. */
export class ParameterType extends Thing {
  constructor(readonly facts: ValueSpec & { metavar?: string }) {
    super();
  }

  override get model(): Thing {
    return this;
  }
}

export function pathType(settings: Dictionary): ParameterType {
  if (entry(settings, 'file_okay') === false) return new ParameterType({ metavar: 'DIR', valueKind: 'directory' });
  return new ParameterType({ metavar: entry(settings, 'dir_okay') === false ? 'FILE' : 'PATH', valueKind: 'file' });
}

/** Without a `type=`, the type is that of the default. */
function factsOfType(type: Value, fallback: Value = null): ParameterType['facts'] {
  const known = type instanceof Thing && (type.model ?? type);
  if (known instanceof ParameterType) return known.facts;
  if (type === null && typeof fallback === 'number') return { valueKind: 'number' };
  const offered = type instanceof Instance && offeredBy(type.get('shell_complete'), NOTHING_TYPED);
  return { valueKind: kindOfType(type), values: choicesOf(type instanceof Thing ? type : null), ...offered };
}

/** `autocompletion` is what click 7 and typer call the callback. typer gives it only the arguments that it names. */
function factsOf(settings: Dictionary): ParameterType['facts'] {
  const older = entry(settings, 'autocompletion');
  const parameters = parametersOf(older)?.map(({ name, annotation }, at) =>
    at === 2 || name === 'incomplete' || externalName(annotation) === 'str' ? '' : undefined,
  );
  return {
    ...factsOfType(entry(settings, 'type'), entry(settings, 'default')),
    ...offeredBy(older, given(...(parameters ?? []))),
    ...offeredBy(entry(settings, 'shell_complete'), NOTHING_TYPED),
  };
}

/** What each word can be, for a tuple of types of which one says anything. */
function placesOf(settings: Dictionary): ValueSpec[] | undefined {
  const type = entry(settings, 'type');
  const places = (Array.isArray(type) ? type : []).map((each) => factsOfType(each));
  if (!places.some(({ values, valueKind }) => values ?? valueKind)) return undefined;
  return places.map(({ values, valueKind }) => ({ values, valueKind }));
}

/** A tuple that has to be given is an operand for each of its places. */
export function operandsOf(name: Value, settings: Dictionary): OperandSpec[] {
  const operand = operandOf(name, settings);
  const places = operand.valueCount?.min ? placesOf(settings) : undefined;
  return places?.map((place) => ({ ...operand, valueCount: undefined, ...place })) ?? [operand];
}

function operandOf(name: Value, settings: Dictionary): OperandSpec {
  const nargs = nargsOf(settings);
  const isRequired = entry(settings, 'required') ?? (entry(settings, 'default') === null && nargs !== ANY_NUMBER);
  const count = nargs === ANY_NUMBER ? { min: 1 } : fixedCount(nargs);
  const { values, valueDescriptions, valueKind } = factsOf(settings);
  return {
    name: toText(name),
    description: toText(entry(settings, 'help')),
    valueCount: isRequired ? count : { ...(count ?? { max: 1 }), min: 0 },
    values,
    valueDescriptions,
    valueKind,
  };
}

/** With `chain=True`, a group takes any number of its commands on one line. */
export function subcommandPlace(settings: Dictionary): OperandSpec {
  return { valueKind: 'subcommand', ...(entry(settings, 'chain') === true && { valueCount: { min: 1 } }) };
}

/** To be called once a command has its operands. */
export function applyContextSettings(draft: Draft, settings: Dictionary): void {
  if (entry(entry(settings, 'context_settings'), 'allow_interspersed_args') === false) endOptionsAtFirstOperand(draft);
}

/** Adds the option that declarations such as `-v`, `--color/--no-color` and `name` describe. */
export function addDeclared(draft: Draft, declarations: Value[], settings: Dictionary): void {
  const setting = (name: string) => entry(settings, name);
  const sides = declarations.map((each) =>
    toText(each)
      .split('/')
      .map((name) => name.trim()),
  );
  const flagValue = setting('flag_value') !== null;
  const isFlag =
    setting('is_flag') === true ||
    setting('count') === true ||
    (flagValue && setting('is_flag') !== false) ||
    sides.some((pair) => pair.length > 1);
  const type = isFlag ? {} : factsOf(settings);
  const isRepeated = [setting('multiple'), setting('count')];
  const details = {
    argument: isFlag ? 'none' : flagValue ? 'optional' : 'required',
    argumentName: isFlag ? undefined : (knownText(setting('metavar')) ?? type.metavar),
    valueCount: isFlag ? undefined : fixedCount(nargsOf(settings)),
    values: type.values,
    valueDescriptions: type.valueDescriptions,
    places: isFlag ? undefined : placesOf(settings),
    valueKind: type.valueKind,
    repeats: isRepeated.includes(true) || (isRepeated.includes(undefined) ? undefined : false),
    description: typeof setting('help') === 'string' ? toText(setting('help')) : undefined,
    hidden: setting('hidden') === true || undefined,
  } as const;
  for (const side of [0, 1])
    draft.add(
      sides.flatMap((pair) => pair[side] ?? []),
      details,
    );
}
