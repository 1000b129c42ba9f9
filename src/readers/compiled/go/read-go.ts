import type { Process } from '../../../native/program/process.js';
import type { Account } from '../../../spec/evidence.js';

import type { Target } from '../../target.js';
import { CobraTree } from './cobra.js';
import { ComparedWords } from './compared-words.js';
import { readFlagSets } from './flag-sets.js';
import { FunctionTable } from './function-table.js';
import { FlagReader } from './options.js';
import { StartUp } from './start-up.js';

export function readGo(target: Target, process: Process): Account[] {
  const table = FunctionTable.read(process.program.image);
  if (!table) {
    target.note('a Go program with no function table of Go 1.18 or later');
    return [];
  }
  const startUp = new StartUp(process, table);
  startUp.run();
  const reader = new FlagReader(startUp);
  const tree = new CobraTree(startUp, reader).read(target.name);
  const declared = startUp.declarations.accounts;
  if (!tree && declared.length > 0) return declared;
  const account =
    tree ?? readFlagSets(startUp, reader, target.name) ?? new ComparedWords(table, startUp.runtime).read();
  if (!account) target.note('a Go program that was not seen to parse flags with a known library, or by hand');
  return account ? [account] : [];
}
