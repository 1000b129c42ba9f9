import type { CommandSpec, OperandSpec, OptionSpec, ValueKind, ValueSpec } from '../../../../spec/model.js';
import { addSwitch, DEMANDS_SUBCOMMAND, factsOfType, GNU_LIKE_TRAITS, withInherited } from '../conventions.js';
import type { Field, GoType } from '../go-type.js';
import type { Library, Take } from './library.js';
import { Tag } from './tag.js';

const source = 'kong';
const KINDS: Readonly<Record<string, ValueKind>> = {
  path: 'file',
  existingfile: 'file',
  existingdir: 'directory',
  filecontent: 'file',
};
/** `name`, `name=value` or `name='value'`, where all of a field's settings are in the one key `kong`. */
const SETTING = /([\w-]+)(?:=(?:'((?:[^'\\]|\\.)*)'|([^,]*)))?/g;

/** A field, with the prefix that the structs it is embedded in give it. */
interface Member {
  field: Field;
  tag: Tag;
  prefix: string;
  hidden: boolean;
}

function tagOf({ tag }: Field): Tag {
  const plain = Tag.of(tag);
  if (!plain.has('kong')) return plain;
  return new Tag(
    [...plain.get('kong').matchAll(SETTING)].map(([, key = '', quoted, bare]) => [key, quoted ?? bare ?? '']),
  );
}

/** `HTTPProxy2` gives `http-proxy-2`. */
function dashed(name: string): string {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^A-Za-z\d]+/g) ?? []).join('-').toLowerCase();
}

/** Variables get their values from the program's code, so only a default that the tag gives is known. */
function helpOf(tag: Tag): string {
  return tag.get('help').replace(/\$\{\w+(?:=([^}]*))?\}/g, (_, fallback?: string) => fallback ?? '...');
}

function valueSpecOf({ field, tag }: Member): ValueSpec & Pick<OptionSpec, 'repeats'> {
  const facts = factsOfType(field.type);
  const separator = field.type.kind === 'slice' && facts.repeats ? tag.get('sep') || ',' : 'none';
  return {
    ...facts,
    ...(Object.hasOwn(KINDS, tag.get('type')) && { valueKind: KINDS[tag.get('type')] }),
    ...(separator !== 'none' && { separator }),
    ...(!tag.get('enum').includes('$') && { values: tag.list('enum') }),
  };
}

function nameOf({ field, tag, prefix }: Member): string {
  return prefix + (tag.get('name') || dashed(field.name));
}

function optionsOf(member: Member, all: readonly Member[]): OptionSpec[] {
  const { field, tag, hidden } = member;
  const name = nameOf(member);
  const rivals = all.filter((each) => each !== member && each.tag.list('xor').some((x) => tag.list('xor').includes(x)));
  const names = [
    ...tag.list('short').map((letter) => `-${letter}`),
    `--${name}`,
    ...tag.list('aliases').map((alias) => `--${alias}`),
  ];
  const excludes = rivals.length > 0 ? rivals.map((each) => `--${nameOf(each)}`) : undefined;
  const option = { names, description: helpOf(tag), hidden, excludes, source };
  if (tag.get('type') === 'counter') return [{ ...option, argument: 'none', repeats: true }];
  if (field.type.pointee.kind !== 'bool')
    return [{ ...option, argument: 'required', argumentName: tag.get('placeholder'), ...valueSpecOf(member) }];
  // Before it could be given a name, the negation was turned on with `true`.
  const negation = /^(?:true)?$/.test(tag.get('negatable')) ? `no-${name}` : tag.get('negatable');
  const negations = tag.has('negatable') ? [{ ...option, names: [`--${negation}`] }] : [];
  return [option, ...negations].map((each) => ({ ...each, argument: 'none', repeats: false }));
}

function operandOf(member: Member): OperandSpec {
  const { repeats, separator: _, ...value } = valueSpecOf(member);
  const min = member.tag.has('optional') || member.tag.has('default') ? 0 : 1;
  return {
    name: nameOf(member),
    description: helpOf(member.tag),
    ...value,
    valueCount: { min, ...(!repeats && { max: 1 }) },
  };
}

function membersOf(struct: GoType, around: Pick<Member, 'prefix'>, depth: number, take: Take): Member[] {
  return take(depth, () => [...struct.fields.values()]).flatMap((field): Member[] => {
    const tag = tagOf(field);
    if (tag.has('-') || field.type.kind === 'interface') return [];
    const member = { field, tag, prefix: around.prefix + tag.get('prefix'), hidden: tag.has('hidden') };
    const isFlattened = (field.isEmbedded || tag.has('embed')) && !tag.has('cmd');
    if (isFlattened) return membersOf(field.type.pointee, member, depth + 1, take);
    return field.isExported ? [member] : [];
  });
}

/** The default command's options work without its name, but not below another command. */
function asOnlyHere(option: OptionSpec): OptionSpec {
  return { ...option, traits: { afterSubcommand: false } };
}

function describe(struct: GoType, depth: number, take: Take): CommandSpec {
  const members = membersOf(struct, { prefix: '' }, depth, take);
  const flags = members.filter(({ tag }) => !tag.has('cmd') && !tag.has('arg'));
  const rivalling = flags.filter(({ tag }) => tag.has('xor'));
  const spec: CommandSpec = { options: flags.flatMap((flag) => optionsOf(flag, rivalling)), subcommands: [] };
  const operands: OperandSpec[] = [];
  let isOptional = false;
  for (const member of members.filter((each) => !flags.includes(each))) {
    const { field, tag, hidden } = member;
    const inner = describe(field.type.pointee, depth + 1, take);
    if (tag.has('cmd')) {
      const heading = { name: nameOf(member), aliases: tag.list('aliases'), description: helpOf(tag) };
      spec.subcommands.push({ ...heading, hidden: hidden || undefined, ...inner });
      isOptional ||= tag.has('default');
      if (tag.get('default') === 'withargs') spec.options.push(...inner.options.map(asOnlyHere));
    } else if (inner.subcommands.length > 0) {
      // An operand that is a struct has commands that follow it.
      operands.push(...(inner.operands ?? []));
      spec.subcommands.push(...inner.subcommands);
    } else operands.push(operandOf(member));
  }
  if (spec.subcommands.length > 0 && !isOptional && !operands.some(({ valueKind }) => valueKind === 'subcommand'))
    operands.push(...(DEMANDS_SUBCOMMAND.operands ?? []));
  return operands.length > 0 ? { ...spec, operands } : spec;
}

/** alecthomas/kong: options, operands and commands are the fields of one struct, described by their tags. */
export const kong: Library = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['New'],
  recognize({ types }, packagePath, take) {
    if (!/kong/.test(packagePath) || !types.struct(packagePath, 'Kong')?.fields.has('Model')) return undefined;
    return {
      read([type]) {
        if (typeof type !== 'number') return undefined;
        const spec = describe(types.at(type).pointee, 0, take);
        addSwitch(spec.options, 'help', 'Show context-sensitive help.', source);
        return withInherited(spec);
      },
    };
  },
};
