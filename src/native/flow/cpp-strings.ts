import type { Call } from './call.js';
import type { Datum } from './datum.js';
import type { CallModel } from './guide.js';
import { atomsOf, Symbolic, type Value } from './value.js';

/** A `std::string` of libstdc++ starts with a pointer and a length. */
const [POINTER, LENGTH, WORD] = [0, 8, 8];
const STRING_MEMBER = /^_ZNSt7__cxx1112basic_stringIc[^_]*_traitsIcESaIcEE(.*)/;
/** The members that give a string its whole text. */
const SETS_TEXT = /^(?:C[12]|12_M_construct|9_M_assign|6assign|aS)/;

/** The text of the `std::string` that a value points to. */
export function stringAt(object: Datum): string | undefined {
  const { value } = object.field(LENGTH);
  const [length, ...others] = atomsOf(value);
  // Code that copies a string which is not known has a path for the empty one, which proves nothing.
  if (length === 0 && value !== 0) return undefined;
  const pointer = object.field(POINTER);
  if (typeof length !== 'number' || length < 0 || others.length > 0 || pointer.pointers.length === 0) return undefined;
  const bytes = Buffer.from(length === 0 ? '' : (pointer.text ?? ''));
  return bytes.length >= length ? bytes.toString('utf8', 0, length) : undefined;
}

/**
 * Stands in for the functions that make a `std::string`. A compiler often puts nameless copies of them in the program,
 * which are known by their arguments: a place, and a text or another string. Any other call that may write a string
 * makes it unknown, since one place in a frame serves for one temporary after the other.
 */
export function stringModel(call: Call): CallModel | undefined {
  const name = call.callee?.imported ? call.callee.name : undefined;
  const member = STRING_MEMBER.exec(name ?? '')?.[1];
  if (member?.startsWith('9_M_create') || (name === undefined && asksForRoom(call))) return (_, fresh) => fresh();
  const place = call.argument(0);
  const isWritable = place.isOnStack || (place.address !== undefined && !place.isConstant);
  const maySet = name === undefined || SETS_TEXT.test(member ?? '');
  const source = isWritable && maySet ? textGiven(call) : undefined;
  if (source) {
    return () => {
      call.frame.memory.store(call.state, place.value, POINTER, WORD, source.pointer);
      call.frame.memory.store(call.state, place.value, LENGTH, WORD, source.length);
      return place.value;
    };
  }
  if (name === undefined || name.startsWith('_Z')) forgetResult(call);
  return undefined;
}

/** `_M_create(this, &capacity, 0)`. Without a model, the call would put the capacity in doubt, and so the length. */
function asksForRoom(call: Call): boolean {
  const capacity = call.argument(1);
  if (call.value(2) !== 0 || !capacity.isOnStack) return false;
  return typeof capacity.field(0).value === 'number' && capacity.field(0).pointers.length === 0;
}

/** From a C string, a pointer with an end or a length, or another string. */
function textGiven(call: Call): { pointer: Value; length: number } | undefined {
  const source = call.argument(1);
  const copied = source.isConstant ? undefined : stringAt(source);
  if (copied !== undefined) return { pointer: source.field(POINTER).value, length: Buffer.byteLength(copied) };
  const end = call.argument(2).value;
  const span = distance(source.value, end);
  const text = source.isConstant || span !== undefined ? source.text : undefined;
  if (text === undefined) return undefined;
  const length = Buffer.byteLength(text);
  return { pointer: source.value, length: span !== undefined && span >= 0 && span <= length ? span : length };
}

function distance(from: Value, to: Value): number | undefined {
  const [[start], [end]] = [atomsOf(from), atomsOf(to)];
  if (typeof start === 'number' && typeof end === 'number') return end - start;
  const isOneBlock = start instanceof Symbolic && end instanceof Symbolic && start.origin === end.origin;
  return isOneBlock ? end.offset - start.offset : undefined;
}

function forgetResult(call: Call): void {
  const { resultPlace } = call.frame.module.architecture.rust;
  for (const value of [call.value(0), resultPlace === undefined ? undefined : call.state.registers[resultPlace]]) {
    const place = call.datum(value);
    if (place.isOnStack && stringAt(place) !== undefined)
      call.frame.memory.store(call.state, value, LENGTH, WORD, undefined);
  }
}
