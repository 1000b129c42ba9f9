import { LOWEST_ADDRESS } from '../arch/ir.js';
import type { ProgramName } from './program-name.js';

/**
 * - `stack`: the stack pointer at the start, or after an `alloca`.
 * - `text`: a string that we supply, such as the program's name.
 * - `array`: some element of the static array at `address`.
 * - `input`: a parameter of the function where evaluation starts.
 * - `result`: what the call at `site` to `address` returned, which can be fresh memory.
 * - `global`: what the variable at `address` held.
 * - `content`: what memory held at `from`.
 */
export type OriginKind = 'stack' | 'text' | 'array' | 'input' | 'result' | 'global' | 'content';

/** How many loads deep a symbol goes: `argv[1][0]` is two. A walk along a linked list must end. */
const MAX_CONTENT_DEPTH = 4;
/** Arithmetic on two choices costs the product of their sizes. */
const MAX_CHOICES = 8;
/** No object is this large, so a greater offset is taken as unknown. */
const MAX_OFFSET = 2 ** 31;
/** A process has 48 bits of address space. A greater number is no pointer. */
const HIGHEST_ADDRESS = 2 ** 48;

/** A quantity that is not known as a number, but is known where it came from. */
export class Origin {
  address = 0;
  site = 0;
  /** What it points to, or the start of that, where we supply it. */
  bytes: Buffer | undefined = undefined;
  /** Set if it points to the program's name. */
  name: ProgramName | undefined = undefined;
  from: Symbolic | undefined = undefined;
  /** Of a `content`, the bytes loaded. */
  size = 8;
  depth = 0;
  /** False if it stands for many values at once, as any element of an array does. */
  single: boolean;
  /**
   * Whether a join keeps it as one of a `Choice`'s atoms, because it may lead to a table or to `argv`. True of the
   * stack, of an input and what that points to, and of memory that was stored to.
   */
  isNotable: boolean;
  /** Of a `stack`, the lowest offset that other code was shown, and so may write from. */
  escapedFrom = Number.POSITIVE_INFINITY;
  /** Of a `result`: other code was shown the variable that holds it, and may have put a larger block there. */
  mayBeReplaced = false;
  /** Most origins are only ever used as they are, and a map costs more than all the rest of one. */
  private readonly start = new Symbolic(this, 0);
  private places: Map<number, Symbolic> | undefined = undefined;

  constructor(readonly kind: OriginKind) {
    this.single = kind !== 'array';
    this.isNotable = kind !== 'result' && kind !== 'global' && kind !== 'content';
  }

  /** The same object for the same offset, so that values compare by identity. NaN is an unknown offset. */
  at(offset: number): Symbolic {
    if (offset === 0) return this.start;
    if (offset > MAX_OFFSET || offset < -MAX_OFFSET) return this.at(Number.NaN);
    this.places ??= new Map();
    let place = this.places.get(offset);
    if (!place) {
      place = new Symbolic(this, offset);
      this.places.set(offset, place);
    }
    return place;
  }
}

export class Symbolic {
  /** More may have been written from here on than we saw: by code or by a loop that we could not follow. */
  mayHoldMore = false;
  private contents: (Origin | undefined)[] | undefined = undefined;

  constructor(
    readonly origin: Origin,
    readonly offset: number,
  ) {}

  /** True if it is one place, which a store can be tracked to. */
  get exact(): boolean {
    return this.origin.single && !Number.isNaN(this.offset);
  }

  content(size: number): Symbolic | undefined {
    if (this.origin.depth >= MAX_CONTENT_DEPTH) return undefined;
    this.contents ??= [];
    let content = this.contents[size];
    if (!content) {
      content = new Origin('content');
      content.from = this;
      content.size = size;
      content.depth = this.origin.depth + 1;
      content.single = this.exact;
      content.isNotable = this.origin.isNotable && this.origin.kind !== 'result';
      this.contents[size] = content;
    }
    return content.at(0);
  }
}

export type Atom = number | bigint | Symbolic;

/** One of these atoms or, if `open`, possibly something else. The first is the one seen first. */
export class Choice {
  constructor(
    readonly atoms: readonly Atom[],
    readonly open: boolean,
  ) {}
}

/** Undefined is a value of which nothing is known. */
export type Value = Atom | Choice | undefined;

export function atomsOf(value: Value): readonly Atom[] {
  if (value === undefined) return [];
  return value instanceof Choice ? value.atoms : [value];
}

/** Asked of most values at most calls, so it makes no list. */
export function hasSymbol(value: Value, test: (symbol: Symbolic) => boolean): boolean {
  if (typeof value !== 'object') return false;
  if (value instanceof Symbolic) return test(value);
  const { atoms } = value;
  for (let index = 0; index < atoms.length; index++) {
    const atom = atoms[index];
    if (typeof atom === 'object' && test(atom)) return true;
  }
  return false;
}

export function isOpen(value: Value): boolean {
  return value === undefined || (value instanceof Choice && value.open);
}

export function isPlainInteger(value: Value): value is number | bigint {
  return (
    typeof value === 'bigint' || (typeof value === 'number' && (value < LOWEST_ADDRESS || value > HIGHEST_ADDRESS))
  );
}

/** The same value as a likelihood rather than a certainty: good for reading a table, not for deciding a branch. */
export function doubted(value: Value): Value {
  return isOpen(value) ? value : new Choice(atomsOf(value), true);
}

export function choiceOf(values: readonly Value[], open: boolean): Value {
  const atoms: Atom[] = [];
  let anyOpen = open;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value instanceof Choice) {
      anyOpen ||= value.open;
      for (let each = 0; each < value.atoms.length; each++)
        if (!admit(atoms, value.atoms[each] as Atom)) anyOpen = true;
    } else if (value === undefined || !admit(atoms, value)) anyOpen = true;
  }
  if (atoms.length === 0) return undefined;
  return atoms.length === 1 && !anyOpen ? atoms[0] : new Choice(atoms, anyOpen);
}

/** False if there is no room for it. */
function admit(atoms: Atom[], atom: Atom): boolean {
  if (atoms.includes(atom)) return true;
  if (atoms.length >= MAX_CHOICES) return false;
  atoms.push(atom);
  return true;
}

/**
 * Where two paths meet. Returns `known` itself if `arriving` adds nothing. To settle quickly, an atom that is not
 * notable only opens the choice, and a second offset from one origin becomes the unknown offset.
 */
export function join(known: Value, arriving: Value): Value {
  if (known === arriving) return known;
  if (arriving === undefined) return doubted(known);
  const before = atomsOf(known);
  const wasOpen = isOpen(known);
  const arrivals = atomsOf(arriving);
  let atoms = before;
  let open = wasOpen || isOpen(arriving);
  for (let index = 0; index < arrivals.length && arrivals !== before; index++) {
    const given = arrivals[index] as Atom;
    if (atoms[index] === given || atoms.includes(given)) continue;
    const atom = typeof given === 'object' && hasOrigin(atoms, given.origin) ? given.origin.at(Number.NaN) : given;
    if (atom !== given && atoms.includes(atom)) continue;
    if (atoms.length >= MAX_CHOICES || !isNotable(atom)) open = true;
    else atoms = [...atoms, atom];
  }
  return atoms === before && open === wasOpen ? known : new Choice(atoms, open);
}

export function isNotable(atom: Atom): boolean {
  return typeof atom === 'object' ? atom.origin.isNotable : !isPlainInteger(atom);
}

function hasOrigin(atoms: readonly Atom[], origin: Origin): boolean {
  for (let index = 0; index < atoms.length; index++) {
    const atom = atoms[index];
    if (typeof atom === 'object' && atom.origin === origin) return true;
  }
  return false;
}
