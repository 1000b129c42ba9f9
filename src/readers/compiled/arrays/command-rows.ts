import { isWithin, type Task } from '../../../gaps/budget.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import { type CommandEvidence, isEmpty, type SubcommandEvidence } from '../../../spec/evidence.js';
import { isCommandWord } from '../../../spec/text.js';
import { aliasesOf } from './command-tree.js';
import { type Data, WORD } from './data.js';
import { listField, optionsOfCommands } from './fields.js';
import { listAt, pointedList } from './lists.js';
import { best, type Column, given, Records } from './records.js';

export const NESTING: Task = { doing: 'reading nested subcommands', unit: 'levels', lacks: 'subcommands' };
/** A struct for a group of commands has a few fields, such as its usage and its summary, before the commands. */
const HEADER_OFFSETS = [0, WORD, 2 * WORD, 3 * WORD];
const MAX_DEPTH = 3;
/** Options can have a function each too, but more than this share of them then has a letter. */
const LETTERED_SHARE = 0.25;

export type ReadHandler = (name: string, entry: number, depth: number, aliases?: readonly string[]) => CommandEvidence;

/** C structs that each have a command's name and the function that carries it out. */
export class CommandRows {
  readonly names: Column<string>;
  readonly functions: Column<number>;
  readonly descriptions: Column<string>;

  private constructor(
    readonly records: Records,
    private readonly nameOffset: number,
    private readonly program: ProgramName,
  ) {
    this.names = records.texts(nameOffset);
    this.functions = records.functions();
    this.descriptions = records.descriptions((text) => this.isUsage(text));
  }

  static at(data: Data, start: number, program: ProgramName): CommandRows | undefined {
    const pointed = HEADER_OFFSETS.flatMap((offset) => pointedList(data, start + offset) ?? []);
    const list = pointed[0] ?? listAt(data, start);
    const records = list && new Records(data, list.rows, list.bytes);
    return records && (CommandRows.of(records, program) ?? CommandRows.inGroups(records, program));
  }

  /** The commands of a struct that stands for the program, and has a field that points to the list of them. */
  static heldBy(data: Data, start: number, program: ProgramName): CommandRows | undefined {
    for (const offset of HEADER_OFFSETS) {
      const target = data.target(start + offset);
      const list = target === undefined ? undefined : pointedList(data, target);
      const commands = list && CommandRows.of(new Records(data, list.rows, list.bytes), program);
      if (commands) return commands;
    }
    return undefined;
  }

  static of(records: Records, program: ProgramName): CommandRows | undefined {
    const score = (offset: number): number => new Set(given(records.texts(offset)).filter(isCommandWord)).size;
    const nameOffset = best(records.offsets, score);
    if (nameOffset === undefined || 4 * score(nameOffset) < 3 * records.rows.length) return undefined;
    const hasLetters = (): boolean =>
      LETTERED_SHARE * records.rows.length < given(records.letters(records.texts(nameOffset))).length;
    return records.functions().length > 0 && !hasLetters() ? new CommandRows(records, nameOffset, program) : undefined;
  }

  /** A table of categories for the help, such as `network`, that each point to a list: the commands of all are the program's. */
  private static inGroups({ data, rows, offsets }: Records, program: ProgramName): CommandRows | undefined {
    for (const offset of offsets) {
      const field = listField(
        data,
        rows.map((row) => row + offset),
      );
      const commands = field?.rowsOf.every(({ length }) => length > 0) && CommandRows.of(field.records, program);
      if (commands) return commands;
    }
    return undefined;
  }

  /** Whether most rows hold a usage line that shows the program's name and then their own. */
  get showsUsage(): boolean {
    const { records, names, program } = this;
    return records.offsets.some((offset) => {
      const lists = records.textLists(offset);
      const showing = (name: string): unknown[] =>
        lists.filter(([text], row) => text?.includes(`${name} ${names[row]}`));
      return program.ask((name) => 2 * showing(name).length > lists.length);
    });
  }

  /** The commands, with the options and commands that their fields lead to. For one with neither, `read` is asked. */
  commands(read: ReadHandler, above: readonly number[] = []): SubcommandEvidence[] {
    const { records, nameOffset, descriptions, program } = this;
    const { data, rows } = records;
    const depth = above.length;
    const path = [...above, rows[0] as number];
    const groupsAt = (offset: number): Column<CommandRows> =>
      rows.map((row) => {
        const target = data.target(row + offset);
        const isNew = target !== undefined && !path.includes(target) && data.text(row + offset) === undefined;
        return isNew ? CommandRows.at(data, target, program) : undefined;
      });
    const groups = records.offsets.map(groupsAt);
    // A few lists of options have enough callbacks to look like groups, but then the other lists of that field do not.
    const nested = groups.find((column, index) => {
      const filled = rows.filter((row) => data.target(row + (records.offsets[index] as number)));
      return filled.length > 0 && 2 * given(column).length > filled.length;
    });
    const others = records.offsets.filter((_, index) => groups[index] !== nested);
    const isOwn = (offset: number): boolean => rows.some((row) => path.includes(data.word(row + offset)));
    const { options } = optionsOfCommands(
      data,
      rows,
      others.filter((offset) => !isOwn(offset)),
    );
    const below = (group?: CommandRows): SubcommandEvidence[] =>
      group && isWithin(depth + 1, MAX_DEPTH, NESTING) ? group.commands(read, path) : [];
    const aliases = aliasesOf(records, nameOffset);
    return this.names.flatMap((name, row) => {
      if (name === undefined || !isCommandWord(name)) return [];
      const own = { options: options[row] ?? [], subcommands: below(nested?.[row]) };
      const entry = isEmpty(own) ? this.functions[row] : undefined;
      return {
        name,
        aliases: aliases[row],
        description: descriptions[row],
        // Two dashes inside a name, as in `sync--worker`, are a convention for a command that only other commands run.
        ...(name.includes('--') && { hidden: true }),
        ...(entry === undefined ? own : read(name, entry, depth, aliases[row])),
      };
    });
  }

  /** Tables of names and functions serve many ends. These show that they are for people to type. */
  get isEvident(): boolean {
    const rowCount = this.records.rows.length;
    return this.names.includes('help') || (given(this.functions).length === rowCount && this.descriptions.length > 0);
  }

  private isUsage(text: string): boolean {
    return this.program.ask((name) => text.startsWith(`${name} `)) || /^usage:/i.test(text);
  }
}
