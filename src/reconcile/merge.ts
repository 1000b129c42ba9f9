import { type CommandSpec, type Finding, RANKS, type SubcommandSpec } from '../spec/model.js';
import { isSubcommandName, summarize } from '../spec/text.js';
import { mergeOptions } from './merge-options.js';

type Ranked<Spec> = Spec & Pick<Finding, 'rank'>;

/**
 * Joins findings, best rank first, and leaves them unchanged. Below a table, a finding only fills in what is missing
 * about known names. In the result every name is valid and occurs once, and every text is one clean line.
 */
export function mergeFindings(findings: readonly Finding[]): CommandSpec {
  return mergeCommands(findings.toSorted((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank)));
}

function mergeCommands(commands: readonly Ranked<CommandSpec>[]): CommandSpec {
  const operands = commands.find((command) => command.operands)?.operands;
  return { options: mergeOptions(commands), ...(operands && { operands }), subcommands: mergeSubcommands(commands) };
}

function mergeSubcommands(commands: readonly Ranked<CommandSpec>[]): SubcommandSpec[] {
  const byName = new Map<string, Ranked<SubcommandSpec>[]>();
  let tableRead = false;
  for (const { rank, subcommands } of commands) {
    for (const subcommand of subcommands) {
      const accounts = byName.get(subcommand.name);
      if (accounts) accounts.push({ ...subcommand, rank });
      else if (isSubcommandName(subcommand.name) && (rank === 'table' || !tableRead)) {
        byName.set(subcommand.name, [{ ...subcommand, rank }]);
      }
    }
    tableRead ||= rank === 'table' && byName.size > 0;
  }
  return [...byName].map(([name, accounts]) => {
    const description = accounts.map((account) => summarize(account.description ?? '')).find(Boolean);
    return { name, ...(description && { description }), ...mergeCommands(accounts) };
  });
}
