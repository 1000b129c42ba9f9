import { findMain } from '../../native/flow/main-function.js';
import type { Image } from '../../native/image/image.js';
import type { Process } from '../../native/program/process.js';
import type { Account, Question } from '../../spec/evidence.js';
import { ask, type Reader, withDoubts } from '../ask.js';
import { readAvOptions } from './arrays/av-options.js';
import { CArrays } from './arrays/read-c-arrays.js';
import { SizedTables } from './arrays/read-sized.js';
import { Words } from './by-hand/read-words.js';
import type { CodeTarget } from './code-target.js';
import { CommandLine } from './command-line.js';
import { readCpp } from './cpp/read-cpp.js';
import { languageReaders } from './read-languages.js';
import { type Reading, readTables } from './tables/read-tables.js';
import { cppParsersIn, noteUnreadParsers } from './unread-parsers.js';
import { followArguments } from './values/follow-arguments.js';

export interface CodeReading {
  accounts: Account[];
  /** Set if a library parses the command line for the program, and so may hold its help text too. */
  parsingLibrary?: Image;
  /** An account of the options' values. That is costly, so those with these names are spared. */
  readValues?(freeForm: ReadonlySet<string>): Account[];
}

/** What the machine code of a program says about its options. Throws an InputError if it cannot be read. */
export async function readCode(target: CodeTarget, process: Process): Promise<CodeReading> {
  const { program } = process;
  const origin = program.realPath;
  const sized = new SizedTables(program, target.name);
  const ofLanguage = await languageReaders(target, process, sized);
  if (ofLanguage) return { accounts: target.askInTurn(ofLanguage) };

  const usesLlvm = program.image.libraries.some((name) => name.startsWith('libLLVM'));
  const llvm = usesLlvm ? await import('./llvm/read-llvm.js') : undefined;
  const main = findMain(process);
  const commandLine = new CommandLine(target.name);
  const words = main === undefined ? undefined : new Words(process, main, commandLine);
  const arrays = main === undefined ? undefined : new CArrays(process, main, commandLine, target.focus);
  let parsed: Reading | undefined;
  const tables = (): Account[] => {
    parsed = readTables(process, main, commandLine);
    if (!parsed?.accounts.length) target.note('no option table is handed to a known parser');
    return parsed?.accounts ?? [];
  };
  let searched: Set<string> | undefined;
  const cppParsers = (): Set<string> => (searched ??= cppParsersIn(program.image));
  const reader = (askedFor: Question, read: () => Account[] | undefined): Reader => ({
    origin,
    askedFor,
    read: () => withDoubts(origin, () => read() ?? []),
  });
  const accounts = target.askInTurn([
    reader('anything', () => sized.tree()),
    reader('anything', () => llvm?.readLlvm(process)),
    reader('anything', tables),
    { origin, askedFor: 'anything', read: () => readCpp(process, cppParsers()) },
    reader('anything', () => sized.withHelp()),
    reader('anything', () => words?.options()),
    reader('subcommands', () => words?.commands(parsed?.ownCalls ?? new Set(), target.focus)),
    reader('parser', () => arrays?.options()),
    reader('subcommands', () => arrays?.commands()),
    reader('parser', () => void noteUnreadParsers(program, parsed?.hasOwnArgv === true, cppParsers())),
    { origin, read: () => readAvOptions(process) },
  ]);
  return {
    accounts,
    readValues: (freeForm) => ask(origin, () => followArguments(origin, parsed?.handlers ?? [], freeForm)),
    parsingLibrary: parsed?.parsingModule === program ? undefined : parsed?.parsingModule?.image,
  };
}
