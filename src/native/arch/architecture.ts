import type { Platform } from '../../host/system.js';
import type { Machine } from '../image/machine.js';
import type { Chunk } from '../image/memory.js';
import type { Range } from '../image/range.js';
import type { Condition, Emitter, Register } from './ir.js';
import type { ReferenceList } from './reference-list.js';

export interface CallingConvention {
  /** Further arguments follow on the stack. */
  arguments: readonly Register[];
  /** The system that puts all arguments for a `...` on the stack, though registers are free. */
  stacksVariadicsOn?: Platform;
  result: Register;
  /** Unchanged by a call, the stack pointer among them. */
  preserved: readonly Register[];
}

/** Go's register convention: results use the registers of the arguments, and a callee saves nothing. */
export interface GoRegisters {
  words: readonly Register[];
  /** Points to a closure's captured variables when it is called. */
  closure: Register;
  /** Points to the running goroutine. */
  goroutine: Register;
  /** Always hold zero. */
  zeros: readonly Register[];
}

/** What Rust adds to C's convention. */
export interface RustRegisters {
  /** The second word of a result such as a `Box<dyn Trait>`. */
  secondResult: Register;
  /** Points to where a larger result goes. Without it, that pointer is an extra first argument. */
  resultPlace?: Register;
  /** Set if code can make a direct call by loading the callee's address and calling that register. */
  loadedCall?: {
    /** From the start of the load to the site that a scan reports for it. */
    bytesBeforeSite: number;
  };
}

/** All that the engine knows of an instruction set. */
export interface Architecture extends Machine {
  /** The architecture and mode that capstone is opened with. */
  capstone: readonly [architecture: number, mode: number];
  maxInstructionBytes: number;
  /** Not counting vector registers, which come after these and which no call preserves. */
  registerCount: number;
  stackPointer: Register;
  /** What a call pushes. */
  returnAddressBytes: number;
  /** C's, which Rust and C++ share. */
  convention: CallingConvention;
  go: GoRegisters;
  rust: RustRegisters;
  /** Compilers for it cut recurring sequences out of functions when they optimize for size. A call pushes nothing. */
  mayBeOutlined?: true;
  /** The condition that holds after an addition that did not carry. */
  noCarry: Condition;
  lift(mnemonic: string, operands: string, out: Emitter): void;
  /** Decodes and lifts the most common instructions as capstone and `lift` would, several times faster. */
  decodeCommon?(bytes: Buffer, address: number): Emitter | undefined;
  /** Finds references into `extent` without decoding. With `absolute`, addresses can also be plain immediates. */
  scan(chunk: Chunk, extent: Range, absolute: boolean, found: ReferenceList): void;
  /** Jumps too short for a scan to tell from chance: the sites in the chunk that may jump to `target`. */
  shortJumps?(chunk: Chunk, target: number): number[];
  /** If the chunk starts with a PLT stub, the GOT slot that it jumps through. */
  stubSlot(chunk: Chunk): number | undefined;
  /** Whether a function's bytes plainly hold a way back to its caller, or plainly none. Undefined if unclear. */
  returns(bytes: Buffer): boolean | undefined;
}
