import { isWithin, type Task } from '../../../gaps/budget.js';
import { byEffort, isThorough } from '../../../gaps/effort.js';
import { withOwnGaps } from '../../../gaps/notice.js';
import { ProgramName } from '../../../native/flow/program-name.js';
import type { Process } from '../../../native/program/process.js';
import {
  type Account,
  type CommandEvidence,
  isEmpty,
  type OptionEvidence,
  type SubcommandEvidence,
} from '../../../spec/evidence.js';
import { type Focus, UNREAD } from '../../../spec/focus.js';
import { CommandLine } from '../command-line.js';
import { ParserSites } from '../tables/parser-sites.js';
import { readFrom } from '../tables/read-tables.js';
import { CommandRows, NESTING } from './command-rows.js';
import { BUILT_START, type Data } from './data.js';
import { listAt } from './lists.js';
import { optionsIn, readOptionRows } from './option-rows.js';
import { given, Records } from './records.js';
import { type Sighting, TableWalk } from './table-walk.js';

/** Each subcommand costs an evaluation of its function. */
const MAX_HANDLERS = 200;
/** A function mostly comes to its table first. Only one that showed none is given the larger number. */
const STEPS_EACH = { quick: 4000, thorough: 40_000 };
/** For the walks of all functions while someone waits: about half a second. A thorough reading goes back for the rest. */
const QUICK_STEPS_IN_ALL = 250_000;
/** The function itself, and one that it passes the command line to. */
const WALK_DEPTH = 2;
const MAX_NESTING = 2;
const READING: Task = { doing: 'reading the options of the subcommands', unit: 'subcommands' };

/** A subcommand may use another parser than the program does, so each option carries its traits. */
export function optionsWithTraits(accounts: readonly Account[]): OptionEvidence[] {
  return accounts.flatMap(({ options, traits }) => options.map((option) => ({ ...option, traits })));
}

/** The options in the tables that were seen. One that is built for a call with the command line need not have letters or dashes. */
export function optionsSeen(sightings: readonly Sighting[], needsHelp = false): OptionEvidence[] {
  return sightings.flatMap(({ data, start, count, isWithArgv }) => {
    const list = listAt(data, start);
    const records = list && new Records(data, list.rows.slice(0, count), list.bytes);
    const read = records && readOptionRows(records);
    if (!records || !read?.isDescribed || (needsHelp && !read.hasHelp)) return [];
    return read.isEvident || (isWithArgv && start === BUILT_START && records.functions().length === 0)
      ? optionsIn(read)
      : [];
  });
}

/** Reads the function of each command in a table, for the options that it parses and the commands that it has. */
export class Handlers {
  private count = 0;
  private steps = 0;
  /** The first rows of the tables that are being read. A `help` command is often handed the table that it is in. */
  private readonly above = new Set<number | undefined>();

  constructor(
    private readonly process: Process,
    private readonly statics: Data,
    private readonly program: ProgramName,
    private readonly focus: Focus,
  ) {}

  commandsOf(table: CommandRows, depth = 0): SubcommandEvidence[] {
    const [first] = table.records.rows;
    if (this.above.has(first)) return [];
    this.above.add(first);
    const commands = table.commands((name, entry, below, aliases) =>
      this.focus.wants([name], aliases) ? withOwnGaps(() => this.read(name, entry, depth + below)) : UNREAD,
    );
    this.above.delete(first);
    return commands;
  }

  private read(name: string, entry: number, depth: number): CommandEvidence {
    const { process } = this;
    if (!isWithin(++this.count, byEffort(MAX_HANDLERS, 5 * MAX_HANDLERS), READING))
      return { options: [], subcommands: [] };
    const commandLine = (): CommandLine => new CommandLine(new ProgramName(name));
    const { leading, parsers } = ParserSites.of(process.program);
    // In a stripped static program, the parser is known only by the calls that give it the command line.
    const isNameless = process.program.isStatic && parsers.size === 0;
    if (leading.has(entry) || isNameless) {
      const { accounts, gaps } = readFrom(process, commandLine(), entry, isNameless);
      if (accounts.length > 0) return { options: optionsWithTraits(accounts), subcommands: [], gaps };
    }
    if (!isThorough() && !isWithin(this.steps, QUICK_STEPS_IN_ALL, { doing: READING.doing }))
      return { options: [], subcommands: [] };
    const walkFor = (steps: number): TableWalk =>
      new TableWalk(this.statics, process, commandLine(), steps).from(entry, WALK_DEPTH);
    let walk = walkFor(STEPS_EACH.quick);
    this.steps += walk.stepsTaken;
    let command = this.commandSeen(walk, depth);
    if (isEmpty(command) && walk.ranOut && isThorough()) {
      walk = walkFor(STEPS_EACH.thorough);
      command = this.commandSeen(walk, depth);
    }
    if (isEmpty(command)) walk.noteIfRanOut();
    return command;
  }

  private commandSeen({ sightings }: TableWalk, depth: number): CommandEvidence {
    const passed = sightings.filter(({ isWithArgv }) => isWithArgv);
    const [group] = given(passed.map(({ data, start }) => CommandRows.at(data, start, this.program)));
    const hasGroup = group?.isEvident && isWithin(depth + 1, MAX_NESTING, NESTING);
    return { options: optionsSeen(sightings), subcommands: hasGroup ? this.commandsOf(group, depth + 1) : [] };
  }
}
