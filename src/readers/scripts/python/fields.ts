/** For the libraries that make a command line of annotations: the parameters of a function, or the fields of a class. */
import type { OptionSpec, ValueSpec } from '../../../spec/model.js';
import { fixedCount } from '../evaluate/counts.js';
import { External, externalName } from '../evaluate/externals.js';
import { type Arguments, choicesOf, entry, forced, knownText, Thing, type Value } from '../evaluate/values.js';
import { docstringOf } from './docstrings.js';
import type { Modules } from './modules.js';
import { PythonClass } from './objects/classes.js';
import { annotationsOf, Field } from './objects/records.js';
import { kindOfType } from './settings.js';
import { KINDS, type Parameter, parametersOf } from './standard/signatures.js';

/** About what making an option of a field costs. Nested classes multiply their fields, and this bounds that. */
const STEPS_FOR_A_FIELD = 10;

export interface Described extends Parameter {
  help: string | undefined;
}

/** A library's object inside `Annotated[...]`, such as `Parameter(name='-n')`. It may also decorate a class. */
export class Mark extends Thing {
  constructor(
    readonly role: string,
    readonly args: Arguments,
  ) {
    super();
  }

  override call({ positional: [subject] }: Arguments): Value {
    if (subject instanceof Thing) subject.set(MARK, this);
    return subject;
  }
}

const MARK = '%mark';

export interface Type {
  /** The members of a union, without `None`, or else the one type. */
  members: Value[];
  isOptional: boolean;
  /** What `Annotated` adds, innermost first. A marker such as `tyro.conf.Positional[int]` is among them. */
  marks: Value[];
}

/** Takes `Annotated`, `Optional` and unions off an annotation. Each member of a true union keeps its own marks. */
export function typeOf(annotation: Value): Type {
  const parameters = annotation instanceof External ? annotation.parameters : [];
  const name = externalName(annotation);
  if (parameters.length > 0 && /^(?:Union|Optional)$/.test(name)) {
    const all = alternatives(annotation);
    const members = all.filter((each) => each !== null);
    const inner = members.length === 1 ? typeOf(members[0]) : { members, marks: [] };
    return { ...inner, isOptional: members.length < all.length };
  }
  const isMarker = annotation instanceof External && annotation.name.startsWith('tyro.conf.');
  if (parameters.length > 0 && (isMarker || /^(?:Annotated|Final|(?:Not)?Required)$/.test(name))) {
    const inner = typeOf(parameters[0]);
    return { ...inner, marks: [...inner.marks, ...(isMarker ? [annotation] : parameters.slice(1))] };
  }
  const own = annotation instanceof PythonClass && annotation.find(MARK)?.value;
  return { members: [annotation], isOptional: false, marks: own ? [own] : [] };
}

function alternatives(type: Value): Value[] {
  const name = externalName(type);
  if (name !== 'Union' && name !== 'Optional') return [type];
  return [...(type as External).parameters.flatMap(alternatives), ...(name === 'Optional' ? [null] : [])];
}

/** Without an annotation, the type is that of the default. */
export function isBoolean(field: Parameter): boolean {
  if (!('annotation' in field)) return typeof field.default === 'boolean';
  const { members } = typeOf(field.annotation);
  return members.length === 1 && externalName(members[0]) === 'bool';
}

export function isCollection(type: Value): boolean {
  return /^(?:list|set|frozenset|tuple|sequence|iterable|deque)$/i.test(externalName(type));
}

/** Whether its fields become options in turn. */
export function isRecord(type: Value): type is PythonClass {
  if (!(type instanceof PythonClass) || type.enumMembers() || type.extendsExternal(/^(?:str|int|float|Path)$/))
    return false;
  return annotationsOf(type).size > 0 || type.find('__init__') !== undefined || type.isKnown;
}

/** `spell` gives the word for the member of an enumeration, from its name. */
export function valueSpecOf(
  annotation: Value,
  spell: (name: string) => string,
): ValueSpec & Pick<OptionSpec, 'places'> {
  const { members } = typeOf(annotation);
  const [type] = members;
  if (members.length > 1)
    return { values: choicesOf(members.flatMap((each) => valueSpecOf(each, spell).values ?? [])) };
  if (type instanceof PythonClass) return { values: choicesOf([...(type.enumMembers()?.keys() ?? [])].map(spell)) };
  const name = externalName(type);
  const parameters = type instanceof External ? type.parameters : [];
  if (name === 'Literal') return { values: choicesOf(parameters) };
  // The `...` of `tuple[int, ...]` is an unknown value.
  if (/^tuple$/i.test(name) && parameters.length > 0 && !parameters.includes(undefined))
    return { valueCount: fixedCount(parameters.length), places: parameters.map((each) => valueSpecOf(each, spell)) };
  if (isCollection(type)) return { ...valueSpecOf(parameters[0], spell), places: undefined, valueCount: { min: 0 } };
  if (/Directory(?:Path)?$/.test(name)) return { valueKind: 'directory' };
  return { valueKind: /(?:Path|File)$/.test(name) ? 'file' : kindOfType(type) };
}

/** Undefined for what is no function or class of the program. */
export function fieldsOf(subject: Value, modules: Modules): Described[] | undefined {
  const isClass = subject instanceof PythonClass;
  const initializer = isClass ? subject.find('__init__')?.value : undefined;
  const parameters = !isClass ? parametersOf(subject) : initializer ? parametersOf(initializer)?.slice(1) : undefined;
  const documented = new Map([...docstringOf(subject).parameters, ...docstringOf(initializer).parameters]);
  const fields =
    parameters?.map((each) => ({ ...each, help: undefined })) ?? (isClass ? declaredIn(subject, modules) : undefined);
  modules.run.spend((fields?.length ?? 0) * STEPS_FOR_A_FIELD);
  return fields?.map((each) => ({ ...each, help: documented.get(each.name) ?? each.help }));
}

function declaredIn(type: PythonClass, modules: Modules): Described[] {
  const owners = type.lineage.filter((each) => each instanceof PythonClass);
  return [...annotationsOf(type)].flatMap(([name, annotation]) => {
    const found = type.find(name);
    const settings = found?.value instanceof Field ? found.value.settings : undefined;
    if (settings?.get('init') === false || externalName(forced(annotation)) === 'KW_ONLY') return [];
    const hasDefault = settings ? ['default', 'default_factory', 'factory'].some((key) => settings.has(key)) : found;
    const comments = owners.map((owner) =>
      modules.loaded.get(owner.members.path)?.fieldComments().get(`${owner.name}.${name}`),
    );
    return {
      name,
      kind: KINDS.POSITIONAL_OR_KEYWORD,
      annotation: forced(annotation),
      ...(hasDefault && { default: settings ? settings.get('default') : found?.value }),
      help: knownText(entry(settings?.get('metadata'), 'help')) ?? comments.find(Boolean),
    };
  });
}

/** `PlainSgd` is `plain-sgd`. */
export function hyphenated(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-').toLowerCase();
}
