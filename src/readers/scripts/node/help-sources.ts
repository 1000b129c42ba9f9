import { stripVTControlCharacters } from 'node:util';
import type { ScriptSource } from '../model.js';
import { HOLE } from '../text.js';
import type { Modules } from './modules.js';

/** Searching more text than this for help would delay the first TAB. */
const MAX_SEARCHED_LENGTH = 1_000_000;
const MAY_HOLD_HELP = /\busage\b|\boptions:/i;
/** A line of help about an option, as it is printed or as a string in the source. */
const OPTION_LINE = /(?:^|["'`]|\\n) +--?[a-z]/gim;
/** A name in running text, unless that only says not to use it. */
const MENTION = /(?<=[\s[|]|\\n)--?[a-z][\w-]*(?![\w-]|(?: option| flag)? is deprecated)/gi;
const UNKNOWN_PARTS = new RegExp(`${HOLE}+`, 'g');
/** Its name and an alias, such as `install` and `add`. */
const MAX_NAMES_OF_A_SUBCOMMAND = 2;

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
  const pieces = modules.printed.map(asShown);
  const printed = printing(pieces, script);
  // With most of what the source has, the rest is for another command or another system.
  const inFiles = files.reduce((sum, file) => sum + optionLinesIn(file.text), 0);
  const isMostlyPrinted = optionLinesIn([...new Set(pieces)].join('')) > inFiles / 2;
  return [...(isMostlyPrinted ? [] : files), printed, ...helpOfSubcommands(modules, script)];
}

/** A text that the program prints too, or that many subcommands do, is the help of none of them. */
function helpOfSubcommands({ printed, printedBy }: Modules, script: ScriptSource): ScriptSource[] {
  const printers = new Map(printed.map((text) => [text, Infinity]));
  for (const texts of printedBy.values())
    for (const text of new Set(texts)) printers.set(text, (printers.get(text) ?? 0) + 1);
  return [...printedBy].map(([subcommand, texts]) => {
    const own = [...new Set(texts)].filter((text) => (printers.get(text) ?? 0) <= MAX_NAMES_OF_A_SUBCOMMAND);
    return { ...printing(own.map(asShown), script), subcommand };
  });
}

function asShown(text: string): string {
  return stripVTControlCharacters(text).replace(UNKNOWN_PARTS, '%s');
}

/** A script that prints these texts, for the reader of help. */
function printing(pieces: string[], { path }: ScriptSource): ScriptSource {
  const text = pieces.map((piece) => `print(\`${piece.replace(/[\\`$]/g, '\\$&')}\`);`).join('\n');
  return { path, language: 'node', text };
}

/** The words with dashes that these texts hold in running text. One right after a quote is the parser's own. */
export function mentionsIn(sources: ScriptSource[]): Set<string> {
  return new Set(sources.flatMap(({ text }) => text.match(MENTION) ?? []));
}

export function optionLinesIn(text: string): number {
  return text.match(OPTION_LINE)?.length ?? 0;
}
