import { narrowest } from '../arch/ir.js';
import type { Process } from '../program/process.js';
import { resize } from './arithmetic.js';
import { readCells } from './cells.js';
import { importedClasses } from './ctype.js';
import type { ProgramName } from './program-name.js';
import type { RegionKey, State } from './state.js';
import {
  type Atom,
  atomsOf,
  Choice,
  choiceOf,
  doubted,
  isPlainInteger,
  join,
  Origin,
  Symbolic,
  type Value,
} from './value.js';

/** A string that code built is read byte by byte, so one with no end must be given up. */
const MAX_TEXT_BYTES = 16 * 1024;
/** No instruction holds a larger one. */
const MAX_DISPLACEMENT = 2 ** 32;

/** What a file gives a place, and what that may be by now. Kept, since each join asks again. */
interface FileValue {
  size: number;
  value: Value;
  ifChanged: Value;
}

/** Loads and stores: what a state tracks, over what the files hold. */
export class MemoryModel {
  private readonly arrays = new Map<number, Symbolic>();
  private readonly globals = new Map<number, Symbolic>();
  private readonly fileValues = new Map<number, FileValue>();

  /** `isUnchanged` says which variables surely still hold what the file gives them, where no store was seen. */
  constructor(
    readonly process: Process,
    readonly isUnchanged: (address: number) => boolean = () => false,
  ) {}

  readonly arrayAt = (address: number): Symbolic | undefined => {
    if (isPlainInteger(address) || !this.process.moduleAt(address).image.memory.segmentAt(address)) return undefined;
    return this.intern(this.arrays, 'array', address).origin.at(0);
  };

  load(state: State, pointer: Value, offset: number, size: number): Value {
    if (pointer === undefined) return undefined;
    if (!(pointer instanceof Choice)) return this.loadAtom(state, pointer, offset, size);
    const loaded: Value[] = [];
    for (let index = 0; index < pointer.atoms.length; index++)
      loaded.push(this.loadAtom(state, pointer.atoms[index] as Atom, offset, size));
    return choiceOf(loaded, pointer.open);
  }

  /** A store through an unknown pointer is taken to hit nothing that we track. */
  store(state: State, pointer: Value, offset: number, size: number, value: Value): void {
    markEscaped(value);
    const stored = resize(value, size, false);
    const atoms = atomsOf(pointer);
    for (let index = 0; index < atoms.length; index++) {
      const atom = atoms[index] as Atom;
      if (!isOnePlace(atom, offset)) continue;
      const key = atom instanceof Symbolic ? atom.origin : null;
      const at = (atom instanceof Symbolic ? atom.offset : Number(atom)) + offset;
      if (pointer instanceof Choice && atom instanceof Symbolic) atom.mayHoldMore = true;
      const cells = state.cells(key);
      const previous = cells?.get(at);
      const merged = pointer instanceof Choice ? doubted(join(previous?.value ?? stored, stored)) : stored;
      const changesNothing = previous
        ? previous.size === size && previous.value === merged
        : merged === undefined && key?.kind === 'stack' && !cells?.overlaps(at, size);
      if (!changesNothing) state.write(key, at, { size, value: merged });
    }
  }

  /** Notes that code which we do not follow was given this pointer. */
  lend(state: State, pointer: Value, mayFill: boolean): void {
    markEscaped(pointer);
    if (!(pointer instanceof Symbolic) || pointer.origin.kind !== 'stack') return;
    pointer.mayHoldMore ||= mayFill;
    const held = state.cells(pointer.origin)?.get(pointer.offset)?.value;
    if (held instanceof Symbolic && held.origin.kind === 'result') held.origin.mayBeReplaced = true;
  }

  /** The bytes of a C string. With `likely`, bytes that may have changed since they were written count too. */
  text(state: State, pointer: Value, likely: boolean): Buffer | undefined {
    if (pointer === undefined || pointer instanceof Choice) return undefined;
    if (typeof pointer === 'number') {
      const { image } = this.process.moduleAt(pointer);
      if (image.isConstant(pointer)) return image.memory.stringBytes(pointer);
    }
    const bytes: number[] = [];
    while (bytes.length < MAX_TEXT_BYTES) {
      const loaded = this.loadAtom(state, pointer, bytes.length, 1);
      const byte = likely ? atomsOf(loaded)[0] : loaded;
      if (typeof byte !== 'number') return undefined;
      if (byte === 0) return Buffer.from(bytes);
      bytes.push(byte);
    }
    return undefined;
  }

  /** What static memory holds where no store is tracked. */
  readonly initial = (address: number, size: number): Value => {
    let known = this.fileValues.get(address);
    if (known?.size !== size) {
      known = this.fileValue(address, size);
      this.fileValues.set(address, known);
    }
    return known.ifChanged === known.value || this.isUnchanged(address) ? known.value : known.ifChanged;
  };

  private fileValue(address: number, size: number): FileValue {
    const { image } = this.process.moduleAt(address);
    const imported = image.relocations.importAt(address);
    if (imported) {
      const value = importedClasses(imported, size);
      return { size, value, ifChanged: value };
    }
    let value: Value = image.memory.integer(address, size);
    if (value !== undefined && !Number.isSafeInteger(value))
      value = narrowest(image.memory.bytes(address, 8).readBigInt64LE());
    if (value === undefined || image.isConstant(address) || image.relocations.isSymbolSlot(address))
      return { size, value, ifChanged: value };
    const atoms = value === 0 && size === 8 ? [0, this.intern(this.globals, 'global', address)] : [value];
    return { size, value, ifChanged: new Choice(atoms, true) };
  }

  private loadAtom(state: State, pointer: Atom, offset: number, size: number): Value {
    if (typeof pointer !== 'object') {
      return isOnePlace(pointer, offset) ? this.loadTracked(state, null, Number(pointer) + offset, size) : undefined;
    }
    const { origin } = pointer;
    const at = pointer.offset + offset;
    const supplied = origin.name ? nameBytes(origin.name, at, size) : origin.bytes && readBytes(origin.bytes, at, size);
    if (supplied !== undefined) return supplied;
    return isOnePlace(pointer, offset) ? this.loadTracked(state, origin, at, size) : this.untracked(origin, at, size);
  }

  private loadTracked(state: State, key: RegionKey, offset: number, size: number): Value {
    const cells = state.cells(key);
    const cell = cells?.get(offset);
    if (cell?.size === size) return cell.value;
    if (!cells?.overlaps(offset, size)) return this.untracked(key, offset, size);
    return readCells(cells, offset, size, key === null ? this.initial : undefined);
  }

  private untracked(key: RegionKey, offset: number, size: number): Value {
    if (key === null) return this.initial(offset, size);
    return key.kind === 'stack' ? undefined : key.at(offset).content(size);
  }

  private intern(known: Map<number, Symbolic>, kind: 'array' | 'global', address: number): Symbolic {
    let symbol = known.get(address);
    if (!symbol) {
      symbol = new Origin(kind).at(0);
      symbol.origin.address = address;
      known.set(address, symbol);
    }
    return symbol;
  }
}

function isOnePlace(pointer: Atom, offset: number): boolean {
  return pointer instanceof Symbolic
    ? pointer.exact && Math.abs(offset) < MAX_DISPLACEMENT
    : !isPlainInteger(Number(pointer) + offset);
}

function nameBytes(name: ProgramName, offset: number, size: number): Value {
  return name.ask((text) => readBytes(Buffer.from(`${text}\0`), offset, size));
}

function readBytes(bytes: Buffer, offset: number, size: number): Value {
  if (!(offset >= 0 && offset + size <= bytes.length)) return undefined;
  return size === 8 ? narrowest(bytes.readBigInt64LE(offset)) : bytes.readUIntLE(offset, size);
}

/** Notes that other code can now reach the stack from this pointer upward. */
function markEscaped(value: Value): void {
  if (typeof value !== 'object') return;
  if (value instanceof Choice) value.atoms.forEach(markEscaped);
  else if (value.origin.kind === 'stack') {
    const from = Number.isNaN(value.offset) ? Number.NEGATIVE_INFINITY : value.offset;
    if (from < value.origin.escapedFrom) value.origin.escapedFrom = from;
  }
}

/** A pointer to the program's name. */
export function nameValue(name: ProgramName): Symbolic {
  const origin = new Origin('text');
  origin.name = name;
  return origin.at(0);
}
