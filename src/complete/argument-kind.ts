import type { OptionSpec } from '../spec/model.js';

/** What every shell knows how to complete by itself. */
export type ShellKind = 'file' | 'directory' | 'user' | 'group' | 'host' | 'pid' | 'signal';

const KINDS: readonly (readonly [ShellKind, RegExp])[] = [
  ['directory', /(?:dir|dirs|directory|directories|folder)(?: ?(?:name|path))?$/],
  ['file', /(?:(?<!pro)files?(?: ?name)?|paths?(?: ?name)?|\barchive|\bfname)$/],
  ['user', /\b(?:user|login|owner)(?: ?name)?$/],
  ['group', /\b(?:group|grp)(?: ?name)?$/],
  ['host', /\bhost(?: ?name)?$/],
  ['pid', /\b(?:p?pids?(?: ?list)?|process id)$/],
  ['signal', /\bsig(?:nal|spec)?(?: ?name)?$/],
];

/** Goes by the last word of the argument's name, so that `LOG_FILE` is a file and `FILE_TYPE` is not. */
export function shellKindOf({ argumentName = '' }: OptionSpec): ShellKind | undefined {
  const name = argumentName
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
  return KINDS.find(([, pattern]) => pattern.test(name))?.[0];
}
