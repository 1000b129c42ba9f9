import type { ElfImage } from '../elf/image.js';
import { Engine } from '../machine/flow/engine.js';
import { execute } from '../machine/flow/execute.js';
import type { Value } from '../machine/flow/value.js';
import type { Process } from '../machine/program/process.js';
import type { OptionSpec } from '../spec/model.js';

/** How far apart the instructions that set up one call's arguments can be. */
const SETUP_BYTES = 512;
const MAX_SEARCHED_BYTES = 2 << 20;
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
    const values = argumentsOfCallAfter(process, site);
    const lists = values.includes(target)
      ? values.map((value) => (typeof value === 'number' ? wordList(module.image, value) : []))
      : [];
    option.values ??= lists.find((words) => words.length > 1);
  }
}

/** The addresses of the strings that are exactly one of these long names. */
function findLiterals(image: ElfImage, byName: ReadonlyMap<string, OptionSpec>): Map<number, OptionSpec> {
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

/** Evaluates only the straight code around a site, from the call before it to the call after it. */
function argumentsOfCallAfter(process: Process, site: number): Value[] {
  const module = process.program;
  const earliest = Math.max(site - SETUP_BYTES, module.functionAt(site).start);
  const before = module.references.from({ start: earliest, end: site }).findLast(({ use }) => use === 'call');
  const engine = new Engine(process, {});
  let state = engine.start();
  for (let address = before?.site ?? module.functionAt(site).start; address < site + SETUP_BYTES; ) {
    const { ops, flow, next } = module.instruction(address);
    for (const op of ops) execute(op, state, engine.memory);
    if (flow && flow.kind !== 'branch') {
      if (next > site) return engine.convention.arguments.map((register) => state.registers[register]);
      state = engine.start();
    }
    if (next === address) break;
    address = next;
  }
  return [];
}

/** A null-terminated array of words; empty for anything else. */
function wordList({ memory }: ElfImage, array: number): string[] {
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
