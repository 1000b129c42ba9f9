import { InputError } from '../../host/errors.js';
import { architectureOf } from '../../native/arch/architectures.js';
import { Decoder } from '../../native/arch/decoder.js';
import { findMain } from '../../native/flow/main-function.js';
import type { Image } from '../../native/image/image.js';
import { Process } from '../../native/program/process.js';
import type { Account } from '../../spec/evidence.js';

import type { Target } from '../target.js';
import { withCArrays } from './arrays/read-c-arrays.js';
import { SizedTables } from './arrays/read-sized.js';
import { withoutCommandsAsOptions } from './by-hand/commands.js';
import { readWords } from './by-hand/read-words.js';
import { CommandLine } from './command-line.js';
import { readLanguages } from './read-languages.js';
import { readTables } from './tables/read-tables.js';
import { followArguments } from './values/follow-arguments.js';

export interface CodeReading {
  accounts: Account[];
  /** Set if a library parses the command line for the program, and so may hold its help text too. */
  parsingLibrary?: Image;
  /** Finishes `accounts` with their options' values. That is costly, and help tells which options have none. */
  readValues?(help: readonly Account[]): void;
}

/** What the machine code of a program says about its options. Throws an InputError if it cannot be read. */
export async function readCode(target: Target, image: Image): Promise<CodeReading> {
  const architecture = architectureOf(image);
  if (!architecture) throw new InputError(`unsupported architecture: ${image.machineName}`);
  const process = new Process(image, target.realPath, target.host, await Decoder.for(architecture));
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
    accounts: withoutCommandsAsOptions(accounts),
    readValues: (help) => followArguments(handlers, help),
    parsingLibrary: parsingModule === process.program ? undefined : parsingModule?.image,
  };
}
