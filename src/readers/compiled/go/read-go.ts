import { noteGap } from '../../../gaps/notice.js';
import type { Process } from '../../../native/program/process.js';
import type { Account } from '../../../spec/evidence.js';
import type { CodeTarget } from '../code-target.js';
import { Dispatch } from './by-hand/dispatch.js';
import { FunctionTable } from './function-table.js';
import { readUnknownLibrary } from './libraries/unknown-library.js';
import { StartUp } from './start-up.js';

export function readGo(target: CodeTarget, { program }: Process): Account[] {
  const table = FunctionTable.read(program.image);
  if (!table) {
    noteGap({ cause: 'unknown-layout', text: 'it was built with a release of Go that is not known, or before 1.18' });
    return [];
  }
  const startUp = new StartUp(program, table, target.name.whole, target.focus);
  const origin = program.realPath;
  return target.askInTurn([
    { origin, read: () => startUp.readLibraries() },
    { origin, askedFor: 'anything', read: () => new Dispatch(startUp).read() },
    // Some programs get to their library only when they are given an argument, as the traces just before did.
    { origin, askedFor: 'anything', read: () => startUp.libraries.accounts },
    { origin, askedFor: 'anything', read: () => readUnknownLibrary(startUp) },
    { origin, read: () => startUp.libraries.unreached() },
  ]);
}
