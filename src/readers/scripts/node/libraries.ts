import type { Library } from '../evaluate/run.js';
import { NODE_ARGPARSE } from './parsers/argparse.js';
import { CAC } from './parsers/cac.js';
import { CLIPANION } from './parsers/clipanion.js';
import { commanderLibrary } from './parsers/commander.js';
import { DECLARED } from './parsers/declared.js';
import { BARE_PARSERS } from './parsers/minimist.js';
import { oclifLibrary } from './parsers/oclif.js';
import type { Program } from './parsers/program.js';
import { SADE } from './parsers/sade.js';
import { shapeLibrary } from './parsers/shapes.js';
import { unknownChains } from './parsers/unknown-chains.js';
import { yargsLibrary } from './parsers/yargs.js';

/** What a program has written down about its command line, so that its code need not be evaluated. */
export { readOclifManifest as declaredAccounts } from './parsers/oclif.js';

/** Matches a source file that uses a parser library. No call of a function in such a file is a detour. */
export const NAMES_PARSER =
  /["'](?:commander|@commander-js\/extra-typings|yargs(?:\/yargs|-parser)?|cac|sade|minimist|mri|meow|arg|argparse|nopt|citty|cleye|clipanion|optionator|command-line-args)["']|\b(?:parseArgs|_findOption|runMatchedCommand)\b/;

/** The models of the parser libraries, by dotted name. Some keep state, so each program gets its own. */
export function parserLibraries(program: Program): Library {
  return {
    ...commanderLibrary(program),
    ...yargsLibrary(program),
    ...oclifLibrary(program),
    ...CAC,
    ...SADE,
    ...CLIPANION,
    ...NODE_ARGPARSE,
    ...DECLARED,
    ...BARE_PARSERS,
    ...shapeLibrary(),
    ...unknownChains(),
  };
}
