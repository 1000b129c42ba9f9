import { isWithin, type Task } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import { noteGap, withOwnGaps } from '../../../gaps/notice.js';
import { contains } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import type { Branch } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import { isCommandWord } from '../../../spec/text.js';
import { CommandRows } from '../arrays/command-rows.js';
import { Handlers, optionsWithTraits } from '../arrays/handlers.js';
import { CommandLine } from '../command-line.js';
import { ParserSites } from '../tables/parser-sites.js';
import { readFrom } from '../tables/read-tables.js';
import { findLookups, type Lookup } from './lookups.js';
import { isNameAt, StructArray, slotsHolding } from './struct-array.js';
import type { WordCall, WordWalk } from './word-walk.js';

export interface Dispatch {
  process: Process;
  main: number;
  commandLine: CommandLine;
  walk: WordWalk;
  focus: Focus;
  /** The calls that parse the program's own options. */
  ownCalls: ReadonlySet<string>;
}

/** Each word of a chain costs an evaluation of `main`: a few thousand steps in most programs. */
const MAX_CHAIN_STEPS = 1_000_000;
const READING_CHAIN: Task = { doing: 'reading the options of the subcommands' };

/**
 * A quick look, to spare most programs the walk: whether a table points to a function that calls a parser, or `main`
 * mentions an array of names and functions.
 */
export function mayHaveCommandTable(module: Module, main: number): boolean {
  const { image, references } = module;
  const { roots } = ParserSites.of(module);
  if (roots.filter((root) => root !== image.entry && slotsHolding(image, root).length > 0).length > 1) return true;
  const startsTable = (start: number): boolean => {
    const hasFunction = [8, 16, 24].some((offset) => image.isFunction(image.memory.integer(start + offset, 8) ?? 0));
    const array = hasFunction && isNameAt(image, start) ? StructArray.startingAt(image, start, () => true) : undefined;
    return array !== undefined && array.records.functions().length > 1 && array.names.every(isCommandWord);
  };
  const ranges = image.pointerRanges();
  return references
    .from(module.functionAt(main))
    .some(({ target }) => ranges.some((range) => contains(range, target)) && startsTable(target));
}

export function hasOtherParserCalls(module: Module, ownCalls: ReadonlySet<string>): boolean {
  return ParserSites.of(module).callCount > ownCalls.size;
}

export function readBranches(dispatch: Dispatch): Branch[] {
  const lookups = findLookups(dispatch.process.program, dispatch.walk.calls);
  const fromTables = lookups.flatMap((lookup) => branchesOfArray(lookup, dispatch));
  return fromTables.length > 0 ? fromTables : branchesOfChain(dispatch);
}

function isWholeWord({ words }: WordCall): boolean {
  return words.every(({ offset }) => offset === 0);
}

function branchesOfArray({ found, array }: Lookup, { process, commandLine, focus }: Dispatch): Branch[] {
  const { names, records } = array;
  // A table that has the program's own name is the list of what a multi-call program can be.
  const isApplets = (): boolean => commandLine.name.ask((name) => names.includes(name));
  const table = isWholeWord(found) && !isApplets() && CommandRows.of(records, commandLine.name);
  const commands = table ? new Handlers(process, records.data, commandLine.name, focus).commandsOf(table) : [];
  return commands.map(({ name, ...command }) => ({ ...command, word: name, choosesCode: true }));
}

/** `if (!strcmp(argv[1], "add")) ... else if`: each is read by taking that one comparison to match. */
function branchesOfChain({ process, main, commandLine, walk, ownCalls }: Dispatch): Branch[] {
  const compared = walk.calls.filter(isWholeWord).flatMap(({ call }) => commandLine.subcommandComparedBy(call) ?? []);
  const words = [...new Set(compared)].filter(isCommandWord);
  if (words.length < 2 || !hasOtherParserCalls(process.program, ownCalls)) return [];
  let steps = 0;
  const read = (word: string): Branch => {
    if (!isWithin(steps, byEffort(MAX_CHAIN_STEPS, 5 * MAX_CHAIN_STEPS), READING_CHAIN))
      return { word, options: [], subcommands: [] };
    const reading = readFrom(process, new CommandLine(commandLine.name, word), main, false);
    steps += reading.steps;
    const tables = reading.everyTable.filter(({ origin }) => !ownCalls.has(origin));
    if (tables.length > 0) reading.gaps.forEach(noteGap);
    return { word, options: optionsWithTraits(tables), subcommands: [] };
  };
  return words.map((word) => withOwnGaps(() => read(word)));
}
