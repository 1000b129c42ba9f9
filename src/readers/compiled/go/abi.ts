import type { CallingConvention } from '../../../native/arch/architecture.js';
import type { Register } from '../../../native/arch/ir.js';
import { EM_X86_64 } from '../../../native/image/elf/header.js';
import type { Module } from '../../../native/program/module.js';

export interface GoAbi extends CallingConvention {
  /** Points to a closure's captured variables when it is called. */
  closure: Register;
  /** Always hold zero. */
  zeros: readonly Register[];
}

/** Go's register convention: results use the registers of the arguments, and a callee saves nothing. */
export function goAbi({ architecture, image }: Module): GoAbi {
  const { register, stackPointer } = architecture;
  const isX86 = image.header.machine === EM_X86_64;
  const names = isX86
    ? ['rax', 'rbx', 'rcx', 'rdi', 'rsi', 'r8', 'r9', 'r10', 'r11']
    : Array.from({ length: 16 }, (_, index) => `x${index}`);
  const words = names.map(register);
  const zeros = isX86 ? [register('xmm15'), register('xmm15') + 1] : [];
  return {
    arguments: words,
    result: words[0] as Register,
    furtherResults: words.slice(1),
    preserved: [stackPointer, ...zeros],
    closure: register(isX86 ? 'rdx' : 'x26'),
    zeros,
  };
}
