/**
 * The commands that azure-cli-core's generator writes, one class in a file. There are thousands, in a fixed form, so they
 * are read from their text and not evaluated.
 */
import type { OptionSpec } from '../../../../spec/model.js';
import { outline } from '../syntax/logical-lines.js';

export type Schema = Map<string, Omit<OptionSpec, 'source'>>;

/** The kinds of argument that have names without being told. */
const USUAL: Record<string, { names: string[]; description: string }> = {
  AAZResourceGroupNameArg: { names: ['--resource-group', '-g'], description: 'Name of resource group' },
  AAZResourceLocationArg: { names: ['--location', '-l'], description: 'Location' },
};
const SCHEMA_METHOD = /^( +)def _build_arguments_schema\b.*\n(?:\1 .*\n|\s*\n)*/m;
/** Holds the decorator, the class's header and the first line of its docstring. */
const HEAD_LENGTH = 1000;
const ASSIGNMENT = /^_?args_schema\.(\w+)(?:\.(\w+))? = (.*)/s;

/** A copy, since V8 keeps a whole file in memory for as long as a slice of its text is. */
const detached = (text: string): string => Buffer.from(text).toString();

const stringsIn = (text = ''): string[] => [...text.matchAll(/(["'])(.*?)\1/g)].map((found) => found[2] as string);

/** Applies what the class in `text` adds to its arguments, and what it changes in those of its base. */
export function readSchema(text: string, schema: Schema): void {
  for (const line of outline(detached(SCHEMA_METHOD.exec(text)?.[0] ?? ''))[0]?.body ?? []) {
    const [, key = '', attribute, value = ''] = ASSIGNMENT.exec(line.text) ?? [];
    const known = schema.get(key);
    if (attribute === '_registered' && value === 'False') schema.delete(key);
    else if (attribute === '_options' && known) known.names = stringsIn(value);
    const kind = attribute ? undefined : /^(AAZ\w+)\(/.exec(value)?.[1];
    if (!kind || /\bregistered=False/.test(value)) continue;
    const written = /\boptions=\[(.*?)\]/s.exec(value)?.[1];
    const values = stringsIn(/\benum=([{[].*?[}\]])/s.exec(value)?.[1]?.replace(/: *(["']).*?\1/g, ''));
    schema.set(key, {
      names: written ? stringsIn(written) : (USUAL[kind]?.names ?? []),
      description:
        /\bhelp=(["'])((?:\\.|(?!\1)[^\\])*)/.exec(value)?.[2]?.replace(/\\n/g, ' ').replace(/\\(.)/g, '$1') ??
        USUAL[kind]?.description,
      argument: kind === 'AAZBoolArg' ? 'optional' : 'required',
      values: kind === 'AAZBoolArg' ? ['true', 'false'] : values.length > 0 ? values : undefined,
    });
  }
}

/** The name and summary of the command or group that a file registers. */
export function registeredIn(text: string): { name: string; summary: string | undefined } | undefined {
  const start = text.search(/^@register_command/m);
  const head = start < 0 ? '' : detached(text.slice(start, start + HEAD_LENGTH));
  const name = /\(\s*["'](.*?)["']/.exec(head)?.[1];
  return name ? { name, summary: /"""\s*(.*?)(?:"""|$)/m.exec(head)?.[1] } : undefined;
}

/** The text of one class in a module's. */
export function classIn(text: string, name: string): string {
  const start = text.indexOf(`class ${name}(`);
  if (start < 0) return '';
  const indentation = start - text.lastIndexOf('\n', start) - 1;
  const next = new RegExp(`\\n {0,${indentation}}[^\\s#)]`, 'g');
  next.lastIndex = start;
  return `${text.slice(start, next.exec(text)?.index)}\n`;
}
