import { atMost } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import { constantChunks } from '../../../native/image/constants.js';
import type { Image } from '../../../native/image/image.js';
import { contains } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import type { Account, OptionEvidence } from '../../../spec/evidence.js';
import type { Focus } from '../../../spec/focus.js';
import { emptyAccount } from '../../ask.js';
import { hasCommandOperand } from '../../text/placeholders.js';
import type { CommandLine } from '../command-line.js';
import { CommandRows } from './command-rows.js';
import { Data, WORD } from './data.js';
import { Handlers, optionsSeen } from './handlers.js';
import { listAt } from './lists.js';
import { namedTables } from './named-tables.js';
import { namesByCode } from './option-codes.js';
import { readOptionRows } from './option-rows.js';
import { best, given, Records } from './records.js';
import { filledAtStartUp, startUpTables } from './start-up-tables.js';
import { optionsInStrings } from './string-rows.js';
import { type Sighting, TableWalk } from './table-walk.js';

const WALK = { steps: 30_000, thoroughSteps: 90_000, depth: 4 };
/** How many calls below `main`, and in how many functions, a table of commands is looked for. */
const NEARBY = { depth: 3, functions: 300 };
const MAX_CANDIDATES = 1000;
const MAX_SEARCHED_BYTES = 8 * 1024 * 1024;
/** A synopsis with many options has its operands this far from its start. */
const SYNOPSIS_BYTES = 700;
/** A synopsis that code puts together, as `printf("usage: %s %s", name, operands)` does, leaves its operands as one string. */
const BARE_SYNOPSIS = /^<(?:sub)?command> \[$/;
const SAMPLED_NAMES = 12;
const MIN_COMMANDS = 3;

/** Options and subcommands from arrays of structs that no known parser is given. */
export class CArrays {
  private readonly statics: Data;
  private readonly origin: string;
  private walked: TableWalk | undefined;

  constructor(
    private readonly process: Process,
    private readonly main: number,
    private readonly commandLine: CommandLine,
    private readonly focus: Focus,
  ) {
    this.statics = new Data(process.program.image, false);
    this.origin = `arrays of structs in ${process.program.realPath}`;
  }

  options(): Account[] {
    const { sightings, entered } = this.walk();
    const options = optionsSeen(sightings);
    if (options.length === 0) options.push(...optionsSeen(this.mentionedBy(entered), true), ...this.ofStartUp());
    const command = options.length > 0 ? { options } : namedTables(this.process, this.commandLine.name);
    if (!command) this.walk().noteIfRanOut();
    return command ? [{ ...emptyAccount(this.origin), ...command }] : [];
  }

  private ofStartUp(): OptionEvidence[] {
    return filledAtStartUp(this.process).flatMap((filled) => {
      const options = optionsInStrings(this.process, this.main, filled);
      return options.length > 0 ? options : optionsSeen(startUpTables(this.statics.image, filled));
    });
  }

  commands(): Account[] {
    const { process, statics } = this;
    const { name } = this.commandLine;
    if (!showsCommandOperand(statics.image, name)) return [];
    const { sightings, entered } = this.walk();
    const nearby = [...sightings, ...this.mentionedBy(functionsNear(process.program, entered))];
    const table = commandTable(nearby, name);
    if (!table) {
      this.walk().noteIfRanOut();
      return [];
    }
    const subcommands = new Handlers(process, statics, name, this.focus).commandsOf(table);
    return [{ ...emptyAccount(this.origin), subcommands, optionsByCommand: codedOptions(table, nearby) }];
  }

  private walk(): TableWalk {
    this.walked ??= new TableWalk(
      this.statics,
      this.process,
      this.commandLine,
      byEffort(WALK.steps, WALK.thoroughSteps),
    ).from(this.main, WALK.depth);
    return this.walked;
  }

  private mentionedBy(functions: Iterable<number>): Sighting[] {
    const starts = dataMentioned(this.process.program, functions);
    return starts.map((start) => ({ data: this.statics, start, isWithArgv: false }));
  }
}

function commandTable(sightings: readonly Sighting[], program: ProgramName): CommandRows | undefined {
  const tables = sightings.flatMap(({ data, start, isWithArgv }) => {
    const table = CommandRows.at(data, start, program) ?? CommandRows.heldBy(data, start, program);
    // A table that has the program's own name is the list of what a multi-call program can be.
    if (!table || table.names.length < MIN_COMMANDS || program.ask((name) => table.names.includes(name))) return [];
    return table.names.includes('help') || table.showsUsage || (isWithArgv && table.descriptions.length > 0)
      ? table
      : [];
  });
  const table = best(tables, ({ names }) => names.length);
  return table && !isWrittenWithDashes(table) ? table : undefined;
}

/**
 * A table may hold `install` where the user types `--install`, because the parser strips the dashes before it looks a
 * word up. Its rows are then options and no subcommands, which shows in how the help text writes most of them.
 */
function isWrittenWithDashes({ records, names }: CommandRows): boolean {
  const sample = given(names).slice(0, SAMPLED_NAMES);
  const written = new Set<string>();
  for (const { bytes } of constantChunks(records.data.image, SYNOPSIS_BYTES)) {
    for (const name of sample) if (bytes.includes(` --${name} `)) written.add(name);
  }
  return 2 * written.size > sample.length;
}

/** Each command's option names, where its row lists the codes of those that it takes from one table for all. */
function codedOptions(table: CommandRows, sightings: readonly Sighting[]): Map<string, string[]> | undefined {
  for (const { data, start } of table.records.numberOffsets().length > 1 ? sightings : []) {
    const list = listAt(data, start);
    const records = list && new Records(data, list.rows, list.bytes);
    const read = records && readOptionRows(records);
    const names = records && read?.isEvident ? namesByCode(table.records, records, read) : undefined;
    if (names) return new Map(table.names.map((name, row) => [name ?? '', names[row] ?? []]));
  }
  return undefined;
}

/** Programs also keep tables of the commands of their own prompt or language, but then no synopsis asks for one. */
function showsCommandOperand(image: Image, program: ProgramName): boolean {
  let searched = 0;
  for (const { bytes } of constantChunks(image, SYNOPSIS_BYTES)) {
    for (const word of ['ommand', 'OMMAND']) {
      for (let at = bytes.indexOf(word); at >= 0; at = bytes.indexOf(word, at + word.length)) {
        const start = Math.max(bytes.lastIndexOf(0, at) + 1, at - SYNOPSIS_BYTES);
        const text = bytes.toString('latin1', start, at + word.length + 1).trimEnd();
        if (BARE_SYNOPSIS.test(bytes.toString('latin1', start, at + word.length + 3))) return true;
        // The last line that starts at the margin, with the indented ones that go on with it.
        const [, usage, command, rest = ''] =
          /(?:^|\n)(.{0,12}usage:\s+)?(\S+) ((?:.|\n[ \t]+[[<-])*)$/i.exec(text) ?? [];
        const isOwn = (): boolean => /^%(?:\d\$)?s$/.test(command ?? '') || program.ask((name) => name === command);
        if (hasCommandOperand(rest) && (usage !== undefined || (/[[<]/.test(rest) && isOwn()))) return true;
      }
    }
    searched += bytes.length;
    if (searched > MAX_SEARCHED_BYTES) break;
  }
  return false;
}

/** These functions and those that they call, nearest first. */
function functionsNear(module: Module, entries: ReadonlySet<number>): number[] {
  const depths = new Map([...entries].map((entry) => [entry, 0]));
  for (const [entry, depth] of depths) {
    if (depth === NEARBY.depth - 1) break;
    for (const { target, use } of module.references.from(module.functionAt(entry))) {
      const isNew = use === 'call' && !depths.has(target) && depths.size < NEARBY.functions;
      if (isNew && module.image.isFunction(target) && !module.callee(target).imported) depths.set(target, depth + 1);
    }
  }
  return [...depths.keys()];
}

/** The static data whose address these functions take, or load from a variable. */
function dataMentioned(module: Module, functions: Iterable<number>): number[] {
  const { image, references } = module;
  const ranges = image.pointerRanges();
  const targets = [...functions]
    .flatMap((entry) => references.from(module.functionAt(entry)))
    .flatMap(({ target }) =>
      image.isConstant(target) && !image.relocations.isSymbolSlot(target)
        ? target
        : [target, image.memory.integer(target, WORD) ?? 0],
    );
  const isData = (target: number): boolean => target % WORD === 0 && ranges.some((range) => contains(range, target));
  return atMost([...new Set(targets)].filter(isData), MAX_CANDIDATES, {
    doing: 'searching for its tables',
    unit: 'places',
  });
}
