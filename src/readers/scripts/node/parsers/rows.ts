import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { ArgumentKind, ParserTraits, ValueKind, ValueSpec } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import type { Draft } from '../../draft.js';
import { externalName } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import { isObject, itemsOf, knownText, listOf, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { Conflicts, entriesOf, field, kebabCase, operand, record, textField } from './conventions.js';

/** How one library treats a table of options. The rows themselves look much alike in all of them. */
export interface Style {
  source: string;
  traits: ParserTraits;
  /** How the key `dryRun` is written. `documented` leaves it to the program's help. Absent: as it stands. */
  camelCase?: 'kebab' | 'documented';
  /** The library writes the help from the table, so a row that is not marked as hidden is meant for users. */
  writesHelp?: boolean;
  /** What an option without a type takes. */
  untyped?: ArgumentKind;
  /** Unless its row says otherwise, an option that is given twice overrides itself, or is an error. */
  takesOnce?: boolean;
  /** `--no-NAME` turns any flag off. With `instead`, the row of a flag that is on by default describes that form. */
  negation?: 'also' | 'instead';
  /** An option that is `multiple` takes all the words that follow it. */
  isGreedy?: boolean;
  /** The plain row that the library's own object holds. */
  unwrapRow?(row: Value): Value;
}

const NAME_FIELDS = ['long', 'longName', 'option', 'cliName', 'name', 'names', 'flag'];
export const ALIAS_FIELDS = [
  'short',
  'shortFlag',
  'shortName',
  'shorthand',
  'char',
  'abbr',
  'alias',
  'aliases',
  'charAliases',
];
const DESCRIPTION_FIELDS = ['summary', 'description', 'describe', 'desc', 'brief', 'help', 'helpText'];
const CHOICE_FIELDS = ['choices', 'enum', 'enumVals', 'validOptions', 'values', 'options'];
const LIST_FIELDS = ['multiple', 'isMultiple', 'lazyMultiple', 'variadic', 'array', 'concatRepeatedArrays'];
const PLACEHOLDER_FIELDS = ['valueHint', 'placeholder', 'helpValue', 'helpArg', 'typeLabel', 'hint', 'metavar'];

/** A flag that is on by default, and described like this, is written `--no-NAME`. */
const TURNS_OFF = /^(?:disable|do not|don't|turn off)\b/i;

type Kind = 'flag' | 'count' | 'operand' | 'text' | ValueKind;

/** What libraries call their types. optionator writes `[String]` for a list, and `path::String` for a label. */
const KINDS: [RegExp, Kind][] = [
  [/^(?:bool(?:ean)?|flag|switch)$/i, 'flag'],
  [/^(?:count(?:er)?|arrayOfBool|multiflag)$/i, 'count'],
  [/^(?:rest)?positionals?$/i, 'operand'],
  [/^(?:arrayOf)?(?:positive)?(?:int(?:eger)?|num(?:ber)?|float)$|^parse(?:Int|Float)$/i, 'number'],
  [/^(?:file|path)(?:::\S+)?$/i, 'file'],
  [/^dir(?:ectory)?$/i, 'directory'],
  [
    /^(?:arrayOf\w+|string|str|text|enum|choice|(?:multi)?option|parsed|custom|array|list|object|url|date|regexp|\w+::\w+)$|\|/i,
    'text',
  ],
];

export function kindNamed(name: string): Kind | undefined {
  return KINDS.find(([pattern]) => pattern.test(name.replace(/^\[|\]$/g, '')))?.[1];
}

/** A row may be nothing but its type: `{ quiet: Boolean, tag: [String] }`. */
function typeOf(row: Value): Value {
  if (!(row instanceof Map)) return row;
  const takesValue = field(row, 'flag') === true ? false : field(row, 'hasValue', 'takesValue', 'hasArg');
  return typeof takesValue === 'boolean' ? (takesValue ? 'string' : 'boolean') : field(row, 'type', 'kind');
}

/** Undefined for a row without a type, or with one that is not known. A function of the program converts a text. */
export function kindOfRow(row: Value): Kind | undefined {
  const [type] = listOf(typeOf(row) ?? (field(row, 'metavar') ? 'string' : null));
  if (typeof type === 'string') return kindNamed(type);
  return type instanceof Thing ? (kindNamed(externalName(type)) ?? 'text') : undefined;
}

export function descriptionOfRow(row: Value): string | undefined {
  if (!(row instanceof Map)) return undefined;
  // A text that can be translated is an object.
  return textField(row, ...DESCRIPTION_FIELDS) ?? textField(field(row, 'description'), 'message');
}

/** The keys that a row in a list goes by, the main one first. */
export function keysInRow(row: Value): Value[] {
  return listOf(field(row, ...NAME_FIELDS));
}

/** The rows of a list, or of an object with their keys. A list may hold headings too. */
export function rowsOf(table: Value): [key: string | undefined, row: Value][] {
  if (!Array.isArray(table)) return entriesOf(table) ?? pairsOf(table);
  return table.filter((row) => keysInRow(row).length > 0).map((row) => [undefined, row]);
}

export function addRows(draft: Draft, table: Value, style: Style): void {
  const conflicts = new Conflicts();
  for (const [key, wrapped] of rowsOf(table)) {
    const row = style.unwrapRow ? style.unwrapRow(wrapped) : wrapped;
    const own = row instanceof Map ? keysInRow(key === undefined ? row : withoutName(row)) : [];
    const keys = (own.length > 0 ? own : [key]).map(toText);
    if (kindOfRow(row) === 'operand') addOperand(draft, keys[0], row);
    else {
      // Only the key of an object may have been written in camel case for want of another way.
      const isVerbatim = own.length > 0 && style.camelCase === 'documented';
      const option = addOption(draft, keys, row, isVerbatim ? { ...style, camelCase: undefined } : style);
      conflicts.declare(key ?? keys[0] ?? HOLE, option);
      for (const other of listOf(fieldOfRow(row, 'conflicts', 'exclusive'))) conflicts.oppose(option, toText(other));
    }
  }
}

/** Under a key, `name` is most often a label. */
function withoutName(row: Value): Value {
  const long = knownText(field(row, 'long', 'full'));
  return long ? new Map([['long', long]]) : null;
}

function fieldOfRow(row: Value, ...names: string[]): Value {
  return row instanceof Map ? (field(row, ...names) ?? null) : null;
}

export function addOperand(draft: Draft, name: Value, row: Value): void {
  const isRequired = fieldOfRow(row, 'required', 'isRequired') === true;
  const isList = LIST_FIELDS.some((each) => fieldOfRow(row, each) === true) || typeOf(row) === 'restPositionals';
  draft.operands.push({ ...operand(name, isRequired, isList), ...valueOfRow(row), description: descriptionOfRow(row) });
}

function addOption(draft: Draft, keys: string[], row: Value, style: Style): OptionEvidence {
  const get = (...names: string[]): Value => fieldOfRow(row, ...names);
  const [type, kind, fallback] = [typeOf(row), kindOfRow(row), get('default', 'defaultValue')];
  const value = valueOfRow(row);
  const isFlag = kind === 'flag' || kind === 'count' || (!kind && typeof fallback === 'boolean');
  const argument = isFlag
    ? 'none'
    : kind || value.values || fallback !== null || get('metavar')
      ? 'required'
      : type === null
        ? style.untyped
        : undefined;
  const isList =
    kind === 'count' ||
    Array.isArray(type) ||
    /^(?:\[|arrayOf|multi|array$|list$)/.test(toText(type)) ||
    LIST_FIELDS.some((each) => get(each));
  const aliases = ALIAS_FIELDS.flatMap((name) => listOf(get(name))).filter((alias) => alias !== '');
  const all = [...aliases.map(toText), ...keys].toSorted((a, b) => Number(a.length > 2) - Number(b.length > 2));
  const details: Omit<OptionEvidence, 'names' | 'source'> = {
    argument,
    ...(!isFlag && { ...value, argumentName: placeholderOf(row) }),
    valueCount: style.isGreedy && !isFlag && get('multiple') === true ? { min: 1 } : undefined,
    description: descriptionOfRow(row),
    hidden: isHidden(row) || undefined,
    repeats: isList || (style.takesOnce && row !== undefined ? false : undefined),
    needsDocumenting: style.writesHelp ? undefined : 'names',
  };
  const isInDoubt = (key: string): boolean =>
    style.camelCase === 'documented' && /^[^-]/.test(key) && kebabCase(key) !== key;
  for (const key of all.filter(isInDoubt)) {
    for (const name of [key, kebabCase(key)]) draft.add([dashed(name)], { ...details, needsDocumenting: 'mention' });
  }
  const spell = (key: string): string =>
    key.startsWith('-') ? key : dashed(style.camelCase === 'kebab' ? kebabCase(key) : key);
  const option = draft.add(all.filter((key) => !isInDoubt(key)).map(spell), details);
  const main = keys.find((key) => key.length > 1 && !isInDoubt(key));
  if (kind !== 'count' && isFlag && main) addNegation(draft, option, spell(main), row, style);
  return option;
}

export function isHidden(row: Value): boolean {
  return fieldOfRow(row, 'hidden', 'isHidden') === true || listOf(fieldOfRow(row, 'groups')).includes('hidden');
}

function addNegation(draft: Draft, option: OptionEvidence, name: string, row: Value, style: Style): void {
  const text = knownText(fieldOfRow(row, 'negativeDescription', 'oppositeDescription', 'negatedDescription'));
  const isOn = [true, 'true'].includes(fieldOfRow(row, 'default') as string);
  const { writesHelp } = style;
  const negation = style.negation ?? (isOn && TURNS_OFF.test(option.description ?? '') ? 'instead' : undefined);
  const isWanted = text !== undefined || fieldOfRow(row, 'allowNo', 'negatable') === true || (isOn && negation);
  if (!(isWanted || negation) || !/^--(?!no-)/.test(name)) return;
  const { hidden, repeats, description } = option;
  const isTheForm = isOn && negation === 'instead';
  draft.add([`--no-${name.slice(2)}`], {
    argument: 'none',
    description: text ?? (isTheForm ? description : undefined),
    hidden,
    repeats,
    needsDocumenting: isWanted ? undefined : 'mention',
  });
  // What is left only restates the default.
  if (isTheForm) Object.assign(option, { hidden: true, description: undefined });
  else if (isOn && text && !writesHelp) option.needsDocumenting = 'mention';
}

function placeholderOf(row: Value): string | undefined {
  const label =
    knownText(listOf(fieldOfRow(row, ...PLACEHOLDER_FIELDS))[0]) ?? /(\w+)::/.exec(toText(typeOf(row)))?.[1];
  return label?.replace(/^[<[]|[>\]]$|^\{\w+ |\}$/g, '');
}

/** A JSON schema lists the values of a list under `items`, and those with a description each under `oneOf`. */
function choicesInSchema(row: Value): Value[] | undefined {
  const schema = fieldOfRow(row, 'items') ?? row;
  const choices = listOf(fieldOfRow(schema, 'oneOf', 'anyOf') ?? schema).flatMap((form) =>
    listOf(fieldOfRow(form, 'enum', 'const')).map((value) =>
      record({ value, description: fieldOfRow(form, 'const') && fieldOfRow(form, 'description', 'title') }),
    ),
  );
  return choices.length > 0 ? choices : undefined;
}

function valueOfRow(row: Value): ValueSpec {
  const kind = kindOfRow(row);
  // A type that is a `Map` leads from each value to its meaning.
  const listed =
    fieldOfRow(row, ...CHOICE_FIELDS) ?? choicesInSchema(row) ?? entriesOf(typeOf(row))?.map(([value]) => value);
  const choices = (Array.isArray(listed) ? itemsOf(listed) : [])
    .filter((choice) => fieldOfRow(choice, 'deprecated') !== true)
    .map((choice) => [toText(isObject(choice) ? field(choice, 'value') : choice), descriptionOfRow(choice)] as const)
    .filter(([value]) => isKnownText(value) && value !== '');
  const described = choices.flatMap(([value, text]) => (isKnownText(text) && text ? [[value, text] as const] : []));
  return {
    values: choices.length > 0 ? choices.map(([value]) => value) : undefined,
    valueDescriptions: described.length > 0 ? Object.fromEntries(described) : undefined,
    valueKind: kind === 'number' || kind === 'file' || kind === 'directory' ? kind : undefined,
    separator: knownText(fieldOfRow(row, 'delimiter')),
  };
}
