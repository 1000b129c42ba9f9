import { atMost } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Reference } from '../../../native/arch/reference-list.js';
import { stringModel } from '../../../native/flow/cpp-strings.js';
import { Datum } from '../../../native/flow/datum.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Image } from '../../../native/image/image.js';
import type { Process } from '../../../native/program/process.js';
import { BUILT_START, Data, isName, WORD } from './data.js';
import { listAt } from './lists.js';
import type { Sighting } from './table-walk.js';

/** A large C++ program has one initializer for each source file. */
const MAX_INITIALIZERS = 4000;
/** One that mentions this many options is evaluated, but no more than a few are. */
const [MIN_OPTIONS_MENTIONED, MAX_EVALUATED] = [3, 4];
/** Other things have names such as `max-depth` too, so more of those are needed. */
const MIN_BARE_MENTIONED = 10;
const GLANCE_BYTES = 48;
const MAX_STEPS = 100_000;
const READING = { doing: 'reading the tables that it fills at start-up' };
const READING_EACH = { ...READING, unit: 'functions' };
export const OPTION_START = /^--?[A-Za-z]/;
const JOINED_WORDS = /^[a-z]+(?:-[a-z\d]+)+$/;

/** What one initializer leaves behind. */
export interface Filled {
  /** The addresses that it mentions in writable memory, ascending. */
  variables: number[];
  /** Points to the first of them. */
  first: Datum;
}

/** Evaluates the initializers that mention several names of options, with their dashes or with dashes inside. */
export function filledAtStartUp(process: Process): Filled[] {
  const module = process.program;
  const { image } = module;
  const isFiller = (mentions: readonly Reference[]): boolean => {
    const texts = textsMentioned(image, mentions);
    const count = (pattern: RegExp): number => texts.filter((text) => pattern.test(text)).length;
    return count(OPTION_START) >= MIN_OPTIONS_MENTIONED || count(JOINED_WORDS) >= MIN_BARE_MENTIONED;
  };
  const fillers = atMost(image.initializers(MAX_INITIALIZERS + 1), MAX_INITIALIZERS, READING_EACH)
    .filter((entry) => image.isFunction(entry))
    .map((entry) => ({ entry, mentions: module.references.from(module.functionAt(entry)) }))
    .filter(({ mentions }) => isFiller(mentions));
  return atMost(fillers, byEffort(MAX_EVALUATED), READING_EACH).flatMap(({ entry, mentions }) => {
    const engine = new Engine(process, { maxSteps: byEffort(MAX_STEPS), task: READING, model: stringModel });
    const { exit } = engine.evaluate(entry, engine.start());
    const variables = [...new Set(mentions.map(({ target }) => target))]
      .filter((target) => target % WORD === 0 && image.memory.segmentAt(target) && !image.isConstant(target))
      .sort((a, b) => a - b);
    return exit && variables.length > 0 ? { variables, first: new Datum(variables[0], exit, engine.memory) } : [];
  });
}

/** The start of each constant that some code mentions, as a string. */
export function textsMentioned(image: Image, mentions: readonly Reference[]): string[] {
  return mentions
    .filter(({ target }) => image.isConstant(target) && !image.isFunction(target))
    .map(({ target }) => image.memory.bytes(target, GLANCE_BYTES).toString('latin1').split('\0', 1)[0] ?? '');
}

/** The arrays that C++ fills in before `main`, as it must when their structs hold a `std::string`. */
export function startUpTables(image: Image, { variables, first }: Filled): Sighting[] {
  const data = new Data(image, false, first);
  const sightings: Sighting[] = [];
  let readUpTo = 0;
  for (const start of variables.map((variable) => BUILT_START + variable - (first.address as number))) {
    const list = start >= readUpTo && isName(data.text(start)) ? listAt(data, start) : undefined;
    if (!list) continue;
    sightings.push({ data, start, isWithArgv: false });
    readUpTo = start + list.rows.length * list.bytes;
  }
  return sightings;
}
