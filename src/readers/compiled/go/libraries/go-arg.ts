import type { CommandSpec, OperandSpec, OptionSpec } from '../../../../spec/model.js';
import { addSwitch, DEMANDS_SUBCOMMAND, FLAG_TRAITS, factsOfType, withInherited } from '../conventions.js';
import type { Field, GoType } from '../go-type.js';
import { PAIR_BYTES, type Word } from '../trace/word.js';
import type { Library, Linked, Take } from './library.js';
import { Tag } from './tag.js';

const source = 'go-arg';
/** Its settings come first, in registers or on the stack depending on the version. */
const [STACK_WORDS, MAX_STRUCTS] = [16, 16];

function fieldsOf(struct: GoType, depth: number, take: Take): Field[] {
  return take(depth, () => [...struct.fields.values()]).flatMap((field) => {
    if (Tag.of(field.tag).get('arg') === '-') return [];
    if (field.isEmbedded && field.type.kind === 'struct') return fieldsOf(field.type, depth + 1, take);
    return field.isExported ? [field] : [];
  });
}

function describe(structs: readonly GoType[], depth: number, take: Take): CommandSpec {
  const spec: CommandSpec = { options: [], subcommands: [] };
  const operands: OperandSpec[] = [];
  for (const { name, type, tag: text } of structs.flatMap((struct) => fieldsOf(struct, depth, take))) {
    const tag = Tag.of(text);
    const settings = tag.list('arg');
    const setting = (key: string): string | undefined =>
      settings.find((each) => each === key || each.startsWith(`${key}:`))?.slice(key.length + 1);
    const [description, command] = [tag.get('help') || setting('help'), setting('subcommand')];
    const { repeats, ...value } = factsOfType(type);
    if (command !== undefined) {
      const [first = '', ...aliases] = (command || name.toLowerCase()).split('|').map((each) => each.trim());
      spec.subcommands.push({ name: first, aliases, description, ...describe([type.pointee], depth + 1, take) });
    } else if (settings.includes('positional')) {
      const valueCount = { min: settings.includes('required') ? 1 : 0, ...(!repeats && { max: 1 }) };
      operands.push({ name: tag.get('placeholder') || name.toUpperCase(), description, ...value, valueCount });
    } else {
      // A lone `--` takes the long name away.
      const long = settings.find((each) => each.startsWith('--')) ?? `--${name.toLowerCase()}`;
      const names = [...settings.filter((each) => /^-[^-]/.test(each)), ...(long === '--' ? [] : [long])];
      const option: OptionSpec = { names, description, hidden: settings.includes('hidden'), source };
      const takesMany = repeats && !settings.includes('separate') && { valueCount: { min: 1 } };
      if (type.pointee.kind === 'bool') spec.options.push({ ...option, argument: 'none' });
      else
        spec.options.push({
          ...option,
          argument: 'required',
          argumentName: tag.get('placeholder'),
          ...value,
          ...(takesMany || { repeats }),
        });
    }
  }
  return { ...spec, ...(spec.subcommands.length > 0 ? DEMANDS_SUBCOMMAND : operands.length > 0 && { operands }) };
}

/** The types in the first slice of interfaces among these words that holds pointers to structs. */
function pointersAmong(words: readonly Word[], { tracer: { memory }, types }: Linked): GoType[] {
  for (const [index, first] of words.entries()) {
    const length = words[index + 1];
    if (typeof first !== 'number' || typeof length !== 'number' || length < 1 || length > MAX_STRUCTS) continue;
    const held = Array.from({ length }, (_, each) => types.at(Number(memory.peek(first + PAIR_BYTES * each)) || 0));
    if (held.every(({ kind, pointee }) => kind === 'pointer' && pointee.kind === 'struct')) return held;
  }
  return [];
}

/** alexflint/go-arg: the options are the fields of some structs, described by their tags. */
export const goArg: Library = {
  source,
  traits: { ...FLAG_TRAITS, afterSubcommand: true },
  entries: ['NewParser'],
  recognize(linked, packagePath, take) {
    if (!linked.types.struct(packagePath, 'Parser')?.fields.has('epilogue') && !packagePath.endsWith('/go-arg'))
      return undefined;
    return {
      read(args) {
        const { memory, stackArguments } = linked.tracer;
        const onStack = Array.from({ length: STACK_WORDS }, (_, index) => memory.word(stackArguments, 8 * index));
        const pointers = pointersAmong([...args, ...onStack], linked);
        if (pointers.length === 0) return undefined;
        const spec = describe(
          pointers.map(({ pointee }) => pointee),
          0,
          take,
        );
        addSwitch(spec.options, 'help', 'display this help and exit', source);
        if (pointers.some(({ methods }) => methods.has('Version')))
          spec.options.push({
            names: ['--version'],
            argument: 'none',
            description: 'display version and exit',
            source,
          });
        return withInherited(spec);
      },
    };
  },
};
