import type { OperandSpec, OptionSpec, ValueKind, ValueSpec } from '../spec/model.js';

/** What every shell knows how to complete by itself. */
export type ShellKind = Exclude<ValueKind, 'number' | 'word' | 'subcommand'>;

/** `none` is a number or a word, for which a file is of no use. */
export type OfferedKind = ShellKind | 'none';

/** Not `NAME`, `STRING` or `VALUE`, which many programs also call a file. */
const KINDS: readonly (readonly [OfferedKind, RegExp])[] = [
  ['directory', /(?:dir|dirs|directory|directories|folder)(?: ?(?:name|path))?$/],
  ['file', /(?:(?<!pro)files?(?: ?name)?|paths?(?: ?name)?|\barchive|\bfname)$/],
  ['user', /\b(?:user|login|owner)(?: ?name)?$/],
  ['group', /\b(?:group|grp)(?: ?name)?$/],
  ['host', /\bhost(?: ?name)?$/],
  ['pid', /\b(?:p?pids?(?: ?list)?|process id)$/],
  ['signal', /\bsig(?:nal|spec)?(?: ?name)?$/],
  ['none', /^n$|\b(?:num|number|u?int|integer|float|count|size|bytes|cols|columns|width|depth|percent|port)$/],
  ['none', /\b(?:secs?|seconds|ms|milliseconds|minutes|hours|days|duration|timeout|interval)$/],
  ['none', /\b(?:word|when|level|char|bool|boolean|colou?r)$/],
];

function statedKind(valueKind: ValueKind | undefined): OfferedKind | undefined {
  if (valueKind === 'subcommand') return undefined;
  return valueKind === 'number' || valueKind === 'word' ? 'none' : valueKind;
}

/** The `GROUP` of a dependency group is no group of this machine, but a `PATH` may still be one. */
function guessedKind(name: string, { live }: ValueSpec): OfferedKind | undefined {
  const kind = kindOfNames(name);
  return live?.length && kind !== 'file' && kind !== 'directory' ? undefined : kind;
}

/** What the parser says, or else what the argument's name suggests. */
export function argumentKindOf(option: OptionSpec): OfferedKind | undefined {
  return statedKind(option.valueKind) ?? guessedKind(option.argumentName ?? '', option);
}

/** An option can take an operand's place, as `grep -e` does, so a name alone is no reason to keep files away. */
export function operandKindOf(operand: OperandSpec): OfferedKind | undefined {
  const guessed = guessedKind(operand.name ?? '', operand);
  return statedKind(operand.valueKind) ?? (guessed === 'none' ? undefined : guessed);
}

/** Of `FILE|DIR` or `USER|FILE`, files are what is offered: they include the directories, and the shell had them anyway. */
function kindOfNames(names: string): OfferedKind | undefined {
  const kinds = new Set(names.split(/\||\/|[ _-]or[ _-]/i).map(kindOfName));
  if (kinds.size === 1) return [...kinds][0];
  if (kinds.has('file') || kinds.has('directory')) return 'file';
  kinds.delete(undefined);
  kinds.delete('none');
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** Goes by the last word, so that `LOG_FILE` is a file and `FILE_TYPE` is not. */
function kindOfName(name: string): OfferedKind | undefined {
  const words = name
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
  return KINDS.find(([, pattern]) => pattern.test(words))?.[0];
}
