import { type ElfHeader, EM_AARCH64, EM_X86_64 } from '../image/elf/header.js';
import { aarch64 } from './aarch64/architecture.js';
import type { Architecture } from './architecture.js';
import { x86 } from './x86/architecture.js';

const ARCHITECTURES: Readonly<Record<number, Architecture>> = {
  [EM_X86_64]: x86,
  [EM_AARCH64]: aarch64,
};

export function architectureOf({ machine, layout }: ElfHeader): Architecture | undefined {
  return layout.is64 && layout.littleEndian ? ARCHITECTURES[machine] : undefined;
}
