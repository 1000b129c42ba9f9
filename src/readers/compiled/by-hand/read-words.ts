import type { Task } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import type { Process } from '../../../native/program/process.js';
import type { Account, OptionEvidence } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import type { ParserTraits } from '../../../spec/model.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { emptyAccount } from '../../ask.js';
import type { CommandLine } from '../command-line.js';
import { hasOtherParserCalls, mayHaveCommandTable, readBranches } from './commands.js';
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

const FOLLOWING_WORDS: Task = { doing: 'following its arguments through its code' };
/** A program looks its subcommand up soon after its parser has done. What comes later is its work, and no gap. */
const MAX_STEPS = { forOptions: 80_000, forOptionsThoroughly: 320_000, forCommands: 10_000 };

/** What a program's own code does with the words of its command line: options parsed by hand, and subcommands. */
export class Words {
  private readonly origin: string;
  private walk: WordWalk | undefined;
  private traits: ParserTraits | undefined;

  constructor(
    private readonly process: Process,
    private readonly main: number,
    private readonly commandLine: CommandLine,
  ) {
    this.origin = `comparisons with the arguments in ${process.program.realPath}`;
  }

  options(): Account[] {
    const { process, main, commandLine } = this;
    this.walk = new WordWalk(
      process,
      commandLine,
      main,
      byEffort(MAX_STEPS.forOptions, MAX_STEPS.forOptionsThoroughly),
      FOLLOWING_WORDS,
    );
    const options = readOptions(process, main, commandLine.name, this.walk);
    if (options.length === 0) return [];
    this.traits = WHOLE_WORD_TRAITS;
    return [{ ...emptyAccount(this.origin), traits: this.traits, options }];
  }

  /** `ownCalls` names the calls to a parser that are made whatever the first operand is. */
  commands(ownCalls: ReadonlySet<string>, focus: Focus): Account[] {
    const { process, main, commandLine } = this;
    const mayHaveChain = commandLine.comparedWith.size > 1 && hasOtherParserCalls(process.program, ownCalls);
    if (!this.walk && !mayHaveChain && !mayHaveCommandTable(process.program, main)) return [];
    const walk = this.walk ?? new WordWalk(process, commandLine, main, MAX_STEPS.forCommands);
    const branches = readBranches({ process, main, commandLine, walk, ownCalls, focus });
    return branches.length > 0 ? [{ ...emptyAccount(this.origin), traits: this.traits, branches }] : [];
  }
}

function readOptions(process: Process, main: number, name: ProgramName, walk: WordWalk): OptionEvidence[] {
  const skipsDashes = looksForDash(walk);
  const sites = new Set(walk.byteTests.flatMap(({ site, equalTo }) => (equalTo === 0 ? [] : site)));
  const fromArrays = findLookups(process.program, walk.calls).flatMap((lookup) => {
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
