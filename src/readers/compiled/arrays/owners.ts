import type { Module } from '../../../native/program/module.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import { withoutStyling } from '../../../spec/text.js';
import { best } from './records.js';

/** Code prints a command's usage line at most this many bytes before it lists the options. */
const MAX_CODE_BETWEEN = 1024;
const USAGE_BYTES = 200;

export interface OptionTable {
  start: number;
  options: OptionEvidence[];
}

/**
 * Whose each of several tables is. A subcommand's is mentioned by the code that has just printed its usage line. The
 * program's own is the largest of the rest that has `--version`.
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
  const hasVersion = ({ options }: OptionTable): boolean => options.some(({ names }) => names.includes('--version'));
  return { main: best(unclaimed, (table) => (hasVersion(table) ? table.options.length : 0)), subcommands };
}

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
