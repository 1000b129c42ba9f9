import type { CommandSpec, OperandSpec, OptionSpec, ValueKind, ValueSpec } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import {
  addSwitch,
  asOnlyHere,
  DEMANDS_SUBCOMMAND,
  factsOfType,
  GNU_LIKE_TRAITS,
  withInherited,
} from '../conventions.js';
import type { Field, GoType } from '../go-type.js';
import type { Effort } from '../trace/guide.js';
import type { Library, Linked, Take } from './library.js';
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

/** Enough for a method that returns a constant. */
const SIGNING: Effort = { steps: 3000, guesses: 0 };

/** What differs between the library's releases. */
interface Release {
  /** Since 0.9. */
  hasAliasesOfFlags: boolean;
  /** Since 1.16, a field can have plain keys beside `kong`, an alias of one letter has one dash, and a command that has subcommands can run by itself. */
  isFrom116: boolean;
  /** Since 1.15, the method `Signature` of a field's type gives defaults for its tag. */
  signatureOf(type: GoType): string;
}

/** A field, with the prefixes that the structs it is embedded in give to its name and to its groups of rivals. */
interface Member {
  field: Field;
  tag: Tag;
  prefix: string;
  xorPrefix: string;
}

function tagOf(text: string, { isFrom116 }: Release): Tag {
  const plain = Tag.of(text);
  if (!plain.has('kong')) return plain;
  const settings = new Tag(
    [...plain.get('kong').matchAll(SETTING)].map(([, key = '', quoted, bare]) => [key, quoted ?? bare ?? '']),
  );
  return isFrom116 ? settings.over(plain) : settings;
}

function wordsIn(...lists: string[]): string[] {
  return lists.flatMap((list) => list.split(/[, ]/)).filter(Boolean);
}

function groupsOf({ tag, xorPrefix }: Member): string[] {
  return wordsIn(...tag.all('xor')).map((group) => xorPrefix + group);
}

/** `HTTPProxy2` gives `http-proxy-2`. */
function hyphenated(name: string): string {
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
  return prefix + (tag.get('name') || hyphenated(field.name));
}

function optionsOf(member: Member, all: readonly Member[], release: Release): OptionSpec[] {
  const { field, tag } = member;
  const [name, hidden, groups] = [nameOf(member), tag.has('hidden'), groupsOf(member)];
  const rivals = all.filter((each) => each !== member && groupsOf(each).some((group) => groups.includes(group)));
  const aliases = release.hasAliasesOfFlags ? wordsIn(tag.get('aliases')) : [];
  const names = [
    ...wordsIn(tag.get('short')).map((letter) => `-${letter}`),
    `--${name}`,
    ...aliases.map((alias) => (release.isFrom116 ? dashed(alias) : `--${alias}`)),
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

function membersOf(struct: GoType, around: Member | undefined, depth: number, take: Take, release: Release): Member[] {
  const fields = take(depth, () => [...struct.fields.values()]);
  const isIgnored = ({ tag }: Field): boolean => Tag.of(tag).get('kong') === '-';
  // A field that is ignored takes those of its name in embedded structs with it.
  const ignored = new Set(fields.filter(isIgnored).map(({ name }) => name));
  const members = fields.flatMap((field): Member[] => {
    if (isIgnored(field) || field.type.kind === 'interface') return [];
    const tag = tagOf(field.tag, release).over(tagOf(release.signatureOf(field.type.pointee), release));
    const prefix = (around?.prefix ?? '') + tag.get('prefix');
    const member = { field, tag, prefix, xorPrefix: (around?.xorPrefix ?? '') + tag.get('xorprefix') };
    const isFlattened = (field.isEmbedded || tag.has('embed')) && !tag.has('cmd');
    if (isFlattened) return membersOf(field.type.pointee, member, depth + 1, take, release);
    return field.isExported ? [member] : [];
  });
  return members.filter(({ field }) => !ignored.has(field.name));
}

function describe(struct: GoType, depth: number, take: Take, release: Release): CommandSpec {
  const members = membersOf(struct, undefined, depth, take, release);
  const flags = members.filter(({ tag }) => !tag.has('cmd') && !tag.has('arg'));
  const rivalling = flags.filter(({ tag }) => tag.has('xor'));
  const spec: CommandSpec = { options: flags.flatMap((flag) => optionsOf(flag, rivalling, release)), subcommands: [] };
  const operands: OperandSpec[] = [];
  let isOptional = release.isFrom116 && struct.methodNamed('Run') !== undefined;
  for (const member of members.filter((each) => !flags.includes(each))) {
    const { field, tag } = member;
    const inner = describe(field.type.pointee, depth + 1, take, release);
    if (tag.has('cmd')) {
      const heading = { name: nameOf(member), aliases: wordsIn(tag.get('aliases')), description: helpOf(tag) };
      spec.subcommands.push({ ...heading, hidden: tag.has('hidden') || undefined, ...inner });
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

/** A build need not record its libraries' versions, so a release is told by the functions and fields that it has added. */
function releaseOf({ table, types, tracer }: Linked, packagePath: string): Release {
  const asksSignatures = table.hasName(`${packagePath}.maybeGetSignature`);
  return {
    hasAliasesOfFlags: types.struct(packagePath, 'Flag')?.fields.has('Aliases') ?? false,
    isFrom116: table.hasName(`${packagePath}.parseStructTagItems`),
    signatureOf(type) {
      const method = asksSignatures ? type.methodNamed('Signature') : undefined;
      const [pointer, length] = method ? tracer.call(method, [tracer.memory.allocate(type.size)], SIGNING) : [];
      return tracer.memory.string(pointer, length) ?? '';
    },
  };
}

/** alecthomas/kong: options, operands and commands are the fields of one struct, described by their tags. */
export const kong: Library = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['New'],
  recognize(linked, packagePath, take) {
    const { types } = linked;
    if (!/kong/.test(packagePath) || !types.struct(packagePath, 'Kong')?.fields.has('Model')) return undefined;
    return {
      read([type]) {
        if (typeof type !== 'number') return undefined;
        const spec = describe(types.at(type).pointee, 0, take, releaseOf(linked, packagePath));
        addSwitch(spec.options, 'help', 'Show context-sensitive help.', source);
        return withInherited(spec);
      },
    };
  },
};
