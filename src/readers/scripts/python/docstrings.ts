/** The descriptions in docstrings, in the styles of Google, NumPy and Sphinx, and those beside the fields of a class. */
import { Thing, type Value } from '../evaluate/values.js';

export interface Docstring {
  summary: string | undefined;
  parameters: Map<string, string>;
}

const LISTS_PARAMETERS = /^(?:Arg(?:ument)?s|Param(?:eter)?s|Attributes|Keyword Arg(?:ument)?s|Other Parameters):?$/i;
const HEADING = /^(?:[A-Z][a-z]+ ?){1,2}:$/;
const UNDERLINE = /^\s*-{3,}\s*$/;
const SPHINX_FIELD = /^:(?:param|parameter|arg|argument|key|keyword|ivar)\s(?:[^:]*\s)?(\w+):(.*)/;
const GOOGLE_ENTRY = /^\**(\w+)\s*(?:\(.*?\))?:(.*)/;
const NUMPY_ENTRY = /^\**(\w+)\s*(?::.*)?$/;

const indentOf = (line: string): number => line.length - line.trimStart().length;

export function docstringOf(subject: Value): Docstring {
  const doc = subject instanceof Thing ? subject.get('__doc__') : undefined;
  const lines = typeof doc === 'string' ? doc.split('\n') : [];
  const [summary, parameters] = [[] as string[], new Map<string, string>()];
  let style: RegExp | undefined;
  let hasSections = false;
  let entry: { name: string; indent: number } | undefined;
  for (const [at, line] of lines.entries()) {
    const text = line.trim();
    if (entry && text !== '' && indentOf(line) > entry.indent) {
      parameters.set(entry.name, `${parameters.get(entry.name)} ${text}`.trim());
      continue;
    }
    entry = undefined;
    const isUnderlined = UNDERLINE.test(lines[at + 1] ?? '');
    const [, name, start = ''] =
      SPHINX_FIELD.exec(text) ?? ((!isUnderlined && !HEADING.test(text) && style?.exec(text)) || []);
    if (name) {
      entry = { name, indent: indentOf(line) };
      parameters.set(name, start.trim());
    } else if (isUnderlined || HEADING.test(text))
      style = LISTS_PARAMETERS.test(text) ? (isUnderlined ? NUMPY_ENTRY : GOOGLE_ENTRY) : undefined;
    else if (!hasSections && !text.startsWith(':')) {
      summary.push(text);
      continue;
    }
    hasSections = true;
  }
  return { summary: summary.join('\n').trim() || undefined, parameters };
}

/** By `Class.field`: the string under each field in a module's text, else the comment after it, else those above it. */
export function fieldComments(text: string): Map<string, string> {
  const found = new Map<string, string>();
  const lines = text.split('\n');
  let [owner, field, above] = ['', '', ''];
  for (let at = 0; at < lines.length; at++) {
    const line = (lines[at] as string).trim();
    const quote = /^(?:"""|''')/.exec(line)?.[0];
    if (quote) {
      const parts = [line.slice(quote.length)];
      while (!parts.at(-1)?.includes(quote) && at + 1 < lines.length) parts.push((lines[++at] as string).trim());
      if (field) found.set(field, parts.join('\n').split(quote)[0] as string);
      field = '';
    } else if (line.startsWith('#')) above += line.replace(/^#:?/, '');
    else {
      const name = /^(\w+)\s*:./.exec(line)?.[1];
      if (/^(?:async )?def /.test(line)) [owner, field] = ['', ''];
      else if (line.startsWith('class ')) [owner, field] = [/\w+/.exec(line.slice('class'.length))?.[0] ?? '', ''];
      else if (name && owner) field = `${owner}.${name}`;
      const comment = / #:? ([^"#]*)$/.exec(line)?.[1] ?? above.trim();
      if (name && owner && comment) found.set(field, comment);
      above = '';
    }
  }
  return found;
}
