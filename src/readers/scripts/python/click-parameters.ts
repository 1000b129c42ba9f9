import type { OperandSpec, ParserTraits } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import type { Draft } from '../draft.js';
import { fixedCount } from '../evaluate/counts.js';
import { modelOf } from '../evaluate/externals.js';
import { choicesOf, type Dictionary, entry, knownText, toText, type Value } from '../evaluate/values.js';

/** typer's too, which is built on click. */
export const CLICK_TRAITS: ParserTraits = {
  ...GNU_TRAITS,
  optionalFromNextWord: true,
  abbreviations: false,
  afterSubcommand: false,
};

/** The `nargs` of an argument that takes all the words that are left. */
export const ANY_NUMBER = -1;

/** A tuple of types, such as `type=(str, int)`, takes a word for each. */
function nargsOf(settings: Dictionary): Value {
  const type = entry(settings, 'type');
  return entry(settings, 'nargs') ?? (Array.isArray(type) ? type.length : null);
}

export function operandOf(name: Value, settings: Dictionary): OperandSpec {
  const nargs = nargsOf(settings);
  const isRequired = entry(settings, 'required') ?? (entry(settings, 'default') === null && nargs !== ANY_NUMBER);
  const count = nargs === ANY_NUMBER ? { min: 1 } : fixedCount(nargs);
  return {
    name: knownText(name),
    valueCount: isRequired ? count : { ...(count ?? { max: 1 }), min: 0 },
    values: choicesOf(modelOf(entry(settings, 'type'))?.get('choices')),
  };
}

/** With `chain=True`, a group takes any number of its commands on one line. */
export function subcommandPlace(settings: Dictionary): OperandSpec {
  return { valueKind: 'subcommand', ...(entry(settings, 'chain') === true && { valueCount: { min: 1 } }) };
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
  const type = modelOf(setting('type'));
  const details = {
    argument: isFlag ? 'none' : flagValue ? 'optional' : 'required',
    argumentName: isFlag ? undefined : (knownText(setting('metavar')) ?? knownText(type?.get('metavar'))),
    valueCount: isFlag ? undefined : fixedCount(nargsOf(settings)),
    values: choicesOf(type?.get('choices')),
    description: typeof setting('help') === 'string' ? toText(setting('help')) : undefined,
    hidden: setting('hidden') === true || undefined,
  } as const;
  for (const side of [0, 1])
    draft.add(
      sides.flatMap((pair) => pair[side] ?? []),
      details,
    );
}
