import type { CallingConvention, GoRegisters } from '../../../native/arch/architecture.js';
import type { Register } from '../../../native/arch/ir.js';
import type { Module } from '../../../native/program/module.js';

export type GoAbi = CallingConvention & Omit<GoRegisters, 'words'>;

export function goAbi({ architecture }: Module): GoAbi {
  const { words, closure, goroutine, zeros } = architecture.go;
  return {
    arguments: words,
    result: words[0] as Register,
    furtherResults: words.slice(1),
    preserved: [architecture.stackPointer, ...zeros],
    closure,
    goroutine,
    zeros,
  };
}
