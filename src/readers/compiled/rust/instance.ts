import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import { visibleCharacter } from '../characters.js';
import { MISFIT, NONE, type Reading, type RustType, type Slice, type Struct } from './types.js';

/** Only the start of a long help text is shown. */
const MAX_TEXT_BYTES = 4096;
/** No program has more arguments, values or subcommands in one list. */
const MAX_ITEMS = 8192;
/** A trace leaves a few fields unknown, such as a default that depends on the machine, but not more than this share. */
const MAX_UNKNOWN_SHARE = 0.3;

export function isSlice(reading: Reading): reading is Slice {
  return typeof reading === 'object';
}

export function textOf(memory: FlatMemory, reading: Reading): string | undefined {
  return isSlice(reading)
    ? memory.bytes(reading.start, Math.min(reading.length, MAX_TEXT_BYTES))?.toString()
    : undefined;
}

export function addressesIn(reading: Reading, itemBytes: number): number[] {
  const { start = 0, length = 0 } = isSlice(reading) ? reading : {};
  return Array.from({ length: Math.min(length, MAX_ITEMS) }, (_, index) => start + index * itemBytes);
}

/** A struct in a trace's memory. A field that its version lacks reads as unknown. */
export class Instance {
  constructor(
    readonly memory: FlatMemory,
    readonly struct: Struct,
    readonly address: number,
  ) {}

  /** Whether most fields are known, and all but `allowed` of those hold a value of their type. */
  fits(allowed = 0): boolean {
    let unknownLeft = MAX_UNKNOWN_SHARE * this.struct.fields.size + 1;
    let misfitsLeft = allowed;
    for (const { offset, type } of this.struct.fields.values()) {
      const reading = type.read(this.memory, this.address + offset);
      if ((reading === MISFIT && --misfitsLeft < 0) || (reading === undefined && --unknownLeft < 0)) return false;
    }
    return true;
  }

  declares(name: string): boolean {
    return this.struct.fields.has(name);
  }

  addressOf(name: string): number {
    return this.address + (this.struct.fields.get(name)?.offset ?? Number.NaN);
  }

  read(name: string): Reading {
    const field = this.struct.fields.get(name);
    return field?.type.read(this.memory, this.address + field.offset);
  }

  /** True also for a value that is not known. */
  isSome(name: string): boolean {
    return this.declares(name) && this.read(name) !== NONE;
  }

  number(name: string): number | undefined {
    const reading = this.read(name);
    return typeof reading === 'number' ? reading : undefined;
  }

  /** A `char`, if it is one that could name an option. */
  letter(name: string): string | undefined {
    return visibleCharacter(this.read(name));
  }

  text(name: string): string | undefined {
    return textOf(this.memory, this.read(name));
  }

  /** The items of a vector. */
  list(name: string, item: RustType): Reading[] {
    return addressesIn(this.read(name), item.bytes).map((address) => item.read(this.memory, address));
  }

  texts(name: string, item: RustType): string[] {
    return this.list(name, item).flatMap((reading) => textOf(this.memory, reading) ?? []);
  }

  instances(name: string, item: Struct): Instance[] {
    return addressesIn(this.read(name), item.bytes).map((address) => new Instance(this.memory, item, address));
  }
}
