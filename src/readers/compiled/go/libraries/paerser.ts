import type { CommandSpec, OptionSpec } from '../../../../spec/model.js';
import { addSwitch, FLAG_TRAITS, factsOfType, subcommandsOf } from '../conventions.js';
import type { Field, GoType } from '../go-type.js';
import { GoValue } from '../go-value.js';
import type { Library, Take } from './library.js';
import { Tag } from './tag.js';

const source = 'paerser';
const HEADING = { name: 'Name', aliases: [], description: 'Description', hidden: 'Hidden' };

/** Where a struct lies in the settings. `types` are those on the way to it, which ends a type that contains itself. */
interface Place {
  prefix: string;
  types: readonly GoType[];
}

function optionsOfStruct(struct: GoType, { prefix, types }: Place, take: Take): OptionSpec[] {
  if (types.includes(struct)) return [];
  const fields = take(0, () => [...struct.fields.values()]);
  return fields.flatMap((field) => optionsOfField(field, { prefix, types: [...types, struct] }, take));
}

function optionsOfField(field: Field, place: Place, take: Take): OptionSpec[] {
  const tag = Tag.of(field.tag);
  if (!field.isExported || tag.get('label') === '-') return [];
  const inside = (type: GoType, prefix: string): OptionSpec[] => optionsOfStruct(type, { ...place, prefix }, take);
  const type = field.type.pointee;
  if (field.isEmbedded) return inside(type, place.prefix);
  const single = tag.get('label-slice-as-struct');
  const name = `${place.prefix}${single || field.name}`.toLowerCase();
  const held = type.element?.pointee ?? type;
  // Below a map or a list of structs, a name has a part that the user makes up.
  if (type.kind === 'map' || (held !== type && held.kind === 'struct' && !single)) return [];
  const description = tag.get('description');
  const option = { names: [`--${name}`], description, hidden: description === '-' || undefined, source };
  const asSwitch: OptionSpec = { ...option, argument: 'none' };
  if (held.kind === 'struct')
    return [...(tag.get('label') === 'allowEmpty' ? [asSwitch] : []), ...inside(held, `${name}.`)];
  if (type.kind === 'bool') return [asSwitch];
  return [{ ...option, argument: 'required', ...factsOfType(type), ...(type.kind === 'slice' && { separator: ',' }) }];
}

function describe(command: GoValue, depth: number, take: Take): CommandSpec {
  const settings = command.get('Configuration')?.heldType?.pointee;
  // Without a loader, the words are not parsed into the settings.
  const isParsed = settings && !command.get('Resources')?.isNil;
  const options = isParsed ? optionsOfStruct(settings, { prefix: '', types: [] }, take) : [];
  addSwitch(options, 'help', 'show help', source);
  const children = take(depth, () => command.get('subCommands')?.items);
  return { options, subcommands: subcommandsOf(children, HEADING, (child) => describe(child, depth + 1, take)) };
}

/** traefik/paerser: each option is the path to a field in a command's struct of settings, such as `--log.level`. */
export const paerser: Library = {
  source,
  traits: FLAG_TRAITS,
  entries: ['execute'],
  recognize(linked, packagePath, take) {
    const type = /paerser/.test(packagePath) ? linked.types.struct(packagePath, 'Command') : undefined;
    if (!type?.fields.has('Configuration') || !type.fields.has('Resources')) return undefined;
    return { read: ([root]) => describe(GoValue.at(linked, type, root), 0, take) };
  },
};
