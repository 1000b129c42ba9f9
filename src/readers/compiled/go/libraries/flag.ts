import type { OptionSpec, ValueSpec } from '../../../../spec/model.js';
import { valuesInNotation } from '../../../text/values.js';
import { unquoteUsage } from '../conventions.js';
import type { GoType } from '../go-type.js';
import type { GoValue, Heap } from '../go-value.js';

/** What pflag gives a boolean and a counter that come with no argument. */
const IMPLIED_BY_SWITCH = /^(?:true|\+1)$/;
/** The names that flag and pflag give their own types of value. */
const NUMBER_TYPE = /^(?:u?int\d*|float\d+|duration)(?:Slice)?$/;
const SINGLE_TYPE = /^(?:u?int\d*|float\d+|duration|string|bool|ip|ipNet|ipMask|bytesHex|bytesBase64|text)$/;
const SPLIT_TYPE = /^(?:\w+Slice|stringTo\w+)$/;
const GROWING_TYPE = /^(?:\w+Array|count)$/;
/** The field in which a program's own type of value lists the words that it takes. */
const LISTS_CHOICES = /^(?:allowed|choices|enum|options|valid|variants|permitted|accepted)/i;

export type Details = Omit<OptionSpec, 'names' | 'source'>;

/** Whether a flag's `Value` says that it takes no argument. */
export function isBoolFlag(value: GoValue | undefined): boolean {
  const answer = value?.ask('IsBoolFlag');
  return answer !== undefined && (typeof answer[0] !== 'number' || (answer[0] & 0xff) !== 0);
}

/** The words that a `Value` of the program's own is limited to, where a field of it lists them. */
export function choicesOf(value: GoValue | undefined): string[] | undefined {
  const fields = [...(value?.target?.type.fields.keys() ?? [])].filter((name) => LISTS_CHOICES.test(name));
  const lists = fields.flatMap((name) => value?.get(name) ?? []);
  return lists.find(({ type, texts }) => type.element?.kind === 'string' && texts.length > 1)?.texts;
}

/** Reads the `Flag` of the standard library, of pflag, and of their forks. */
export class FlagReader {
  private readonly typeNames = new Map<GoType, string>();

  constructor(private readonly heap: Heap) {}

  details(flag: GoValue): Details {
    const value = flag.get('Value');
    const implied = flag.get('NoOptDefVal');
    const isSwitch = implied ? IMPLIED_BY_SWITCH.test(implied.text ?? '') : isBoolFlag(value);
    const usage = flag.get('Usage')?.roughText ?? '';
    const { description, argumentName: quoted } = unquoteUsage(usage);
    const typeName = this.typeNameOf(value);
    const option: Details = {
      argument: isSwitch ? 'none' : implied?.hasText ? 'optional' : 'required',
      description,
      repeats: repeatsOf(typeName, value?.heldType),
      hidden: flag.get('Hidden')?.isSet || flag.get('Deprecated')?.hasText,
    };
    if (isSwitch) return option;
    // With an implied value, pflag reads `-cauto` as a cluster.
    if (implied?.hasText) option.traits = { attachedValue: false };
    const argumentName = quoted ?? /^[a-z]+/i.exec(typeName.replace(/(?:Slice|Array|To\w+)$/, ''))?.[0];
    const values = choicesOf(value) ?? valuesInNotation(typeName);
    return {
      ...option,
      argumentName,
      values,
      valueKind: kindOf(flag, typeName),
      ...(SPLIT_TYPE.test(typeName) && { separator: ',' }),
    };
  }

  /** What pflag's help calls the argument: `stringSlice`. The standard library's types are named to match. */
  private typeNameOf(value: GoValue | undefined): string {
    const type = value?.heldType;
    if (!type) return '';
    let name = this.typeNames.get(type) ?? /flag\.(\w+)Value$/.exec(type.name)?.[1];
    if (name !== undefined) this.typeNames.set(type, name);
    else {
      const [pointer, length] = value.ask('Type') ?? [];
      name = this.heap.tracer.memory.string(pointer, length) ?? '';
    }
    return name.replace(/^func$/, '');
  }
}

function repeatsOf(typeName: string, type: GoType | undefined): boolean | undefined {
  if (SINGLE_TYPE.test(typeName) && /flag\./.test(type?.name ?? '')) return false;
  const grows =
    SPLIT_TYPE.test(typeName) || GROWING_TYPE.test(typeName) || /^(?:slice|map)$/.test(type?.pointee.kind ?? '');
  return grows || undefined;
}

/** cobra notes on a flag that it names a file or a directory. */
function kindOf(flag: GoValue, typeName: string): ValueSpec['valueKind'] {
  if (NUMBER_TYPE.test(typeName)) return 'number';
  const notes = flag.get('Annotations')?.entries.map(([key]) => key.text ?? '') ?? [];
  if (notes.some((note) => note.endsWith('subdirs_in_dir'))) return 'directory';
  return notes.some((note) => note.endsWith('filename_extensions')) ? 'file' : undefined;
}
