import type { FlatMemory } from '../../../../native/trace/flat-memory.js';
import { COMPILERS } from '../field-order.js';
import { addressesIn, Instance, isSlice } from '../instance.js';
import { type Slice, type Struct, Types, withGap } from '../types.js';
import { type ClapStructs, clap2, clap3, clap4 } from './structs.js';

/** A `Command`, by a layout that each of its fields agrees with. */
export interface Recognized {
  structs: ClapStructs;
  command: Instance;
}

/** A field that the trace could not fill holds what lay there before, as a text that depends on the terminal may. */
export const STALE_FIELDS = 2;
/** A layout has to explain this share of a program's arguments. The rest were traced wrongly. */
const MIN_FITTING_SHARE = 0.8;
/** The sizes of one more field, in a release that is newer than those we know. */
const NEW_FIELD_BYTES = [8, 16, 24, 32, 48];
/** No `Command` is larger. */
const MAX_COMMAND_BYTES = 1024;
/** Each `Command` has several vectors that are seldom used. */
const MIN_EMPTY_VECTORS = 3;
const EMPTY_VECTOR = 8;

/** Those of a program's clap are not known beforehand, so these are all that it could have. Made when first needed. */
const FAMILIES: readonly ((types: Types) => ClapStructs)[] = [
  (types) => clap4(types, false),
  (types) => clap4(types, true),
  clap3,
  (types) => clap2(types, true),
  (types) => clap2(types, false),
];
const made = new Map<string, ClapStructs>();

function* candidates(): Generator<ClapStructs> {
  for (const compiler of COMPILERS) {
    for (const [index, make] of FAMILIES.entries()) {
      const key = `${compiler.releases} ${index}`;
      if (!made.has(key)) made.set(key, make(new Types(compiler)));
      yield made.get(key) as ClapStructs;
    }
  }
}

/** A cheap test, which most of a function's other arguments fail. */
export function mayBeCommand(memory: FlatMemory, address: number): boolean {
  if (!memory.isMapped(address)) return false;
  let count = 0;
  for (let at = address; at < address + MAX_COMMAND_BYTES && count < MIN_EMPTY_VECTORS; at += 8)
    if (memory.word(at) === EMPTY_VECTOR && memory.word(at + 8) === 0) count++;
  return count === MIN_EMPTY_VECTORS;
}

/** Tries the known layouts exactly, then the newest with one more field, and only then allows stale fields. */
export function recognizeCommand(memory: FlatMemory, address: number): Recognized | undefined {
  const firstFit = (layouts: Iterable<[ClapStructs, Struct]>, allowed: number): Recognized | undefined => {
    for (const [structs, struct] of layouts) {
      const command = new Instance(memory, struct, address);
      if (isCommand(command, allowed)) return { structs, command };
    }
    return undefined;
  };
  return (
    firstFit(knownCommands(), 0) ??
    firstFit(newerCommands(), 0) ??
    firstFit(knownCommands(), 1) ??
    firstFit(knownCommands(), STALE_FIELDS)
  );
}

function* knownCommands(): Generator<[ClapStructs, Struct]> {
  for (const structs of candidates()) for (const struct of structs.commands) yield [structs, struct];
}

let newer: [ClapStructs, Struct][] | undefined;

function newerCommands(): [ClapStructs, Struct][] {
  newer ??= [...candidates()]
    .filter(({ major, types }) => major === 4 && types.compiler === COMPILERS[0])
    .flatMap((structs) => {
      const [newest] = structs.commands;
      return [...newerForms(newest as Struct, NEW_FIELD_BYTES)].map((struct): [ClapStructs, Struct] => [
        structs,
        struct,
      ]);
    });
  return newer;
}

/**
 * Whether this is a `Command` in the layout that is being tried. Two layouts can agree on most fields and differ in size.
 * Subcommands are an array of `Command`s, so with a wrong size its last items are looked for in the wrong place.
 */
function isCommand(command: Instance, allowed: number): boolean {
  const children = command.read('subcommands');
  if (!isSlice(children) || (children.stride && children.stride !== command.struct.bytes)) return false;
  if (!command.fits(allowed)) return false;
  const last = command.instances('subcommands', command.struct).slice(allowed === 0 ? -1 : -2);
  return last.length === 0 || last.some((child) => child.fits(STALE_FIELDS));
}

/** The form that the most items of these vectors fit, if nearly all do. */
export function formOfItems(
  memory: FlatMemory,
  vectors: readonly Slice[],
  forms: readonly Struct[],
): Struct | undefined {
  const total = vectors.reduce((sum, { length }) => sum + length, 0);
  const stride = vectors.find((vector) => vector.stride)?.stride;
  const bestOf = (structs: readonly Struct[], allowed: number): Struct | undefined => {
    let best = { struct: undefined as Struct | undefined, count: MIN_FITTING_SHARE * total - 0.5 };
    // Two forms can differ in their last field alone, which only the size of the block tells.
    for (const struct of structs.toSorted((a, b) => Number(b.bytes === stride) - Number(a.bytes === stride))) {
      const addresses = vectors.flatMap((vector) => addressesIn(vector, struct.bytes));
      const count = addresses.filter((address) => new Instance(memory, struct, address).fits(allowed)).length;
      if (count > best.count) best = { struct, count };
      if (count >= MIN_FITTING_SHARE * total && struct.bytes === stride) break;
    }
    return best.struct;
  };
  const grown = (form: Struct): Struct[] => [
    ...newerForms(
      form,
      NEW_FIELD_BYTES.filter((bytes) => form.bytes + bytes === stride),
    ),
  ];
  return bestOf(forms, 0) ?? bestOf(forms.flatMap(grown), 0) ?? bestOf(forms, STALE_FIELDS);
}

/** New fields are mostly declared last, so later places come first. */
function* newerForms(struct: Struct, sizes: readonly number[]): Generator<Struct> {
  const starts = [...struct.fields.values()].map(({ offset }) => offset).filter((offset) => offset % 8 === 0);
  for (const before of starts.sort((a, b) => b - a)) for (const bytes of sizes) yield withGap(struct, before, bytes);
}
