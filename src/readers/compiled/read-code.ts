import { findMain } from '../../native/flow/main-function.js';
import type { Image } from '../../native/image/image.js';
import type { Process } from '../../native/program/process.js';
import type { Account } from '../../spec/evidence.js';
import { withCArrays } from './arrays/read-c-arrays.js';
import { SizedTables } from './arrays/read-sized.js';
import { readWords } from './by-hand/read-words.js';
import type { CodeTarget } from './code-target.js';
import { CommandLine } from './command-line.js';
import { readLanguages } from './read-languages.js';
import { readTables } from './tables/read-tables.js';
import { followArguments } from './values/follow-arguments.js';

export interface CodeReading {
  accounts: Account[];
  /** Set if a library parses the command line for the program, and so may hold its help text too. */
  parsingLibrary?: Image;
  /** Finishes `accounts` with their options' values. That is costly, so those with these names are spared. */
  readValues?(freeForm: ReadonlySet<string>): void;
}

/** What the machine code of a program says about its options. Throws an InputError if it cannot be read. */
export async function readCode(target: CodeTarget, process: Process): Promise<CodeReading> {
  const sized = new SizedTables(process.program, target.name);
  const inOtherLanguage = await readLanguages(target, process, sized);
  if (inOtherLanguage) return { accounts: inOtherLanguage };
  const main = findMain(process);
  const commandLine = new CommandLine(target.name);
  const { accounts: tables = [], handlers = [], parsingModule } = readTables(process, main, commandLine) ?? {};
  if (tables.length === 0) target.note('no option table is handed to a known parser');
  const unnamed = tables.length === 0 ? sized.withHelp() : [];
  if (unnamed.length > 0) return { accounts: unnamed };
  const known = [...tables, ...(main === undefined ? [] : readWords(process, main, commandLine, tables))];
  const accounts = main === undefined ? known : withCArrays({ process, main, commandLine, accounts: known });
  return {
    accounts,
    readValues: (freeForm) => followArguments(handlers, freeForm),
    parsingLibrary: parsingModule === process.program ? undefined : parsingModule?.image,
  };
}
