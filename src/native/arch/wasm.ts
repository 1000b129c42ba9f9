/** Just enough of WebAssembly's binary format to write one function as nested expressions. */

export type Code = readonly number[];

const I32 = 0x7f;
const SIMD = 0xfd;
const NO_RESULT = 0x40;
const END = 0x0b;

/** LEB128, signed; which also reads as unsigned for a number that is not negative. */
function integer(value: number): number[] {
  const [low, rest] = [value & 0x7f, value >> 7];
  return rest === (low & 0x40 ? -1 : 0) ? [low] : [low | 0x80, ...integer(rest)];
}

const operation =
  (...opcode: number[]) =>
  (...operands: Code[]): Code => [...operands.flat(), ...opcode];
const access =
  (...opcode: number[]) =>
  (offset: number, ...operands: Code[]): Code => [...operands.flat(), ...opcode, 0, ...integer(offset)];

export const i32 = {
  of: (value: number): Code => [0x41, ...integer(value)],
  load: access(0x28),
  store: access(0x36),
  isZero: operation(0x45),
  below: operation(0x49),
  lessOrEqual: operation(0x4c),
  trailingZeros: operation(0x68),
  add: operation(0x6a),
  sub: operation(0x6b),
  and: operation(0x71),
  shiftLeft: operation(0x74),
  shiftRight: operation(0x76),
};

/** Sixteen bytes at once. */
export const bytes = {
  all: (value: number): Code => [...i32.of(value), SIMD, 0x0f],
  load: access(SIMD, 0x00),
  spread: operation(SIMD, 0x0f),
  equal: operation(SIMD, 0x23),
  notEqual: operation(SIMD, 0x24),
  atMost: operation(SIMD, 0x2a),
  and: operation(SIMD, 0x4e),
  or: operation(SIMD, 0x50),
  topBits: operation(SIMD, 0x64),
};

export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [...value, 0x21, local];

/** A `loop` in a `block`: it leaves the block if the condition fails, and else goes back to the loop's start. */
export function repeatWhile(condition: Code, ...body: Code[]): Code {
  const [block, loop, branch, branchIf] = [0x02, 0x03, 0x0c, 0x0d];
  return [
    block,
    NO_RESULT,
    loop,
    NO_RESULT,
    ...i32.isZero(condition),
    branchIf,
    1,
    ...body.flat(),
    branch,
    0,
    END,
    END,
  ];
}

export interface FunctionSource {
  /** Parameters, locals and the result are all 32-bit integers. */
  parameterCount: number;
  localCount: number;
  body: readonly Code[];
  /** Of 64 KiB each. */
  pages: number;
}

export interface Compiled {
  run(...parameters: number[]): number;
  memory: { buffer: ArrayBuffer };
}

/** The part of the global that is used here, for which Node's own types have no declaration. */
declare const WebAssembly: {
  validate(binary: Uint8Array): boolean;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object) => { exports: Compiled };
};

/** Undefined on a processor without the vector instructions that it needs. */
export function compileFunction({ parameterCount, localCount, body, pages }: FunctionSource): Compiled | undefined {
  const sized = (content: Code): Code => [...integer(content.length), ...content];
  const list = (...items: Code[]): Code => [...integer(items.length), ...items.flat()];
  const exported = (name: string, kind: number): Code => [...sized([...Buffer.from(name)]), kind, 0];
  const sections: [id: number, content: Code][] = [
    // The types, the functions, the memories, the exports and the code.
    [1, list([0x60, ...sized(new Array<number>(parameterCount).fill(I32)), 1, I32])],
    [3, list([0])],
    [5, list([0, ...integer(pages)])],
    [7, list(exported('run', 0), exported('memory', 2))],
    [10, list(sized([...list([localCount, I32]), ...body.flat(), END]))],
  ];
  const header = Buffer.from('\0asm\x01\0\0\0', 'latin1');
  const binary = Uint8Array.from([...header, ...sections.flatMap(([id, content]) => [id, ...sized(content)])]);
  return WebAssembly.validate(binary) ? new WebAssembly.Instance(new WebAssembly.Module(binary)).exports : undefined;
}
