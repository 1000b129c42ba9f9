import type { Library } from '../evaluate/run.js';
import { commanderLibrary } from './commander.js';
import { TABLE_PARSERS } from './tables.js';
import { yargsLibrary } from './yargs.js';

/** Matches a source file that uses a parser library. No call of a function in such a file is a detour. */
export const NAMES_PARSER =
  /["'](?:commander|@commander-js\/extra-typings|yargs(?:\/yargs)?|cac|minimist|mri|meow|arg)["']|\b(?:parseArgs|_findOption|runMatchedCommand)\b/;

/** The models of the parser libraries, by dotted name. Some keep state, so each program gets its own. */
export function parserLibraries(): Library {
  return { ...commanderLibrary(), ...yargsLibrary(), ...TABLE_PARSERS };
}
