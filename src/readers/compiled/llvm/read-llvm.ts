import { findMain } from '../../../native/flow/main-function.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import type { OptionSpec, ParserTraits, SubcommandSpec } from '../../../spec/model.js';
import { Registrations } from './registrations.js';

const PARSES = '_ZN4llvm2cl23ParseCommandLineOptions';
/** Options of one letter can be grouped. Each subcommand has its own options. */
const TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: false,
  longValue: 'either',
  optionalFromNextWord: false,
  abbreviations: false,
  eitherDashes: true,
  afterSubcommand: false,
};
const IN_EVERY_SUBCOMMAND = { traits: { afterSubcommand: true } };

/**
 * The `cl::opt` variables of a program that is linked with libLLVM. Undefined unless it parses its own command line
 * with them: a linker or compiler driver has some too, but only for what follows `-mllvm`.
 */
export function readLlvm(process: Process): Account[] | undefined {
  const { program } = process;
  const site = parsingSite(program, findMain(process));
  if (site === undefined) return undefined;
  const registrations = new Registrations(process);
  const options = registrations.optionsOf(undefined);
  const subcommands = registrations.subcommands.map(
    ({ address, ...named }): SubcommandSpec => ({
      ...named,
      options: registrations.optionsOf(address),
      subcommands: [],
    }),
  );
  if (options.length + subcommands.length === 0) return undefined;
  options.push(
    { ...builtIn('--help', 'Display available options'), ...IN_EVERY_SUBCOMMAND },
    { ...builtIn('--help-list', 'Display a list of options'), ...IN_EVERY_SUBCOMMAND },
    builtIn('--version', 'Display the version'),
  );
  // The library registers options of its own, which its pages may tell of.
  return [{ options, subcommands, traits: TRAITS, ...fromCode(`llvm-cl at ${program.describe(site)}`) }];
}

function builtIn(name: string, description: string): OptionSpec {
  return { names: [name], argument: 'none', description, source: 'llvm-cl' };
}

/** In `main`, or in a function that it calls. */
function parsingSite(program: Module, main: number | undefined): number | undefined {
  if (main === undefined) return undefined;
  const parsers = [...program.image.relocations.imports].filter(([name]) => name.startsWith(PARSES));
  const near = new Set([main, ...program.references.from(program.functionAt(main)).map(({ target }) => target)]);
  const uses = program.usesOf(new Set(parsers.map(([, address]) => address)));
  return uses.find(({ site }) => near.has(program.functionAt(site).start))?.site;
}
