import { MemoryModel, textValue } from '../../../native/flow/memory-model.js';
import { State } from '../../../native/flow/state.js';
import { type Atom, atomsOf, Choice, doubted, type Origin, Symbolic, type Value } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';

/** A larger length is no name or description, but some other number. */
const MAX_STRING_BYTES = 64 * 1024;

/** Which object a pointer is to. A variable that we saw no store to stands for the object that it holds. */
export function objectOf(pointer: Value): Atom | undefined {
  return atomsOf(pointer).find((atom) => atom !== 0);
}

/** Memory that no store was seen to: zero, unless code that we did not follow wrote there. */
export function isUntouched(value: Value): value is Choice {
  if (!(value instanceof Choice) || !value.open) return false;
  const [likely, actual] = value.atoms;
  return typeof likely === 'number' && actual instanceof Symbolic && ['global', 'content'].includes(actual.origin.kind);
}

function isOnStack(pointer: Value): boolean {
  const object = pointer instanceof Choice ? objectOf(pointer) : pointer;
  return object instanceof Symbolic && object.origin.kind === 'stack';
}

/**
 * One heap and one set of variables for all paths, where the last store wins; only the stack belongs to a path.
 * Start-up code builds thousands of objects and hardly ever changes one, so a copy for each path would buy nothing.
 */
export class Heap extends MemoryModel {
  private readonly shared = new State([]);
  private readonly allocations = new Set<Origin>();
  private readonly zeros = new Set<Origin>();
  private readonly texts = new Map<string, Symbolic>();
  private readonly drafts = new Map<Atom, string>();

  constructor(process: Process) {
    super(process, (address) => {
      const segment = process.program.image.memory.segmentAt(address);
      return segment !== undefined && address < segment.start + segment.fileSize;
    });
  }

  override load(state: State, pointer: Value, offset: number, size: number): Value {
    if (isOnStack(pointer)) return this.settled(super.load(state, pointer, offset, size));
    const value = super.load(this.shared, isUntouched(pointer) ? pointer.atoms[1] : pointer, offset, size);
    // Variables of four bytes are the runtime's switches and locks, such as the write barrier's: all off at the start.
    if (size === 4 && typeof pointer === 'number' && value instanceof Choice && value.atoms[0] === 0) return 0;
    const place = value instanceof Symbolic && value.offset === 0 ? value.origin.from : undefined;
    return place && this.allocations.has(place.origin) ? new Choice([0, value as Symbolic], true) : value;
  }

  override store(state: State, pointer: Value, offset: number, size: number, value: Value): void {
    if (isOnStack(pointer)) super.store(state, pointer, offset, size, value);
    // A boolean may have been set on a path that is not taken, so it must not decide a branch.
    else
      super.store(
        this.shared,
        pointer instanceof Choice ? objectOf(pointer) : pointer,
        offset,
        size,
        size === 1 ? doubted(value) : value,
      );
  }

  /** Notes that an object starts out as zeros. */
  allocated(object: Symbolic): Symbolic {
    object.origin.isNotable = true;
    this.allocations.add(object.origin);
    return object;
  }

  /** Takes it as certain that nothing was stored to the place that this came from. */
  settle(value: Value): Value {
    if (isUntouched(value)) this.zeros.add((value.atoms[1] as Symbolic).origin);
    return this.settled(value);
  }

  /** True for a pointer that is surely not nil. */
  isAllocated(pointer: Value): boolean {
    return pointer instanceof Symbolic && this.allocations.has(pointer.origin);
  }

  field(object: Value, offset: number, size = 8): Value {
    return this.load(this.shared, objectOf(object), offset, size);
  }

  isSet(object: Value, offset: number | undefined): boolean {
    return offset !== undefined && atomsOf(this.field(object, offset, 1)).includes(1);
  }

  /** The two words of a string that the program puts together. */
  stringValue(text: string): Value[] {
    const pointer = this.texts.get(text) ?? textValue(text);
    this.texts.set(text, pointer);
    return [pointer, Buffer.byteLength(text)];
  }

  /** Where paths disagree, what the first one held. */
  string(pointer: Value, length: Value): string | undefined {
    const [start] = atomsOf(pointer);
    const [count] = atomsOf(length);
    if (typeof count !== 'number' || count < 0 || count > MAX_STRING_BYTES) return undefined;
    if (count === 0) return isUntouched(length) ? undefined : '';
    if (start instanceof Symbolic) return start.origin.bytes?.toString('utf8', start.offset, start.offset + count);
    const bytes = typeof start === 'number' ? this.process.program.image.memory.bytes(start, count) : undefined;
    return bytes?.length === count ? bytes.toString() : undefined;
  }

  /** Notes what a string that is not known was made from, such as its format or its untranslated text. */
  draft(pointer: Symbolic, text: string): Symbolic {
    this.drafts.set(pointer, text);
    return pointer;
  }

  /** Good enough to describe something, and never to name it. */
  roughString(pointer: Value, length: Value): string | undefined {
    return this.string(pointer, length) ?? this.drafts.get(objectOf(pointer) ?? 0);
  }

  stringField(object: Value, offset: number): string | undefined {
    return this.string(this.field(object, offset), this.field(object, offset + 8));
  }

  roughStringField(object: Value, offset: number): string | undefined {
    return this.roughString(this.field(object, offset), this.field(object, offset + 8));
  }

  /** True also for a string whose text is not known. */
  hasString(object: Value, offset: number | undefined): boolean {
    return offset !== undefined && atomsOf(this.field(object, offset + 8))[0] !== 0;
  }

  private settled(value: Value): Value {
    return isUntouched(value) && this.zeros.has((value.atoms[1] as Symbolic).origin) ? value.atoms[0] : value;
  }
}
