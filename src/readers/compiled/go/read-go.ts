import { isThorough } from '../../../gaps/effort.js';
import type { Gap } from '../../../gaps/gap.js';
import { noteGap } from '../../../gaps/notice.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, type CommandEvidence, isWhole, type OptionEvidence } from '../../../spec/evidence.js';
import { gapsIn } from '../../../spec/warning.js';
import { sealed } from '../../ask.js';
import type { CodeTarget } from '../code-target.js';
import { Dispatch } from './by-hand/dispatch.js';
import { type Count, type Declaration, gapOf } from './census.js';
import { FunctionTable } from './function-table.js';
import { Types } from './go-type.js';
import { readUnknownLibrary } from './libraries/unknown-library.js';
import { StartUp } from './start-up.js';
import { Code } from './trace/code.js';

interface Reading {
  accounts: Account[];
  /** Undefined where the options are not declared by calls, or some commands were left out for a TAB. */
  count: Count | undefined;
}

const LEFT_FOR_LATER: Gap = {
  cause: 'cut-short',
  text: 'a quick reading does not work back from the declarations that it has missed',
  lacks: 'details',
};

const NOT_COUNTED: Gap = { ...LEFT_FOR_LATER, text: 'a quick reading does not count its declarations' };

/** With so many commands or functions, a scan of the program's own code would keep a TAB waiting. */
const [LARGE_TREE, MANY_FUNCTIONS] = [40, 10_000];

/** Traces forward from `main`. If that falls short, a thorough reading starts again from what it has missed. */
export function readGo(target: CodeTarget, { program }: Process): Account[] {
  const table = FunctionTable.read(program.image);
  if (!table) {
    noteGap({ cause: 'unknown-layout', text: 'it was built with a release of Go that is not known, or before 1.18' });
    return [];
  }
  const [code, types] = [new Code(program, table), new Types(program.image.memory, table)];
  const read = (missed?: readonly Declaration[]): Reading =>
    readOnce(target, new StartUp(code, types, target.name.whole, target.focus, missed));
  const forward = read();
  if (!fallsShort(forward)) return forward.accounts;
  if (!isThorough()) {
    if (!gapsOf(forward).some(({ cause }) => cause === 'cut-short')) noteGap(LEFT_FOR_LATER);
    return forward.accounts;
  }
  const backward = read(forward.count?.missed ?? []);
  const [before, after] = [forward, backward].map(({ accounts }) => namesIn(accounts, isDeclared)) as [number, number];
  return (after > 0 && after >= before ? backward : forward).accounts;
}

function readOnce(target: CodeTarget, startUp: StartUp): Reading {
  const origin = startUp.module.realPath;
  const { libraries } = startUp;
  const accounts = target.askInTurn([
    { origin, read: () => startUp.readLibraries() },
    { origin, askedFor: 'anything', read: () => new Dispatch(startUp).read() },
    // Some programs get to their library only when they are given an argument, as the traces just before did.
    { origin, askedFor: 'anything', read: () => libraries.accounts },
    { origin, askedFor: 'anything', read: () => readUnknownLibrary(startUp) },
    { origin, askedFor: 'anything', read: () => startUp.readPieces() },
    { origin, read: () => libraries.unreached() },
  ]);
  if (target.focus.hasLeftOut || !startUp.hasDeclarations) return { accounts, count: undefined };
  if (!isThorough() && isSlowToCount(startUp))
    return { accounts: sealed(origin, accounts, [NOT_COUNTED]), count: undefined };
  const count = startUp.count(namesIn(accounts));
  const gap = gapOf(count);
  if (!gap) return { accounts, count };
  // A program that parses by hand may well hold sets that are for something other than its command line.
  if (gap.lacks || libraries.accounts.length === 0)
    return { accounts: sealed(origin, accounts, [{ ...gap, lacks: 'details' }]), count };
  const partial = accounts.map((each): Account => ({ ...each, writesHelp: true }));
  return { accounts: sealed(origin, partial, [gap]), count };
}

/** A small tree is counted in any program, as it may be all that was seen of a large one. */
function isSlowToCount({ libraries, table }: StartUp): boolean {
  const commandsIn = (list: readonly CommandEvidence[]): number =>
    list.reduce((sum, { subcommands }) => sum + commandsIn(subcommands), list.length);
  return libraries.chosen ? commandsIn(libraries.accounts) >= LARGE_TREE : table.size >= MANY_FUNCTIONS;
}

/** Beside a whole account, the gaps of the others are those of parsers that are not the program's. */
function gapsOf({ accounts }: Reading): Gap[] {
  const whole = accounts.filter(isWhole);
  return (whole.length > 0 ? whole : accounts).flatMap((each) => gapsIn(each));
}

function fallsShort(reading: Reading): boolean {
  return gapsOf(reading).some(({ lacks, explained }) => lacks !== 'details' || explained);
}

/** A word that is only compared with is no gain: further into a program, ever more of them are not options. */
function isDeclared({ needsDocumenting }: OptionEvidence): boolean {
  return needsDocumenting !== 'option';
}

function namesIn(
  commands: readonly CommandEvidence[],
  counts: (option: OptionEvidence) => boolean = () => true,
): number {
  return commands.reduce((sum, { options, subcommands, branches = [] }) => {
    const below = [...subcommands, ...branches];
    return sum + options.filter(counts).length + below.length + namesIn(below, counts);
  }, 0);
}
