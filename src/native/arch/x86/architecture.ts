import { Const } from 'capstone-wasm';
import type { Architecture } from '../architecture.js';
import { lift } from './lift.js';
import { FIRST_VECTOR, register } from './operands.js';
import { returns, scan, shortJumps, stubSlot } from './scan.js';

export const x86: Architecture = {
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
  register,
  lift,
  scan,
  shortJumps,
  stubSlot,
  returns,
};
