import { Budget } from '../../../gaps/budget.js';
import { isThorough } from '../../../gaps/effort.js';
import { noteGap } from '../../../gaps/notice.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Image } from '../../../native/image/image.js';
import { callersOf } from '../../../native/program/callers.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode, type OptionEvidence } from '../../../spec/evidence.js';
import { isOptionName, summarize } from '../../../spec/text.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { WORD } from './data.js';

/** A function that asks both libraries for their options, and stores a word for them, passes on what it does not know. */
const GETTERS = ['avcodec_get_class', 'avformat_get_class'];
const STORES = 'av_dict_set';
const ENCODES = 'avformat_write_header';
/** Nearly every `AVClass` names its items by this function, which is how the classes are found. */
const NAMES_ITEMS = 'av_default_item_name';
const AV_CLASS = { namer: 8, options: 16 };
const AV_OPTION = { name: 0, help: 8, offset: 16, flags: 48, unit: 56, bytes: 64 };
const FLAGS = { encoding: 1, decoding: 2, readOnly: 1 << 7, bitstreamFilter: 1 << 8, deprecated: 1 << 17 };
/** Several times as many as all of a library's tables have. */
const MAX_ROWS = 50_000;
/** Such a function only returns an address. */
const GETTER_STEPS = 100;

interface Row {
  name: string;
  help: string;
  flags: number;
  values: string[];
  /** The codec or format that has it. */
  owner: string;
}

/** The options of codecs and formats, for a program that hands unknown options to FFmpeg's libraries. */
export function readAvOptions(process: Process): Account[] {
  const { program } = process;
  const { imports } = program.image.relocations;
  const needed = [...GETTERS, STORES].flatMap((name) => imports.get(name) ?? []);
  if (needed.length <= GETTERS.length) return [];
  const [first = [], ...others] = needed.map((address) => callersOf(program, address));
  if (!first.some((entry) => others.every((callers) => callers.includes(entry)))) return [];
  if (!isThorough()) {
    noteGap({ cause: 'cut-short', text: 'the options of its codecs and formats were left for later' });
    return [];
  }
  const getters = needed.slice(0, GETTERS.length).map((address) => process.definitionOf(address));
  const libraries = getters.map((getter) => process.moduleAt(getter));
  if (libraries.includes(program))
    noteGap({ cause: 'parser-not-followed', text: 'the libraries that hold its codecs and formats were not found' });
  const wanted = FLAGS.decoding | (imports.has(ENCODES) ? FLAGS.encoding : 0);
  const byName = new Map<string, Row[]>();
  const general = getters.map((getter) => (process.moduleAt(getter) === program ? 0 : resultOf(process, getter)));
  const found = [...new Set(libraries)].filter((library) => library !== program);
  for (const row of found.flatMap(({ image }) => rowsIn(image, general))) {
    const isSettable = row.flags & wanted && !(row.flags & (FLAGS.readOnly | FLAGS.bitstreamFilter));
    if (isSettable && isOptionName(`-${row.name}`)) byName.set(row.name, [...(byName.get(row.name) ?? []), row]);
  }
  const options = [...byName].map(([name, rows]) => optionOf(name, rows));
  return [
    { options, subcommands: [], traits: WHOLE_WORD_TRAITS, ...fromCode(`AVOption tables of ${program.realPath}`) },
  ];
}

/** Many codecs have an option of one name. Only a value that all of them take is sure to be accepted. */
function optionOf(name: string, rows: readonly Row[]): OptionEvidence {
  const [first] = rows as [Row];
  const values = first.values.filter((value) => rows.every((row) => row.values.includes(value)));
  const help = rows.find((row) => row.help)?.help;
  const isOwn = rows.every(({ owner }) => owner === first.owner) && !/^AV\w+Context$/.test(first.owner);
  return {
    names: [`-${name}`],
    argument: 'required',
    separate: true,
    ...(help && { description: summarize(isOwn ? `${first.owner}: ${help}` : help) }),
    ...(values.length > 0 && { values, valuesOpen: true }),
    ...(rows.every(({ flags }) => flags & FLAGS.deprecated) && { hidden: true }),
    source: 'avoption',
  };
}

function resultOf(process: Process, entry: number): number {
  const engine = new Engine(process, { maxSteps: GETTER_STEPS });
  const result = engine.evaluate(entry, engine.start()).exit?.registers[engine.convention.result];
  return typeof result === 'number' ? result : 0;
}

/** `general` are the classes of all codecs and of all formats, which name their items by functions of their own. */
function rowsIn({ memory, relocations }: Image, general: readonly number[]): Row[] {
  const textAt = (slot: number): string => memory.stringBytes(memory.integer(slot, WORD) ?? 0)?.toString() ?? '';
  const budget = new Budget(MAX_ROWS, { doing: "reading its libraries' tables", unit: 'rows' });
  const slots = relocations.slotsOf(relocations.imports.get(NAMES_ITEMS) ?? 0);
  return [...general, ...slots.map((slot) => slot - AV_CLASS.namer)].flatMap((start) => {
    const [rows, named]: [(Row & { unit: string })[], Map<string, string[]>] = [[], new Map()];
    const owner = textAt(start);
    let row = owner ? (memory.integer(start + AV_CLASS.options, WORD) ?? 0) : 0;
    for (; row && textAt(row) && budget.spend(); row += AV_OPTION.bytes) {
      const [name, unit] = [textAt(row + AV_OPTION.name), textAt(row + AV_OPTION.unit)];
      const flags = memory.integer(row + AV_OPTION.flags, 4) ?? 0;
      // A named value is stored nowhere. Its type's number, which says so too, differs between releases.
      if (memory.integer(row + AV_OPTION.offset, 4) === 0) named.set(unit, [...(named.get(unit) ?? []), name]);
      else rows.push({ name, help: textAt(row + AV_OPTION.help), flags, values: [], owner, unit });
    }
    return rows.map(({ unit, ...each }) => ({ ...each, values: (unit && named.get(unit)) || [] }));
  });
}
