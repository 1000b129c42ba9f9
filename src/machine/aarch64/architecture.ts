import { Const } from 'capstone-wasm';
import type { Architecture } from '../architecture.js';
import { lift } from './lift.js';
import { REGISTER_COUNT, register, STACK_POINTER } from './operands.js';
import { scan, stubSlot } from './scan.js';

const RETURN = 0xd65f03c0;

function series(prefix: string, first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => register(`${prefix}${first + index}`));
}

export const aarch64: Architecture = {
  capstone: [Const.CS_ARCH_ARM64, Const.CS_MODE_LITTLE_ENDIAN],
  maxInstructionBytes: 4,
  registerCount: REGISTER_COUNT,
  stackPointer: STACK_POINTER,
  returnAddressBytes: 0,
  convention: {
    arguments: series('x', 0, 7),
    result: register('x0'),
    preserved: [STACK_POINTER, ...series('x', 19, 29), ...series('d', 8, 15)],
  },
  register,
  lift,
  scan,
  stubSlot,
  endsInReturn: (bytes) => bytes.length >= 4 && bytes.readUInt32LE(bytes.length - 4) === RETURN,
};
