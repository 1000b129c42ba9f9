import type { ProgramName } from '../../../native/flow/program-name.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode, type OptionEvidence } from '../../../spec/evidence.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import type { CommandLine } from '../command-line.js';
import { hasOtherParserCalls, mayHaveCommandTable, readCommands } from './commands.js';
import {
  comparedOption,
  looksForDash,
  probeArguments,
  readByteComparisons,
  readStringComparisons,
  skippedDashes,
} from './comparisons.js';
import { findLookups, type Lookup } from './lookups.js';
import { Prober } from './probe.js';
import { WordWalk } from './word-walk.js';

/** A program looks its subcommand up soon after its parser has done. */
const MAX_STEPS = { forOptions: 80_000, forCommands: 10_000 };

/** What a program's own code does with the words of its command line: options parsed by hand, and subcommands. */
export function readWords(
  process: Process,
  main: number,
  commandLine: CommandLine,
  tables: readonly Account[],
): Account[] {
  const hasTable = tables.length > 0;
  const mayHaveChain = commandLine.comparedWith.size > 1 && hasOtherParserCalls(process.program, tables);
  if (hasTable && !mayHaveChain && !mayHaveCommandTable(process.program, main)) return [];
  const walk = new WordWalk(process, commandLine, main, hasTable ? MAX_STEPS.forCommands : MAX_STEPS.forOptions);
  const lookups = findLookups(process.program, walk.calls);
  const origin = `comparisons with the arguments in ${process.program.realPath}`;
  const options = hasTable ? [] : readOptions(process, main, commandLine.name, walk, lookups);
  const subcommands = readCommands({ process, main, commandLine, walk, lookups, tables });
  const traits = options.length > 0 ? WHOLE_WORD_TRAITS : undefined;
  return options.length + subcommands.length > 0 ? [{ ...fromCode(origin), traits, options, subcommands }] : [];
}

function readOptions(
  process: Process,
  main: number,
  name: ProgramName,
  walk: WordWalk,
  lookups: readonly Lookup[],
): OptionEvidence[] {
  const skipsDashes = looksForDash(walk);
  const sites = new Set(walk.byteTests.flatMap(({ site, equalTo }) => (equalTo === 0 ? [] : site)));
  const fromArrays = lookups.flatMap((lookup) => {
    const options = optionsOfArray(lookup, skipsDashes);
    if (options.length > 0) sites.add(lookup.found.call.site);
    return options;
  });
  const spellings = walk.calls.flatMap((found) => {
    const spelling = comparedOption(found, skipsDashes);
    if (spelling !== undefined) sites.add(found.call.site);
    return spelling ?? [];
  });
  const prober = new Prober(process, name, main, sites);
  const testsLetters = skipsDashes && walk.byteTests.some(({ place, equalTo }) => place.offset === 1 && equalTo !== 0);
  const byBytes = testsLetters ? readByteComparisons(prober) : [];
  spellings.push(...byBytes.map(({ spelling }) => spelling));
  const clustering = new Set(byBytes.flatMap(({ spelling, clusters }) => (clusters ? spelling : [])));
  const inArrays = new Set(fromArrays.flatMap(({ names }) => names));
  const compared = readStringComparisons(spellings).filter(({ names }) => !inArrays.has(names[0] as string));
  probeArguments(fromArrays, spellings, prober, false);
  probeArguments(compared, spellings, prober, true);
  return [...fromArrays, ...compared].map((option) => ({
    ...option,
    ...(option.names.some((each) => clustering.has(each)) && { traits: { clusters: true } }),
    needsDocumenting: 'option',
  }));
}

function optionsOfArray({ found, array }: Lookup, skipsDashes: boolean): OptionEvidence[] {
  const [descriptions, letters] = [array.records.descriptions(), array.records.letters(array.names)];
  return array.names.flatMap((text, row) => {
    const dashes = skippedDashes(found, text);
    if (dashes === undefined || (dashes !== '' && !skipsDashes)) return [];
    const name = dashes + text.replace(/=$/, '');
    const names = letters[row] && name.length > 2 ? [`-${letters[row]}`, name] : [name];
    return {
      names,
      argument: text.endsWith('=') ? 'required' : undefined,
      description: descriptions[row],
      dashesOpen: true,
      source: 'struct',
    };
  });
}
