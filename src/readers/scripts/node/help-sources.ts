import { stripVTControlCharacters } from 'node:util';
import type { ScriptSource } from '../model.js';
import { HOLE } from '../text.js';
import type { Modules } from './modules.js';

/** Searching more text than this for help would delay the first TAB. */
const MAX_SEARCHED_LENGTH = 1_000_000;
const MAY_HOLD_HELP = /\busage\b|\boptions:/i;
/** A line of help about an option, as it is printed or as a string in the source. */
const OPTION_LINE = /(?:^|["'`]|\\n) +--?[a-z]/gim;

/** The texts, besides the script's, in which the program's help may be. */
export function helpSources(modules: Modules, script: ScriptSource): ScriptSource[] {
  let room = MAX_SEARCHED_LENGTH;
  const files = modules.sources.filter(({ path, text }) => {
    const isWanted =
      path !== script.path &&
      !modules.ofBranches.has(path) &&
      text.length <= room &&
      modules.isOwn(path) &&
      MAY_HOLD_HELP.test(text);
    if (isWanted) room -= text.length;
    return isWanted;
  });
  // Help that is put together from pieces is best taken as it was on its way to the terminal.
  const pieces = modules.printed.map((text) => stripVTControlCharacters(text).replaceAll(HOLE, '%s'));
  const text = pieces.map((piece) => `print(\`${piece.replace(/[\\`$]/g, '\\$&')}\`);`).join('\n');
  const printed: ScriptSource = { path: script.path, language: 'node', text };
  // With most of what the source has, the rest is for another command or another system.
  const inFiles = files.reduce((sum, file) => sum + optionLinesIn(file.text), 0);
  return optionLinesIn([...new Set(pieces)].join('')) > inFiles / 2 ? [printed] : [...files, printed];
}

/** The words with dashes that these texts hold in running text. One right after a quote is the parser's own. */
export function mentionsIn(sources: ScriptSource[]): Set<string> {
  return new Set(sources.flatMap(({ text }) => text.match(/(?<=[\s[|]|\\n)--?[a-z][\w-]*/gi) ?? []));
}

export function optionLinesIn(text: string): number {
  return text.match(OPTION_LINE)?.length ?? 0;
}
