import { type CommandSpec, type Finding, type OptionSpec, RANKS } from './model.js';
import { cleanLine, isOptionName } from './text.js';

/** Joins findings, best rank first. Below a table, a finding only describes names that are already known. */
export function mergeFindings(findings: readonly Finding[]): CommandSpec {
  const ranked = findings.toSorted((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank));
  const hasTable = ranked.some((finding) => finding.rank === 'table' && finding.options.length > 0);
  const options: OptionSpec[] = [];
  const byName = new Map<string, OptionSpec>();
  for (const finding of ranked) {
    for (const option of finding.options) {
      for (const name of option.names) {
        const known = byName.get(name);
        if (known && !known.description && option.description) known.description = cleanLine(option.description);
      }
      const names = option.names.filter((name) => isOptionName(name) && !byName.has(name));
      if (names.length === 0 || (hasTable && finding.rank !== 'table')) continue;
      const added = { ...option, names, description: option.description && cleanLine(option.description) };
      options.push(added);
      for (const name of names) byName.set(name, added);
    }
  }
  return { options, subcommands: ranked.find((finding) => finding.subcommands.length > 0)?.subcommands ?? [] };
}
