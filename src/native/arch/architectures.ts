import type { Image } from '../image/image.js';
import { aarch64 } from './aarch64/architecture.js';
import type { Architecture } from './architecture.js';
import { x86 } from './x86/architecture.js';

export const ARCHITECTURES: readonly Architecture[] = [x86, aarch64];

/** All of them, with the one of this name first. */
export function architecturesFrom(first: string): Architecture[] {
  return ARCHITECTURES.toSorted((a, b) => Number(b.name === first) - Number(a.name === first));
}

export function architectureOf({ machine }: Image): Architecture | undefined {
  return ARCHITECTURES.find((architecture) => architecture === machine);
}
