import { Engine } from '../../../native/flow/engine.js';
import { execute } from '../../../native/flow/execute.js';
import type { Value } from '../../../native/flow/value.js';
import type { Image } from '../../../native/image/image.js';
import type { Process } from '../../../native/program/process.js';
import type { OptionSpec } from '../../../spec/model.js';

const SMALL_FUNCTION_BYTES = 768;
const MAX_SEARCHED_BYTES = 2 * 1024 * 1024;
const MAX_VALUES = 200;
const VALUE_SHAPE = /^[\w+][\w+./-]*$/;

/**
 * gnulib's argmatch is given an option's name, for its error message, and the list of words that the option takes.
 * The function has no symbol, so we look for a call whose set-up mentions both.
 */
export function addArgmatchValues(process: Process, options: readonly OptionSpec[]): void {
  const module = process.program;
  const byName = new Map(
    options.flatMap((option) =>
      option.argument === 'none' ? [] : option.names.map((name) => [name, option] as const),
    ),
  );
  const literals = findLiterals(module.image, byName);
  for (const { site, target } of literals.size > 0 ? module.references.to(new Set(literals.keys())) : []) {
    const option = literals.get(target) as OptionSpec;
    if (option.values) continue;
    const values = argumentsOfCallsAround(process, site).find((each) => each.includes(target)) ?? [];
    option.values = values
      .map((value) => (typeof value === 'number' ? wordList(module.image, value) : []))
      .find((words) => words.length > 1);
  }
}

/** The addresses of the strings that are exactly one of these long names. */
function findLiterals(image: Image, byName: ReadonlyMap<string, OptionSpec>): Map<number, OptionSpec> {
  const literals = new Map<number, OptionSpec>();
  for (const { start, end } of byName.size > 0 ? image.readOnlyRanges() : []) {
    for (const { address, bytes } of image.memory.chunks({ start, end: Math.min(end, start + MAX_SEARCHED_BYTES) })) {
      for (const match of bytes.toString('latin1').matchAll(/--[\w-]+(?=\0)/g)) {
        const option = byName.get(match[0]);
        if (option) literals.set(address + match.index, option);
      }
    }
  }
  return literals;
}

/**
 * Reads code in address order, which is enough for constants: all of a small function, where they may be loaded long
 * before the call, and of a large one only the stretch from the call before the site to the call after it.
 */
function argumentsOfCallsAround(process: Process, site: number): Value[][] {
  const module = process.program;
  const range = module.functionAt(site);
  const isSmall = range.end - range.start <= SMALL_FUNCTION_BYTES;
  const before = module.references.from({ start: Math.max(site - SMALL_FUNCTION_BYTES, range.start), end: site });
  const start = (isSmall ? undefined : before.findLast(({ use }) => use === 'call')?.site) ?? range.start;
  const engine = new Engine(process, {});
  const state = engine.start();
  const calls: Value[][] = [];
  for (let address = start; address < range.end && address - start < 2 * SMALL_FUNCTION_BYTES; ) {
    const { ops, flow, next } = module.instruction(address);
    for (const op of ops) execute(op, state, engine.memory);
    if (flow && flow.kind !== 'branch') {
      calls.push(engine.convention.arguments.map((register) => state.registers[register]));
      for (const register of engine.convention.arguments) state.registers[register] = undefined;
      if ((!isSmall && next > site) || next === address) break;
    }
    address = next;
  }
  return calls;
}

/** A null-terminated array of words; empty for anything else. */
function wordList({ memory }: Image, array: number): string[] {
  const words: string[] = [];
  while (words.length < MAX_VALUES) {
    const pointer = memory.integer(array + 8 * words.length, 8);
    if (pointer === 0) return words;
    const word = pointer === undefined ? undefined : memory.string(pointer);
    if (word === undefined || !VALUE_SHAPE.test(word)) break;
    words.push(word);
  }
  return [];
}
