import { Const } from 'capstone-wasm';
import type { Architecture } from '../architecture.js';
import { lift } from './lift.js';
import { FIRST_VECTOR, register, STACK_POINTER } from './operands.js';
import { scan, stubSlot } from './scan.js';

const RETURN = Buffer.from([0xc0, 0x03, 0x5f, 0xd6]);

function series(prefix: string, first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => register(`${prefix}${first + index}`));
}

export const aarch64: Architecture = {
  name: 'arm64',
  pointerBytes: 8,
  littleEndian: true,
  elf: {
    number: 183,
    // R_AARCH64_ABS64, COPY, GLOB_DAT, JUMP_SLOT, RELATIVE
    relocations: { 257: 'symbol', 1024: 'copy', 1025: 'symbol', 1026: 'slot', 1027: 'relative' },
    multiarch: 'aarch64-linux-gnu',
  },
  macho: { cpuType: 0x0100_000c, programCounter: 32 },
  capstone: [Const.CS_ARCH_ARM64, Const.CS_MODE_LITTLE_ENDIAN],
  maxInstructionBytes: 4,
  registerCount: FIRST_VECTOR,
  stackPointer: STACK_POINTER,
  returnAddressBytes: 0,
  convention: {
    arguments: series('x', 0, 7),
    stacksVariadicsOn: 'darwin',
    result: register('x0'),
    preserved: [STACK_POINTER, ...series('x', 19, 29)],
  },
  go: { words: series('x', 0, 15), closure: register('x26'), goroutine: register('x28'), zeros: [] },
  rust: { secondResult: register('x1'), resultPlace: register('x8') },
  mayBeOutlined: true,
  noCarry: 'below',
  lift,
  scan,
  stubSlot,
  returns: (bytes) => bytes.includes(RETURN) || undefined,
};
