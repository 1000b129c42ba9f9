import { resize } from './arithmetic.js';
import type { MemoryModel } from './memory-model.js';
import type { State } from './state.js';
import { type Atom, atomsOf, Choice, isPlainInteger, Symbolic, type Value } from './value.js';

/**
 * A value at one moment of the program, with the memory behind it: the file, a library, the stack or the heap.
 * Where paths disagree, it gives what the first path held.
 */
export class Datum {
  constructor(
    readonly value: Value,
    private readonly state: State,
    private readonly memory: MemoryModel,
  ) {}

  /** Each thing that it may point to. */
  get pointers(): Datum[] {
    const { value } = this;
    if (!(value instanceof Choice)) return value !== undefined && this.isPointer(value) ? [this] : [];
    return atomsOf(this.value)
      .filter((atom) => this.isPointer(atom))
      .map((atom) => this.with(atom));
  }

  /** Where it points, if that is static memory. */
  get address(): number | undefined {
    const [first] = this.pointers;
    return typeof first?.value === 'number' ? first.value : undefined;
  }

  get integer(): number | undefined {
    if (typeof this.value === 'number') return this.value;
    const known = atomsOf(this.value).find((atom) => typeof atom !== 'object');
    return known === undefined ? undefined : Number(known);
  }

  get isNull(): boolean {
    if (typeof this.value === 'number') return this.value === 0;
    const atoms = atomsOf(this.value);
    return atoms.includes(0) && atoms.every((atom) => atom === 0 || isUnread(atom));
  }

  /** False if nothing is known of it, as of memory that no store was seen to. */
  get isKnown(): boolean {
    return atomsOf(this.value).some((atom) => !isUnread(atom));
  }

  /** True if it points to memory that the program cannot change. */
  get isConstant(): boolean {
    const { address } = this;
    return address !== undefined && this.memory.process.moduleAt(address).image.isConstant(address);
  }

  get mayBeReplaced(): boolean {
    return this.value instanceof Symbolic && this.value.origin.mayBeReplaced;
  }

  /** Whether the string of this length that it points to may have had more written into it than we saw. */
  mayHoldMore(length: number): boolean {
    const { value } = this;
    const offsets = Array.from({ length: length + 1 }, (_, index) => index);
    return value instanceof Symbolic && offsets.some((index) => value.origin.at(value.offset + index).mayHoldMore);
  }

  get isOnStack(): boolean {
    return this.value instanceof Symbolic && this.value.origin.kind === 'stack';
  }

  get isCode(): boolean {
    const { address } = this;
    if (address === undefined) return false;
    const { image } = this.memory.process.moduleAt(address);
    return image.isCode(address) || image.relocations.importAt(address) !== undefined;
  }

  /** The C string that it points to. */
  get text(): string | undefined {
    for (const { value } of this.pointers) {
      const bytes = this.memory.text(this.state, this.resolved(value), true);
      if (bytes) return bytes.toString();
    }
    return undefined;
  }

  plus(offset: number): Datum {
    const value = this.pointers[0]?.value;
    if (value instanceof Symbolic) return this.with(value.origin.at(value.offset + offset));
    return this.with(typeof value === 'number' ? value + offset : undefined);
  }

  /** The pointer-sized field at an offset from where it points. */
  field(offset: number): Datum {
    return this.with(this.load(offset, this.memory.process.program.architecture.pointerBytes));
  }

  /** A signed integer field. */
  integerAt(offset: number, size: 1 | 2 | 4): number | undefined {
    return this.with(resize(this.load(offset, size), size, true)).integer;
  }

  /** True if the field was stored to on some paths only, as in a loop whose course is not known. */
  wasPartlyWritten(offset: number): boolean {
    const { value } = this.plus(offset);
    const cells = this.state.cells(value instanceof Symbolic ? value.origin : null);
    const stored = cells?.get(value instanceof Symbolic ? value.offset : Number(value))?.value;
    return stored instanceof Choice && !stored.atoms.every(isPlainInteger);
  }

  private load(offset: number, size: number): Value {
    const pointer = this.value instanceof Choice ? this.pointers[0]?.value : this.value;
    const loaded = this.memory.load(this.state, pointer, offset, size);
    if (loaded !== undefined || typeof pointer !== 'number') return loaded;
    return this.memory.load(this.state, this.resolved(pointer), offset, size);
  }

  private resolved(pointer: Value): Value {
    return typeof pointer === 'number' ? this.memory.process.definitionOf(pointer) : pointer;
  }

  private isPointer(atom: Atom): boolean {
    if (atom instanceof Symbolic) return true;
    if (isPlainInteger(atom)) return false;
    const { image } = this.memory.process.moduleAt(atom);
    return image.memory.segmentAt(atom) !== undefined || image.relocations.importAt(atom) !== undefined;
  }

  private with(value: Value): Datum {
    return new Datum(value, this.state, this.memory);
  }
}

function isUnread(atom: Atom): boolean {
  return atom instanceof Symbolic && (atom.origin.kind === 'global' || atom.origin.kind === 'content');
}
