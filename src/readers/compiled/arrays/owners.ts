import type { Module } from '../../../native/program/module.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import { withoutStyling } from '../../../spec/text.js';
import { best } from './records.js';

/** Code prints a command's usage line at most this many bytes before it lists the options. */
const MAX_CODE_BETWEEN = 1024;
/** Enough for the first three words, and the codes that colour them. */
const USAGE_BYTES = 200;

export interface OptionTable {
  start: number;
  options: OptionEvidence[];
}

/**
 * Says which command each of a program's tables of options belongs to, where no struct ties them together. The code
 * that prints help does: it prints `Usage: tool build`, and then lists the table of `build`. Of the tables that no
 * subcommand claims so, the program's own is the largest with `--version`, which subcommands seldom have.
 */
export function ownersOf(
  module: Module,
  program: string,
  tables: readonly OptionTable[],
): { main: OptionTable | undefined; subcommands: Map<string, OptionTable> } {
  const subcommands = new Map<string, OptionTable>();
  const unclaimed = tables.filter((table) => {
    const sites = module.references.to(new Set([table.start])).map(({ site }) => site);
    const words = sites.flatMap((site) => subcommandBefore(module, program, site) ?? []);
    for (const word of words) if (!subcommands.has(word)) subcommands.set(word, table);
    return words.length === 0;
  });
  return { main: best(unclaimed, (table) => (hasVersion(table) ? table.options.length : 0)), subcommands };
}

export function hasVersion({ options }: { options: readonly OptionEvidence[] }): boolean {
  return options.some(({ names }) => names.includes('--version'));
}

/** The word after the program's name in the last usage line that the code before `site` mentions. */
function subcommandBefore(module: Module, program: string, site: number): string | undefined {
  const start = Math.max(module.functionAt(site).start, site - MAX_CODE_BETWEEN);
  const earlier = module.references.from({ start, end: site }).sort((a, b) => b.site - a.site);
  for (const { target } of earlier.filter(({ use }) => use === 'address')) {
    const text = withoutStyling(module.image.memory.bytes(target, USAGE_BYTES).toString('latin1'));
    const [, command, word] = /^.{0,4}\s*usage:?\s+(\S+)(?: ([a-z][\w-]*))?/is.exec(text) ?? [];
    if (command === program) return word;
  }
  return undefined;
}
