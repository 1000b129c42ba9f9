import type { ParserTraits } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { addLongOptions, addOptstring } from '../optstring.js';
import { HOLE } from '../text.js';
import { mark, markOf, REST_MARK } from './marks.js';
import type { Shell } from './state.js';

const GETOPT_VALUED = /^(?:-[a-zA-Z]*?([olns])(.*)|--(o|l|n|s)[a-z]*(?:=(.*))?)$/s;

/** It stops at the first operand. */
const GETOPTS_TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: true,
  abbreviations: false,
  afterSubcommand: false,
};
const ZPARSEOPTS_TRAITS: ParserTraits = { ...GETOPTS_TRAITS, longValue: 'separate', optionalFromNextWord: true };

/** Where the script's own arguments start among these words. A helper's words have none. */
function restIn(words: string[], shell: Shell): number | undefined {
  return shell.branch ? undefined : markOf(REST_MARK.exec(words.join(''))?.[0])?.number;
}

export function followGetopts(words: string[], shell: Shell): void {
  const [optstring = '', variable = '', ...given] = words[0] === '--' ? words.slice(1) : words;
  const position = restIn(given.length > 0 ? given : shell.positional, shell);
  shell.set(variable, [position === undefined ? HOLE : mark('letter', position)]);
  shell.set('OPTARG', [HOLE]);
  if (position === undefined) return;
  // ksh93 writes long names and their descriptions in brackets, and `#` for a number.
  const table = shell.command.tableFor('getopts', GETOPTS_TRAITS);
  for (const [, letter, name, description, colon] of optstring.matchAll(/\[(\w):([\w-]+)\?([^\]]*)\]([:#]?)/g)) {
    table.add([`-${letter}`, `--${name}`], { description, argument: colon ? 'required' : 'none' });
  }
  addOptstring(table, optstring.includes('[') ? HOLE : optstring.replace(/(?<=\w)#/g, ':'));
  // With `-:`, long options arrive as the argument of the letter `-`.
  if (optstring.includes('-:')) table.whole = false;
  shell.command.isStrict = true;
}

/** Returns what getopt(1) prints: the arguments, in order. */
export function followGetopt(words: string[], shell: Shell): string {
  const position = restIn(words, shell);
  if (position === undefined) return HOLE;
  const table = shell.command.tableFor('getopt', GNU_TRAITS);
  let optstring: string | undefined;
  const rest = [...words];
  while (rest[0]?.startsWith('-')) {
    const word = rest.shift() as string;
    if (word === '--') break;
    const [, letter, attached, longLetter, longAttached] = GETOPT_VALUED.exec(word) ?? [];
    const setting = letter ?? longLetter;
    const value = setting && (attached || (longAttached ?? rest.shift() ?? ''));
    if (/^-(?:[qQu]*a|-al)/.test(word)) table.traits = { ...table.traits, eitherDashes: true };
    if (setting === 'o') optstring = value;
    if (setting === 'l') addLongOptions(table, value?.split(/[,\s]+/).filter(Boolean) ?? []);
  }
  optstring ??= rest[0] ?? '';
  addOptstring(table, optstring);
  // A leading `+` makes it stop at the first operand.
  table.traits = { ...table.traits, afterSubcommand: !optstring.startsWith('+') && !optstring.startsWith(HOLE) };
  shell.command.isStrict = true;
  shell.command.isVetted = table.whole;
  return mark('rest', position);
}

export function followZparseopts(words: string[], shell: Shell): void {
  if (restIn(shell.positional, shell) === undefined) return;
  const table = shell.command.tableFor('zparseopts', ZPARSEOPTS_TRAITS);
  const specs = [...words];
  while (/^-(?:[DEFKM]+|[aAv].*|-)?$/.test(specs[0] ?? '')) {
    const word = specs.shift() as string;
    if (word.includes('F')) shell.command.isStrict = true;
    if (/^-[DFKM]*E/.test(word)) table.traits = { ...table.traits, afterSubcommand: true };
    if (/^-[aAv]$/.test(word)) specs.shift();
    if (word === '-' || word === '--') break;
  }
  const byArray = new Map<string, string[]>();
  for (const spec of specs) {
    const [, written = HOLE, colons = '', array] = /^(.+?)\+?(:[:-]?)?(?:=(.*))?$/s.exec(spec) ?? [];
    const names = written
      .replace(/^\{(.*)\}$/, '$1')
      .split(',')
      .map((name) => `-${name}`);
    const key = `${colons} ${array ?? spec}`;
    const earlier = byArray.get(key);
    // A letter and a word that share an array are one option.
    if (earlier?.length === 1 && names.length === 1 && earlier[0]?.startsWith('--') !== names[0]?.startsWith('--'))
      earlier.push(...names);
    else {
      const argument = colons === '' ? 'none' : colons === '::' ? 'optional' : 'required';
      // `--name=value` would give the value `=value`.
      byArray.set(key, table.add(names, { argument, ...(argument === 'required' ? { separate: true } : {}) }).names);
    }
  }
}
