import { Const } from 'capstone-wasm';
import type { Architecture } from '../architecture.js';
import { decodeCommon } from './decode.js';
import { lift } from './lift.js';
import { FIRST_VECTOR, register } from './operands.js';
import { returns, scan, shortJumps, stubSlot } from './scan.js';

export const x86: Architecture = {
  name: 'x64',
  pointerBytes: 8,
  littleEndian: true,
  elf: {
    number: 62,
    // R_X86_64_64, COPY, GLOB_DAT, JUMP_SLOT, RELATIVE
    relocations: { 1: 'symbol', 5: 'copy', 6: 'slot', 7: 'slot', 8: 'relative' },
    multiarch: 'x86_64-linux-gnu',
  },
  macho: { cpuType: 0x0100_0007, programCounter: 16 },
  capstone: [Const.CS_ARCH_X86, Const.CS_MODE_64],
  maxInstructionBytes: 15,
  registerCount: FIRST_VECTOR,
  stackPointer: register('rsp'),
  returnAddressBytes: 8,
  convention: {
    arguments: ['rdi', 'rsi', 'rdx', 'rcx', 'r8', 'r9'].map(register),
    result: register('rax'),
    preserved: ['rsp', 'rbp', 'rbx', 'r12', 'r13', 'r14', 'r15'].map(register),
  },
  go: {
    words: ['rax', 'rbx', 'rcx', 'rdi', 'rsi', 'r8', 'r9', 'r10', 'r11'].map(register),
    closure: register('rdx'),
    goroutine: register('r14'),
    // A vector register is two words.
    zeros: [register('xmm15'), register('xmm15') + 1],
  },
  rust: { secondResult: register('rdx'), loadedCall: { bytesBeforeSite: 2 } },
  noCarry: 'aboveOrEqual',
  lift,
  decodeCommon,
  scan,
  shortJumps,
  stubSlot,
  returns,
};
