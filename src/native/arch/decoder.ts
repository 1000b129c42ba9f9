import { Capstone, loadCapstone } from 'capstone-wasm';
import type { Architecture } from './architecture.js';
import { Emitter, type Instruction, type Op } from './ir.js';

/** What Emscripten puts on the object that `loadCapstone` is given. */
interface CapstoneExports {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _cs_disasm(handle: number, code: number, size: number, address: bigint, count: number, result: number): number;
  _cs_free(instructions: number, count: number): void;
}

/** Offsets in `cs_insn`. */
const [SIZE, MNEMONIC, OPERANDS] = [16, 42, 74];
/** Room for the longest instruction. */
const INPUT_BYTES = 16;
/** Instructions up to this long recur often, and fit an integer key, so their meaning is remembered. */
const SHORT_BYTES = 4;
/** For each length. Bounds the memory of a decoder, which outlives one analysis. */
const MAX_REMEMBERED = 20_000;

let loading: Promise<CapstoneExports> | undefined;
const decoders = new Map<Architecture, Decoder>();

/**
 * Decodes one instruction at a time through capstone's C interface. The package's own wrapper is several times
 * slower, throws on an invalid instruction, and passes its input on a small stack.
 */
export class Decoder {
  private readonly heap: Buffer;
  private readonly handle: number;
  private readonly input: number;
  /** By length, then by bytes. Short instructions are most of any program, and the same few over and over. */
  private readonly shortInstructions = Array.from({ length: SHORT_BYTES + 1 }, () => new Map<number, Op[]>());

  private constructor(
    private readonly capstone: CapstoneExports,
    readonly architecture: Architecture,
  ) {
    this.heap = Buffer.from(capstone.HEAPU8.buffer);
    this.handle = new Capstone(...architecture.capstone).handle;
    this.input = capstone._malloc(INPUT_BYTES + 4);
  }

  static async for(architecture: Architecture): Promise<Decoder> {
    loading ??= load();
    const capstone = await loading;
    const decoder = decoders.get(architecture) ?? new Decoder(capstone, architecture);
    decoders.set(architecture, decoder);
    return decoder;
  }

  /** Invalid bytes give an instruction that halts. */
  decode(bytes: Buffer, address: number): Instruction {
    // No instruction's bytes start another's, so the first match is the instruction.
    let key = 0;
    for (let length = 1; length <= SHORT_BYTES && length <= bytes.length; length++) {
      key = (key << 8) | (bytes[length - 1] as number);
      const ops = this.shortInstructions[length]?.get(key);
      if (ops) return new Emitter(address, address + length, ops);
    }
    const out = this.architecture.decodeCommon?.(bytes, address) ?? this.decodeByCapstone(bytes, address);
    const length = out.next - address;
    const known = this.shortInstructions[length];
    if (known && known.size < MAX_REMEMBERED && !out.flow && !out.usesOwnAddress)
      known.set(bytes.readUIntBE(0, length) | 0, out.ops);
    return out;
  }

  decodeByCapstone(bytes: Buffer, address: number): Emitter {
    const { capstone, heap, input } = this;
    const result = input + INPUT_BYTES;
    heap.set(bytes, input);
    if (bytes.length === 0 || capstone._cs_disasm(this.handle, input, bytes.length, BigInt(address), 1, result) === 0) {
      const invalid = new Emitter(address, address);
      invalid.flow = { kind: 'halt' };
      return invalid;
    }
    const decoded = heap.readUInt32LE(result);
    const out = new Emitter(address, address + heap.readUInt16LE(decoded + SIZE));
    const mnemonic = this.text(decoded + MNEMONIC);
    const operands = this.text(decoded + OPERANDS);
    capstone._cs_free(decoded, 1);
    this.architecture.lift(mnemonic, operands, out);
    return out;
  }

  private text(start: number): string {
    let end = start;
    while (this.heap[end] !== 0) end++;
    return this.heap.toString('latin1', start, end);
  }
}

async function load(): Promise<CapstoneExports> {
  const exports = {};
  await loadCapstone(exports);
  return exports as CapstoneExports;
}
