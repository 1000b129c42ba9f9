import { atMost } from '../../../gaps/budget.js';
import type { Reference } from '../../../native/arch/reference-list.js';
import type { Model } from '../../../native/flow/c-library.js';
import type { Call } from '../../../native/flow/call.js';
import { Datum } from '../../../native/flow/datum.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Process } from '../../../native/program/process.js';
import { BUILT_START, Data, isName, WORD } from './data.js';
import { listAt, offsetsIn } from './lists.js';
import type { Sighting } from './table-walk.js';

/** A large C++ program has one initializer for each source file. */
const MAX_INITIALIZERS = 4000;
/** One that mentions this many options is evaluated, but no more than a few are. */
const [MIN_OPTIONS_MENTIONED, MAX_EVALUATED] = [3, 4];
const MAX_STEPS = 100_000;
const READING = { doing: 'reading the tables that it fills at start-up' };
const READING_EACH = { ...READING, unit: 'functions' };
const OPTION_START = /^--?[A-Za-z]/;

/** The arrays that C++ fills in before `main`, as it must when their structs hold a `std::string`. */
export function startUpTables(process: Process): Sighting[] {
  const module = process.program;
  const { image } = module;
  const { start, end } = image.initializers;
  const isOption = ({ target }: Reference): boolean =>
    image.isConstant(target) &&
    !image.isCode(target) &&
    OPTION_START.test(image.memory.bytes(target, 3).toString('latin1'));
  const slots = offsetsIn(Math.min(end - start, (MAX_INITIALIZERS + 1) * WORD));
  const fillers = atMost(slots, MAX_INITIALIZERS, READING_EACH)
    .map((offset) => image.memory.integer(start + offset, WORD) ?? 0)
    .filter((entry) => image.isFunction(entry))
    .map((entry) => ({ entry, mentions: module.references.from(module.functionAt(entry)) }))
    .filter(({ mentions }) => mentions.filter(isOption).length >= MIN_OPTIONS_MENTIONED);
  return atMost(fillers, MAX_EVALUATED, READING_EACH).flatMap(({ entry, mentions }) =>
    tablesFilledBy(process, entry, mentions),
  );
}

function tablesFilledBy(process: Process, entry: number, mentions: readonly Reference[]): Sighting[] {
  const { image } = process.program;
  const engine = new Engine(process, { maxSteps: MAX_STEPS, task: READING, model: stringModel });
  const { exit } = engine.evaluate(entry, engine.start());
  const variables = [...new Set(mentions.map(({ target }) => target))]
    .filter((target) => target % WORD === 0 && image.memory.segmentAt(target) && !image.isConstant(target))
    .sort((a, b) => a - b);
  const [first] = variables;
  if (!exit || first === undefined) return [];
  const data = new Data(image, false, new Datum(first, exit, engine.memory));
  const sightings: Sighting[] = [];
  let readUpTo = 0;
  for (const start of variables.map((variable) => BUILT_START + variable - first)) {
    const list = start >= readUpTo && isName(data.text(start)) ? listAt(data, start) : undefined;
    if (!list) continue;
    sightings.push({ data, start, isWithArgv: false });
    readUpTo = start + list.rows.length * list.bytes;
  }
  return sightings;
}

/**
 * Stands in for `std::string(const char *)` by storing the pointer, which is a string's first field. A compiler often
 * puts a nameless copy of it in the program, which is known by its arguments: a variable and a constant text.
 */
function stringModel(call: Call): Model | undefined {
  if (call.callee?.name?.includes('_M_create')) return (_, fresh) => fresh();
  const [target, source] = [call.argument(0), call.argument(1)];
  const isConstructor = call.callee?.name === undefined || /basic_string/.test(call.callee.name);
  if (!isConstructor || target.address === undefined || target.isConstant || !source.isConstant || !source.text) {
    return undefined;
  }
  return () => {
    call.frame.memory.store(call.state, target.value, 0, WORD, source.value);
    return target.value;
  };
}
