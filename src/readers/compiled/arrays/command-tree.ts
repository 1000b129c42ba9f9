import { Budget, isWithin } from '../../../gaps/budget.js';
import { withOwnGaps } from '../../../gaps/notice.js';
import { LIMITS } from '../../../host/limits.js';
import type { CommandEvidence, OptionEvidence, SubcommandEvidence } from '../../../spec/evidence.js';
import { isSubcommandName } from '../../../spec/text.js';
import { type Data, MAX_ROWS, WORD } from './data.js';
import { optionsOfCommands } from './fields.js';
import { type List, listAt, offsetsIn, rowsAt } from './lists.js';
import { best, type Column, echoCount, given, isSentence, Records } from './records.js';
import { slotsPointingTo } from './search.js';

/** How far from its name a command's lists are looked for. */
const REACH = 24 * WORD;
/** How far after its pointer to a struct another one's description of it is looked for. */
const COMPANION_BYTES = 64 * WORD;
const READING = { doing: 'reading its table of commands', lacks: 'subcommands' } as const;

/** A field of the root that leads to structs of its own type. Offsets count from the start of such a struct. */
interface Branching {
  list: List;
  nameOffset: number;
  listOffset: number;
}

/**
 * The commands that a library keeps as one constant: a struct with the program's name, a list of options, and perhaps
 * a list of structs like itself. `nameSlot` holds that name. Undefined unless evident options hang from it.
 */
export function readCommandTree(data: Data, nameSlot: number): CommandEvidence | undefined {
  const around = offsetsIn(2 * REACH).map((offset) => offset - REACH);
  const lists = around.filter((offset) => data.count(nameSlot + offset) && data.target(nameSlot + offset));
  const branchings = lists.flatMap((offset) => branchingAt(data, nameSlot, offset) ?? []);
  const trees = branchings.flatMap((branching) => readBranches(data, nameSlot, branching) ?? []);
  if (trees.length > 0) return best(trees, sizeOf);
  // With no like structs to show where this one ends, only the nearest list is surely its own.
  for (const offset of lists.toSorted((a, b) => Math.abs(a) - Math.abs(b))) {
    const { options, isEvident } = optionsOfCommands(data, [nameSlot], [offset], companionsOf);
    if (isEvident && isDocumented(options)) return { options: options.flat(), subcommands: [] };
  }
  return undefined;
}

/** Among thousands of structs, some have letters by chance. Options are also explained, or have `--help` among them. */
function isDocumented(options: readonly OptionEvidence[][]): boolean {
  const all = options.flat();
  return (
    2 * all.filter(({ description }) => description).length > all.length ||
    all.some((it) => it.names.includes('--help'))
  );
}

export function sizeOf({ options, subcommands }: CommandEvidence): number {
  return subcommands.reduce((sum, each) => sum + 1 + sizeOf(each), options.length);
}

/** In rows of the root's type, the field at the same distance from the name is a list too, or empty. */
function branchingAt(data: Data, nameSlot: number, distance: number): Branching | undefined {
  const slot = nameSlot + distance;
  const list = listAt(data, data.word(slot), data.count(slot));
  if (!list || list.form === 'groups') return undefined;
  const isList = (field: number): boolean => data.word(field + WORD) === 0 || data.target(field) !== undefined;
  const nameOffset = offsetsIn(list.bytes).find(
    (offset) =>
      offset + distance >= 0 &&
      offset + distance + WORD < list.bytes &&
      list.rows.every((row) => isSubcommandName(data.text(row + offset) ?? '') && isList(row + offset + distance)),
  );
  return nameOffset === undefined ? undefined : { list, nameOffset, listOffset: nameOffset + distance };
}

function readBranches(data: Data, nameSlot: number, branching: Branching): CommandEvidence | undefined {
  const { list, nameOffset, listOffset } = branching;
  const root = nameSlot - nameOffset;
  const children = new Map<number, number[]>([[root, []]]);
  for (const command of children.keys()) {
    const slot = command + listOffset;
    const rows = data.count(slot) ? rowsAt(data, list, data.word(slot), data.count(slot)) : [];
    children.set(command, rows);
    for (const row of rows) if (!children.has(row) && children.size <= MAX_ROWS) children.set(row, []);
  }
  const commands = [...children.keys()];
  const records = new Records(data, commands, list.bytes);
  const others = records.offsets.filter((offset) => offset !== listOffset && offset !== nameOffset);
  const { options, isEvident } = optionsOfCommands(data, commands, others, companionsOf);
  if (!isEvident || !isDocumented(options)) return undefined;
  const own = records.descriptions();
  const descriptions = own.length > 0 ? own : companionsOf(records);
  const aliases = aliasesOf(records, nameOffset);

  // Commands can share a list of subcommands, and in a damaged file that can be a cycle.
  const indexes = new Map(commands.map((command, index) => [command, index]));
  const budget = new Budget(MAX_ROWS, { ...READING, unit: 'commands' });
  const build = (command: number, depth: number): SubcommandEvidence => {
    const index = indexes.get(command) ?? -1;
    const below = children.get(command) ?? [];
    const isRead = (): boolean => isWithin(depth + 1, LIMITS.nesting, { ...READING, unit: 'levels' }) && budget.spend();
    return {
      name: data.text(command + nameOffset) ?? '',
      aliases: aliases[index],
      description: descriptions[index],
      options: options[index] ?? [],
      subcommands: below.flatMap((row) => (isRead() ? build(row, depth + 1) : [])),
    };
  };
  return withOwnGaps<CommandEvidence>(() => ({ options: options[0] ?? [], subcommands: build(root, 0).subcommands }));
}

/**
 * The further names of each command: `rm` beside `remove`. Other fields hold words too, so aliases are told by being
 * unique (a category is not), in lower case (a type's name is not), and mostly no longer than the name.
 */
export function aliasesOf(records: Records, nameOffset: number): string[][] {
  const names = records.texts(nameOffset);
  const columns = records
    .nameColumns()
    .filter(({ offset, names: lists }) => {
      const all = lists.flat();
      const isShorter = (alias: string, row: number): boolean => alias.length <= (names[row]?.length ?? 0);
      const shorter = lists.flatMap((list, row) => list.filter((alias) => isShorter(alias, row)));
      const isDistinct = new Set(all).size === all.length && all.every((alias) => !names.includes(alias));
      return (
        offset !== nameOffset && isDistinct && 2 * shorter.length >= all.length && !all.some((it) => /[A-Z]/.test(it))
      );
    })
    .map((column) => column.names);
  return names.map((_, row) => columns.flatMap((column) => column[row] ?? []));
}

/**
 * The descriptions of rows that have none. A library can keep its parser's structs small by holding the help in a
 * second set, such as `{ flag: &FLAG, help: "Say less" }`. Those are found by their pointers to the rows.
 */
function companionsOf({ data, rows }: Records): Column<string> {
  const holders = slotsPointingTo(data.image, rows);
  // Pointers to rows that lie side by side are the parser's own list, and have no help around them.
  const isAlone = (slot: number): boolean =>
    !holders.has(data.word(slot - WORD)) && !holders.has(data.word(slot + WORD));
  const slots = rows.map((row) => (holders.get(row) ?? []).filter(isAlone));
  const columns = offsetsIn(2 * COMPANION_BYTES).map((offset) =>
    slots.map((each) => each.map((slot) => data.text(slot + offset - COMPANION_BYTES)).find(isSentence)),
  );
  const names = new Records(data, rows, WORD * 4).nameColumns()[0]?.names.map(([name]) => name) ?? [];
  // The same field of the next struct is as full of sentences, but those do not use the words of our names.
  const echoes = (column: Column<string>): number =>
    2 * given(column).length < rows.length ? 0 : echoCount(names, column);
  return best(columns, echoes) ?? [];
}
