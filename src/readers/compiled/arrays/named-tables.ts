import { atMost } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Call } from '../../../native/flow/call.js';
import { stringModel } from '../../../native/flow/cpp-strings.js';
import { Engine } from '../../../native/flow/engine.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import { functionsMentioning } from '../../../native/program/callers.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import type { CommandEvidence, SubcommandEvidence } from '../../../spec/evidence.js';
import { isCommandWord } from '../../../spec/text.js';
import { mayBeCpp } from '../unread-parsers.js';
import { BUILT_START, Data, MAX_ROWS, WORD } from './data.js';
import { optionsSeen } from './handlers.js';
import { isSentence } from './records.js';
import { OPTION_START, textsMentioned } from './start-up-tables.js';
import type { Sighting } from './table-walk.js';

/** A function is evaluated if it mentions this many options, and as many sentences. */
const [MIN_MENTIONED, MAX_EVALUATED] = [4, 2];
const MAX_STEPS = 30_000;
const READING = { doing: 'reading the tables that it builds' };
/** The registers of any convention, and a few words of the stack. */
const ARGUMENTS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/**
 * Tables that C++ builds in a frame and gives to a constructor with a name: `Parser("tool", {{"--all", "..."}, ...})`.
 * The one with the program's name is its own, and the others of that function are its subcommands'.
 */
export function namedTables(process: Process, program: ProgramName): CommandEvidence | undefined {
  const module = process.program;
  if (!mayBeCpp(module.image)) return undefined;
  const entries = program.ask((name) => buildersMentioning(module, name));
  for (const entry of atMost(entries, byEffort(MAX_EVALUATED), { ...READING, unit: 'functions' })) {
    const watches = (call: Call): boolean => tablesIn(call).length > 0;
    const engine = new Engine(process, { maxSteps: byEffort(MAX_STEPS), task: READING, watches, model: stringModel });
    const named = engine.evaluate(entry, engine.start()).calls.flatMap(namedIn);
    const own = named.find(({ name }) => program.ask((each) => each === name));
    if (own) return { options: own.options, subcommands: named.filter(({ name }) => name !== own.name) };
  }
  return undefined;
}

function buildersMentioning(module: Module, name: string): number[] {
  const [entries = []] = functionsMentioning(module, [`${name}\0`]).values();
  return entries.filter((entry) => {
    const texts = textsMentioned(module.image, module.references.from(module.functionAt(entry)));
    const options = texts.filter((text) => OPTION_START.test(text) && !text.includes(' '));
    return options.length >= MIN_MENTIONED && texts.filter(isSentence).length >= MIN_MENTIONED;
  });
}

/**
 * An `initializer_list` is a pointer and a count. Its first row starts with an option's name, or with its length and
 * then the name, as a `std::string_view` has them.
 */
function tablesIn(call: Call): Sighting[] {
  return ARGUMENTS.flatMap((index) => {
    const [table, count] = [call.argument(index), call.argument(index + 1).integer ?? 0];
    if (!table.isOnStack || count < 1 || count > MAX_ROWS) return [];
    const isTable = [0, WORD].some((offset) => OPTION_START.test(table.field(offset).text ?? ''));
    return isTable
      ? { data: new Data(call.frame.module.image, false, table), start: BUILT_START, count, isWithArgv: false }
      : [];
  });
}

function namedIn(call: Call): SubcommandEvidence[] {
  const name = ARGUMENTS.map((index) => call.argument(index)).find(({ isConstant }) => isConstant)?.text;
  const options = name && isCommandWord(name) ? optionsSeen(tablesIn(call)) : [];
  return name && options.length > 0 ? [{ name, options, subcommands: [] }] : [];
}
