import type { Module } from '../../../native/program/module.js';
import { type Account, fromCode, type SubcommandEvidence } from '../../../spec/evidence.js';
import type { Data } from './data.js';
import { inlineTables } from './inline-tables.js';
import { type OptionTable, ownersOf } from './owners.js';
import { pointedTables } from './pointed-tables.js';

/** Tables that nothing names, found from the row that nearly each of them has: `--help`. `slots` hold that name. */
export function readHelpTables(module: Module, data: Data, name: string, slots: readonly number[]): Account[] {
  const pointed = pointedTables(data, slots);
  const tables: OptionTable[] = pointed.length > 0 ? pointed : inlineTables(module, data, slots);
  const owners = tables.length > 1 ? ownersOf(module, name, tables) : undefined;
  const main = owners ? owners.main : tables[0];
  const subcommands = [...(owners?.subcommands ?? [])].map(
    ([word, { options }]): SubcommandEvidence => ({ name: word, options, subcommands: [] }),
  );
  const start = (main ?? tables[0])?.start;
  if (start === undefined || (!main && subcommands.length === 0)) return [];
  const origin = `the table of options at ${module.describe(start)}`;
  return [{ ...fromCode(origin), options: main?.options ?? [], subcommands }];
}
