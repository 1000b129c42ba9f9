import { Budget, isWithin } from '../../../../gaps/budget.js';
import type { FlatMemory } from '../../../../native/trace/flat-memory.js';
import type { Tracer } from '../../../../native/trace/tracer.js';
import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { ValueKind, ValueSpec } from '../../../../spec/model.js';
import { type Attempt, NO_WORD, takenWords } from '../compared-words.js';
import { hasTimeFor } from '../effort.js';
import { addressesIn, Instance, isSlice, textOf } from '../instance.js';
import { NONE, option } from '../types.js';
import { VTABLE } from '../vtable.js';
import type { ClapStructs } from './structs.js';

/** The variants of `ValueParser`. */
const [BOOLEAN, PATH, OTHER] = [0, 3, 4];
/** By `ValueHint`: unknown, other, three kinds of path, a program, three kinds of command, user, host, URL, e-mail. */
const HINTS: readonly (ValueKind | undefined)[] = [
  ...[undefined, 'word', 'file', 'file', 'directory', 'file', undefined, undefined, undefined],
  ...['user', 'host', 'word', 'word'],
] as const as (ValueKind | undefined)[];
/** `possible_values` is the method before `clone_any`, which is the last of five, or of four in older releases. */
const CLONE_METHODS = [4, 3];
/** A method that lists or converts a value is short. One that fails on it may go on to format an error. */
const MAX_METHOD_STEPS = 4000;
/** The longest lists are those of languages and themes. */
const MAX_VALUES = 1024;
/** A parser that turns this text into that number takes numbers. */
const SAMPLE = 7;
/** Trying one takes up to 200,000 steps. */
const MAX_PARSERS_TRIED = 100;
/** An `Arc` has two counts before its value. */
const ARC_VALUE = 16;
/** Room for what a method returns, and for the unknown `Command` that it is given. */
const RESULT_BYTES = 128;
/** Before clap 4.2, a styled text was a vector of pieces: each a style and a `String`, in either order. */
const PIECE_BYTES = 32;

export type Values = ValueSpec & Pick<OptionEvidence, 'valuesOpen'>;

/** A help text of any version. */
export function styledText(instance: Instance, field: string, { types }: ClapStructs): string | undefined {
  const reading = instance.read(field);
  if (!isSlice(reading) || reading.stride !== PIECE_BYTES) return textOf(instance.memory, reading);
  const { memory } = instance;
  const pieceAt = (address: number): string | undefined => textOf(memory, types.string.read(memory, address));
  return addressesIn(reading, PIECE_BYTES)
    .map((piece) => pieceAt(piece + 8) ?? pieceAt(piece))
    .join('');
}

/** Tells what an argument's value can be. A value parser is code, so its methods are traced too. */
export class ValueReader {
  private readonly known = new Map<string, Values>();
  private readonly parsersToTry = new Budget(MAX_PARSERS_TRIED, {
    doing: 'trying the parsers of its values',
    unit: 'parsers',
    lacks: 'details',
  });
  private cloneMethod: number | undefined;

  constructor(
    private readonly memory: FlatMemory,
    private readonly tracer: Tracer,
    private readonly structs: ClapStructs,
  ) {}

  /** `isListed` says that its description has the values, so that none are searched for. */
  read(argument: Instance, isListed: boolean): Values {
    const listed = this.described(argument.instances('possibleValues', this.structs.possibleValue));
    const valueKind = HINTS[argument.number('valueHint') ?? this.hintInExtensions(argument) ?? 0];
    return { ...(listed ?? this.byParser(argument, !isListed && !valueKind)), ...(valueKind && { valueKind }) };
  }

  private byParser(argument: Instance, wantsWords: boolean): Values {
    const { memory } = this;
    const variant = argument.read('valueParser');
    if (variant === BOOLEAN) return { values: ['true', 'false'] };
    if (variant === PATH) return { valueKind: 'file' };
    if (variant !== OTHER) return {};
    const place = argument.addressOf('valueParser');
    const [parser, vtable] = [memory.word(place + 8), memory.word(place + 16)];
    const contents = memory.bytes(parser, memory.word(vtable + VTABLE.size))?.toString('hex');
    const key = `${vtable} ${contents ?? parser} ${wantsWords}`;
    const spec = this.known.get(key) ?? this.possibleValues(parser, vtable) ?? this.byTrial(parser, vtable, wantsWords);
    this.known.set(key, spec);
    return spec;
  }

  private possibleValues(parser: number, vtable: number): ValueSpec | undefined {
    this.cloneMethod ??= CLONE_METHODS.find((method) => this.call(vtable, method, [parser])?.[1] === vtable);
    const [iterator = 0, methods = 0] = (this.cloneMethod && this.call(vtable, this.cloneMethod - 1, [parser])) || [];
    if (!iterator) return undefined;
    const { possibleValue } = this.structs;
    const values: Instance[] = [];
    while (isWithin(values.length, MAX_VALUES, { doing: 'listing values', unit: 'values', lacks: 'details' })) {
      const place = this.memory.allocate(possibleValue.bytes);
      const next = this.call(methods, 0, [iterator], place) && option(possibleValue).read(this.memory, place);
      if (next === NONE) return this.described(values);
      if (next !== place) return undefined;
      values.push(new Instance(this.memory, possibleValue, place));
    }
    return undefined;
  }

  private described(possible: readonly Instance[]): ValueSpec | undefined {
    const shown = possible.filter((value) => value.number('hidden') !== 1 && value.text('name'));
    if (shown.length === 0) return undefined;
    const pairs = shown.map(
      (value) => [value.text('name') as string, styledText(value, 'help', this.structs) ?? ''] as const,
    );
    const descriptions = pairs.filter(([, help]) => help);
    return {
      values: pairs.map(([name]) => name),
      ...(descriptions.length > 0 && { valueDescriptions: Object.fromEntries(descriptions) }),
    };
  }

  /** For a parser that lists nothing, as one does that calls a `FromStr`. */
  private byTrial(parser: number, vtable: number, wantsWords: boolean): Values {
    if (this.isRange(parser, vtable)) return { valueKind: 'number' };
    const place = this.parse(parser, vtable, String(SAMPLE));
    const isSample = (bytes: Buffer): boolean => bytes[0] === SAMPLE && bytes.subarray(1).every((byte) => byte === 0);
    if (place && this.smallValuesIn(place, RESULT_BYTES).some(isSample)) return { valueKind: 'number' };
    const takes = (text: string): boolean => this.parse(parser, vtable, text) !== undefined;
    if (!wantsWords || (place && takes(NO_WORD))) return {};
    if (!hasTimeFor('trying the parsers of its values') || !this.parsersToTry.spend()) return {};
    const attempt: Attempt = (text, onCompare) => {
      this.tracer.onCompare = onCompare;
      takes(text);
      this.tracer.onCompare = undefined;
    };
    const values = takenWords(attempt, takes);
    return values.length > 0 ? { values, valuesOpen: true } : {};
  }

  /** `parse_ref` is given the command, the argument and a text. Gives the place of its result, if that holds a value. */
  private parse(parser: number, vtable: number, text: string): number | undefined {
    const { memory } = this;
    const place = memory.allocate(RESULT_BYTES);
    if (!this.call(vtable, 0, [parser, memory.allocate(RESULT_BYTES), 0, memory.addText(text), text.length], place))
      return undefined;
    return this.sharedValuesIn(place, RESULT_BYTES).length > 0 ? place : undefined;
  }

  /** clap's own parsers of integers hold two bounds, each included, excluded or absent. */
  private isRange(parser: number, vtable: number): boolean {
    const isBound = (offset: number): boolean => [0, 1, 2].includes(this.memory.word(parser + offset));
    return this.memory.word(vtable + VTABLE.size) === 32 && isBound(0) && isBound(16);
  }

  /** Newer releases keep the hint in a map by type, where it is the only value of one byte. */
  private hintInExtensions(argument: Instance): number | undefined {
    const values = argument.read('extensionValues');
    if (!isSlice(values) || !values.stride) return undefined;
    return this.smallValuesIn(values.start, values.length * values.stride).find(({ length }) => length === 1)?.[0];
  }

  /** The bytes of each value of at most one word that an `Arc<dyn Any>` in this memory holds. */
  private smallValuesIn(start: number, length: number): Buffer[] {
    return this.sharedValuesIn(start, length).flatMap(
      ({ address, size }) => (size > 0 && size <= 8 && this.memory.bytes(address, size)) || [],
    );
  }

  /** An `Arc<dyn Any>` is a pointer to a block, and one to a table in the file. */
  private sharedValuesIn(start: number, length: number): { address: number; size: number }[] {
    const { memory } = this;
    const values: { address: number; size: number }[] = [];
    for (let at = start; at < start + Math.min(length, RESULT_BYTES); at += 8) {
      const [block, table] = [memory.word(at), memory.word(at + 8)];
      const size = memory.blockAt(block) && !memory.blockAt(table) ? memory.word(table + VTABLE.size) : Number.NaN;
      if (size >= 0) values.push({ address: block + ARC_VALUE, size });
    }
    return values;
  }

  private call(vtable: number, method: number, words: number[], resultPlace?: number): [number, number] | undefined {
    const slot = (index: number): number => this.memory.word(vtable + VTABLE.methods + 8 * index);
    // Older compilers put a pointer to the table of `Sync` before the methods.
    const entry = slot(this.memory.process.program.image.isFunction(slot(0)) ? method : method + 1);
    return this.tracer.request({ entry, words, resultPlace, maxSteps: MAX_METHOD_STEPS });
  }
}
