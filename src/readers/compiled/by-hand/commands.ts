import { contains } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import type { Account } from '../../../spec/evidence.js';
import type { SubcommandSpec } from '../../../spec/model.js';
import { COMMAND_SHAPE, CommandRows } from '../arrays/command-rows.js';
import { Handlers, optionsWithTraits } from '../arrays/handlers.js';
import { CommandLine } from '../command-line.js';
import { ParserSites } from '../tables/parser-sites.js';
import { readFrom } from '../tables/read-tables.js';
import type { Lookup } from './lookups.js';
import { isNameAt, StructArray, slotsHolding } from './struct-array.js';
import type { WordCall, WordWalk } from './word-walk.js';

export interface Dispatch {
  process: Process;
  main: number;
  commandLine: CommandLine;
  walk: WordWalk;
  lookups: readonly Lookup[];
  /** The program's own options. */
  tables: readonly Account[];
}

/** Each subcommand in a chain costs an evaluation of all of `main`. */
const MAX_BRANCHES_READ = 24;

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
    return (
      array !== undefined &&
      array.records.functions().length > 1 &&
      array.names.every((name) => COMMAND_SHAPE.test(name))
    );
  };
  const ranges = image.pointerRanges();
  return references
    .from(module.functionAt(main))
    .some(({ target }) => ranges.some((range) => contains(range, target)) && startsTable(target));
}

export function hasOtherParserCalls(module: Module, tables: readonly Account[]): boolean {
  return ParserSites.of(module).callCount > tables.length;
}

export function readCommands(dispatch: Dispatch): SubcommandSpec[] {
  const fromTables = dispatch.lookups.flatMap((lookup) => commandsOfArray(lookup, dispatch));
  return fromTables.length > 0 ? fromTables : commandsOfChain(dispatch);
}

function isWholeWord({ words }: WordCall): boolean {
  return words.every(({ offset }) => offset === 0);
}

function commandsOfArray({ found, array }: Lookup, { process, commandLine }: Dispatch): SubcommandSpec[] {
  const { names, records } = array;
  // A table that has the program's own name is the list of what a multi-call program can be.
  const isApplets = (): boolean => commandLine.name.ask((name) => names.includes(name));
  const table = isWholeWord(found) && !isApplets() && CommandRows.of(records, commandLine.name);
  return table ? new Handlers(process, records.data, commandLine.name).commandsOf(table) : [];
}

/** `if (!strcmp(argv[1], "add")) ... else if`: each is read by taking that one comparison to match. */
function commandsOfChain({ process, main, commandLine, walk, tables }: Dispatch): SubcommandSpec[] {
  const compared = walk.calls.filter(isWholeWord).flatMap(({ call }) => commandLine.subcommandComparedBy(call) ?? []);
  const names = [...new Set(compared)].filter((name) => COMMAND_SHAPE.test(name));
  if (names.length < 2 || names.length > MAX_BRANCHES_READ || !hasOtherParserCalls(process.program, tables)) return [];
  const ownOrigins = new Set(tables.map(({ origin }) => origin));
  const commands = names.map((name) => {
    const { everyTable } = readFrom(process, new CommandLine(commandLine.name, name), main, false);
    return {
      name,
      options: optionsWithTraits(everyTable.filter(({ origin }) => !ownOrigins.has(origin))),
      subcommands: [],
    };
  });
  // Words that change no parser are as likely to be the values of an operand.
  return commands.some(({ options }) => options.length > 0) ? commands : [];
}
