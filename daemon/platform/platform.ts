import { linux } from './linux.js';
import type { Platform } from './model.js';

/** `OPTENUM_PLATFORM=darwin` selects the Darwin side on Linux, so that it can be tested there. */
export function isDarwin(variables: Readonly<Record<string, string | undefined>> = process.env): boolean {
  return process.platform === 'darwin' || variables.OPTENUM_PLATFORM === 'darwin';
}

export const platform: Platform = linux;
