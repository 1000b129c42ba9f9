import type { Process } from '../../../native/program/process.js';
import type { Account } from '../../../spec/evidence.js';
import type { CodeTarget } from '../code-target.js';
import { Dispatch } from './by-hand/dispatch.js';
import { FunctionTable } from './function-table.js';
import type { Parse } from './libraries/flag-sets.js';
import { readUnknownLibrary } from './libraries/unknown-library.js';
import { MAX_STEPS, StartUp } from './start-up.js';

export function readGo(target: CodeTarget, { program }: Process): Account[] {
  const table = FunctionTable.read(program.image);
  if (!table) {
    target.note('a Go program with no function table of Go 1.18 or later');
    return [];
  }
  const startUp = new StartUp(program, table, target.name.whole, target.focus);
  const early: Parse[] = [];
  startUp.flagSets.onParse = (parse) => early.push(parse);
  startUp.initialize();
  startUp.flagSets.onParse = () => {};
  // With no arguments, nothing but the declarations lies on the way to such a library.
  if (startUp.hasLibrary && startUp.declared.length === 0)
    startUp.tracer.memory.tentatively(() => startUp.runMain(MAX_STEPS));
  if (startUp.declared.length > 0) return startUp.declared;
  startUp.followArguments();
  const account = new Dispatch(startUp, early).read();
  if (account) return [account];
  if (startUp.declared.length > 0) return startUp.declared;
  const shaped = readUnknownLibrary(startUp);
  if (shaped) return [shaped];
  const isOutOfSteps = startUp.tracer.code.steps >= MAX_STEPS;
  target.note(
    isOutOfSteps
      ? 'a Go program whose start is too long to trace up to its parser'
      : 'a Go program that was not seen to parse flags with a known library, or by hand',
  );
  return [];
}
