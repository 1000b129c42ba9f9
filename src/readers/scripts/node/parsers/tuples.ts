import { knownText, toText, type Value } from '../../evaluate/values.js';
import { record } from './conventions.js';
import { kindNamed } from './rows.js';

/** `-o, --out FILE`, `--out=FILE` or `--out <file>`. */
const SWITCH = /^(?:(-\w)(?:[,| ]+|$))?(--\w[\w-]*)?(?:[ =]([<[]?\w[\w-]*[>\]]?))?$/;
/** A letter, a name and a description. */
const MAX_LISTED_PARTS = 3;

/** `out: ['o', 'where to', 'file']`. An option without a letter has `false` or its own name there. */
function keyedRow(key: string, [letter, description, type = 'boolean']: Value[]): Value {
  const hasLetter = /^\w$/.test(toText(letter));
  if (!(hasLetter || letter === key || letter === false) || !toText(description).includes(' ')) return null;
  const isFlag = [false, 0, 'on', 'off', 'false'].includes(type as string);
  return record({
    long: key,
    short: hasLetter ? letter : null,
    description,
    type: isFlag ? 'boolean' : kindNamed(toText(type)) ? type : 'string',
    choices: Array.isArray(type) ? type : null,
  });
}

/** `['-o', '--out FILE', 'where to']` */
function listedRow(parts: Value[]): Value {
  const count = parts.findIndex((part) => !knownText(part)?.startsWith('-'));
  const [, short = null, long, placeholder = null] = SWITCH.exec(parts.slice(0, count).map(toText).join(', ')) ?? [];
  const description = parts[count];
  if (count < 1 || !long || !toText(description).includes(' ')) return null;
  return record({ long, short, description, placeholder, type: placeholder ? 'string' : 'boolean' });
}

/** The first `count` rows of a table whose rows are lists, each made a record. One of another shape becomes null. */
export function withNamedFields(table: Value, count = Number.POSITIVE_INFINITY): Value[] {
  const rows: Value[] = [];
  for (const [key, row] of table instanceof Map || Array.isArray(table) ? table.entries() : []) {
    if (!Array.isArray(row)) rows.push(null);
    else rows.push(typeof key === 'string' ? keyedRow(key, row) : listedRow(row.slice(0, MAX_LISTED_PARTS)));
    if (rows.length >= count || rows[0] === null) break;
  }
  return rows;
}
