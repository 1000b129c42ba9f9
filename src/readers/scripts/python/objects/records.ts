import { Closure } from '../../evaluate/closure.js';
import { escapeAll } from '../../evaluate/externals.js';
import { type Arguments, type Dictionary, forced, invoke, Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { PythonClass } from './classes.js';
import { Descriptor } from './functions.js';
import { Instance } from './instances.js';

/** `dataclasses.field(...)`, and its like in attrs. */
export class Field extends Thing {
  constructor(readonly settings: Dictionary) {
    super();
  }

  get initial(): Value {
    const factory = this.settings.get('default_factory') ?? this.settings.get('factory');
    return factory ? invoke(factory) : this.settings.get('default');
  }
}

/** What `enum.auto()` returns. */
export class AutomaticValue extends Thing {}

/** The annotated names of a class and its ancestors, with their types. */
export function annotationsOf(type: PythonClass): Dictionary {
  return new Map(
    type.lineage.toReversed().flatMap((each) => {
      const own = each instanceof PythonClass && each.members.variables.get('__annotations__');
      return own instanceof Map ? [...own] : [];
    }),
  );
}

/** For a class without a constructor: a data class, a named tuple, or one that a library builds in their manner. */
export function fillFields(instance: Instance, args: Arguments): void {
  const { type } = instance;
  const fields = [...annotationsOf(type).keys()];
  const settable = fields.filter((name) => {
    const field = type.find(name)?.value;
    if (!(field instanceof Field)) return true;
    instance.set(name, field.initial);
    return field.settings.get('init') !== false;
  });
  for (const [position, value] of args.positional.entries()) instance.set(settable[position] ?? HOLE, value);
  for (const [name, value] of args.named) instance.set(name, value);
  if (type.extendsExternal(/^NamedTuple$/)) instance.base = fields.map((name) => instance.get(name));
  else if (!type.isKnown) escapeAll(args);
  for (const hook of ['__post_init__', '__attrs_post_init__']) if (type.find(hook)) invoke(instance.get(hook));
}

/** Undefined for a class that is no enumeration. */
export function enumMembers(type: PythonClass): Dictionary | undefined {
  if (!type.extendsExternal(/^(?:Int|Str)?(?:Enum|Flag)$/)) return undefined;
  const isText = type.extendsExternal(/^(?:str|StrEnum)$/);
  const members: Dictionary = new Map();
  for (const [name, stored] of type.members.variables) {
    if (!/^\p{L}[^.]*$/u.test(name)) continue;
    const written = forced(stored);
    if (written instanceof Closure || written instanceof Descriptor) continue;
    const automatic = isText ? name.toLowerCase() : undefined;
    const value = written instanceof AutomaticValue ? automatic : written;
    const member = new Instance(type);
    member.attributes.set('name', name).set('value', value).set('_value_', value);
    member.base = isText ? value : null;
    members.set(name, member);
  }
  return members;
}
