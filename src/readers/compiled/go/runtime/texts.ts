import type { GoFunction } from '../function-table.js';
import type { GoType, Types } from '../go-type.js';
import type { Model } from '../trace/guide.js';
import type { Tracer } from '../trace/tracer.js';
import { Draft, PAIR_BYTES, type Word } from '../trace/word.js';

/** A text, and whether it is all that the program would make. */
type Piece = [text: string, isExact: boolean];

const UNKNOWN: Piece = ['...', false];
const MAX_PIECES = 256;
const VERB = /%([-+# 0]*\d*(?:\.\d+)?)(?:\[(\d+)\])?([a-zA-Z%])/g;

/** Stands in for what compares, searches, joins and formats strings. Much of that is written in assembly. */
export function textModels(tracer: Tracer, types: Types): Record<string, Model> {
  const { memory, code } = tracer;

  const pieceAt = (address: number): Piece => {
    const [pointer, length] = [memory.word(address), memory.word(address, 8)];
    const text = memory.roughString(pointer, length);
    return text === undefined ? UNKNOWN : [text, !(pointer instanceof Draft)];
  };

  const joined = (pieces: readonly Piece[]): Word[] => {
    const text = pieces.map(([each]) => each).join('');
    code.steps += pieces.length;
    if (pieces.every(([, isExact]) => isExact)) return memory.newString(text);
    return /[a-z]/i.test(text) ? [new Draft(text.slice(0, MAX_PIECES * PAIR_BYTES))] : [];
  };

  const pairs = (first: Word, count: Word): number[] | undefined =>
    typeof first === 'number' && typeof count === 'number' && count >= 0 && count <= MAX_PIECES
      ? Array.from({ length: count }, (_, index) => first + PAIR_BYTES * index)
      : undefined;

  const printed = (type: GoType, data: number, verb: string): Piece => {
    if (type.methods.has('String') || type.methods.has('Error')) return UNKNOWN;
    if (type.kind === 'string') {
      const [text, isExact] = pieceAt(data);
      return [verb === 'q' ? JSON.stringify(text) : text, isExact];
    }
    if (type.kind === 'slice' && type.element?.kind === 'string') {
      const items = pairs(memory.word(data), memory.word(data, 8))?.map((at) => printed(type.innermost(1), at, verb));
      return items ? [`[${items.map(([text]) => text).join(' ')}]`, items.every(([, isExact]) => isExact)] : UNKNOWN;
    }
    const value = /^(?:u?int|bool)$/.test(type.kind) ? memory.load(data, type.size) : undefined;
    if (typeof value !== 'number') return UNKNOWN;
    return type.kind === 'bool' ? [String(value !== 0), true] : 'dv'.includes(verb) ? [String(value), true] : UNKNOWN;
  };

  const format: Model = ([pointer, length, first, count]) => {
    const template = memory.roughString(pointer, length);
    if (template === undefined) return [];
    const operands = pairs(first, count) ?? [];
    let [next, isExact] = [0, !(pointer instanceof Draft)];
    const text = template.replace(VERB, (_, flags: string, index: string | undefined, verb: string) => {
      if (verb === '%') return verb;
      if (index) next = Number(index) - 1;
      const operand = operands[next++];
      const [type, data] = [memory.word(operand), memory.word(operand, 8)];
      const piece =
        typeof type === 'number' && typeof data === 'number' ? printed(types.at(type), data, verb) : UNKNOWN;
      isExact &&= piece[1] && !flags;
      return piece[0].slice(0, MAX_PIECES * PAIR_BYTES);
    });
    return joined([[text, isExact]]);
  };

  /** Depending on the machine and the version, its arguments and result are in registers or on the stack. */
  const indexByte = (bytePosition: number): Model => {
    const find = (args: readonly Word[]): Word => {
      const byte = args[bytePosition];
      return typeof byte === 'number' ? memory.bytes(args[0], args[1])?.indexOf(byte & 0xff) : undefined;
    };
    return (args, callee) => {
      if (!startsByLoading(callee)) return [find(args)];
      const at = tracer.stackArguments;
      const given = [memory.word(at), memory.word(at, 8)];
      given[bytePosition] = memory.load(at + 8 * bytePosition, 1);
      memory.store(at + 8 * (bytePosition + 1), 8, find(given));
      return [];
    };
  };

  const startsByLoading = ({ start }: GoFunction): boolean => {
    const { ops, flow } = code.at(start);
    return flow?.kind === 'jump' && ops.some(({ kind }) => kind === 'load');
  };

  const compare = (left: Word, leftLength: Word, right: Word, rightLength: Word): number | undefined => {
    const [first, second] = [memory.bytes(left, leftLength), memory.bytes(right, rightLength)];
    return first && second && first.compare(second);
  };

  return {
    'runtime.memequal': ([left, right, length]) => {
      const order = compare(left, length, right, length);
      return order === undefined ? [] : [Number(order === 0)];
    },
    'runtime.cmpstring': ([left, leftLength, right, rightLength]) => [compare(left, leftLength, right, rightLength)],
    'runtime.concatstrings': ([, first, count]) => joined(pairs(first, count)?.map(pieceAt) ?? [UNKNOWN]),
    'internal/bytealg.IndexByteString': indexByte(2),
    'internal/bytealg.IndexByte': indexByte(3),
    'strings.Count': ([pointer, length, part, partLength]) => {
      const [text, wanted] = [memory.string(pointer, length), memory.string(part, partLength)];
      return text !== undefined && wanted ? [text.split(wanted).length - 1] : 'trace';
    },
    'fmt.Sprintf': format,
  };
}
