import type { OptionSpec, ValueSpec } from '../../../../spec/model.js';
import { valuesInNotation } from '../../../text/values.js';
import { unquoteUsage } from '../conventions.js';
import type { GoType } from '../go-type.js';
import type { GoValue, Heap } from '../go-value.js';
import type { Values } from '../values.js';

/** What pflag gives a boolean and a counter that come with no argument. */
const IMPLIED_BY_SWITCH = /^(?:true|\+1)$/;
/** The names that flag and pflag give their own types of value. */
const NUMBER_TYPE = /^(?:u?int\d*|float\d+|duration)(?:Slice)?$/;
const SINGLE_TYPE = /^(?:u?int\d*|float\d+|duration|string|bool|ip|ipNet|ipMask|bytesHex|bytesBase64|text)$/;
const SPLIT_TYPE = /^(?:\w+Slice|stringTo\w+)$/;
const GROWING_TYPE = /^(?:\w+Array|count)$/;
/** The field in which a program's own type of value lists the words that it takes. */
const LISTS_CHOICES = /^(?:allowed|choices|enum|options|valid|variants|permitted|accepted)/i;

/** The libraries' own types of value, but for those that pass the word on to the program's code. */
const TAKES_NO_WORDS = /^\*?p?flag\.(?!func|text|flagValueWrapper)/;

type Asking = Heap & { values: Values };

export type Details = Omit<OptionSpec, 'names' | 'source'>;

/** Whether a flag's `Value` says that it takes no argument. */
export function isBoolFlag(value: GoValue | undefined): boolean {
  const answer = value?.ask('IsBoolFlag');
  return answer !== undefined && (typeof answer[0] !== 'number' || (answer[0] & 0xff) !== 0);
}

/** The words that a `Value` of the program's own is limited to, where a field of it lists them. */
export function listedChoicesOf(value: GoValue | undefined): string[] | undefined {
  const fields = [...(value?.target?.type.fields.keys() ?? [])].filter((name) => LISTS_CHOICES.test(name));
  const lists = fields.flatMap((name) => value?.get(name) ?? []);
  return lists.find(({ type, texts }) => type.element?.kind === 'string' && texts.length > 1)?.texts;
}

/** Those, or else the words that its `Set` accepts. */
export function choicesOf({ tracer, values }: Asking, value: GoValue | undefined, usage: string): string[] | undefined {
  const listed = listedChoicesOf(value);
  const type = value?.heldType;
  const set = type?.methods.get('Set');
  if (listed || !value || set === undefined || TAKES_NO_WORDS.test(type?.name ?? '')) return listed;
  return values.acceptedBy(
    (word, effort) => tracer.call(set, [value.word(8), ...word], effort),
    `${set} ${value.word(8)}`,
    usage,
  );
}

export function filesOf(extensions: readonly string[]): ValueSpec {
  return { valueKind: 'file', ...(extensions.length > 0 && { extensions: [...extensions] }) };
}

/** Reads the `Flag` of the standard library, of pflag, and of their forks. */
export class FlagReader {
  private readonly typeNames = new Map<GoType, string>();

  constructor(private readonly heap: Asking) {}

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
    const values = choicesOf(this.heap, value, usage) ?? valuesInNotation(typeName);
    return {
      ...option,
      argumentName,
      values,
      ...kindOf(flag, typeName),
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
function kindOf(flag: GoValue, typeName: string): ValueSpec {
  if (NUMBER_TYPE.test(typeName)) return { valueKind: 'number' };
  const notes = flag.get('Annotations')?.entries ?? [];
  const noted = (ending: string): GoValue | undefined => notes.find(([key]) => key.text?.endsWith(ending))?.[1];
  if (noted('subdirs_in_dir')) return { valueKind: 'directory' };
  const extensions = noted('filename_extensions');
  return extensions ? filesOf(extensions.texts) : {};
}
