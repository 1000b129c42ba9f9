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

/** Of `FILE|DIR` or `USER|FILE`, files are what is offered: they include the directories, and the shell had them anyway. */
export function shellKindOf({ argumentName = '' }: OptionSpec): ShellKind | undefined {
  const kinds = new Set(argumentName.split(/\||\/|[ _-]or[ _-]/i).map(kindOfName));
  if (kinds.has('file') || kinds.has('directory')) return kinds.size === 1 ? [...kinds][0] : 'file';
  kinds.delete(undefined);
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** Goes by the last word, so that `LOG_FILE` is a file and `FILE_TYPE` is not. */
function kindOfName(name: string): ShellKind | undefined {
  const words = name
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
  return KINDS.find(([, pattern]) => pattern.test(words))?.[0];
}
