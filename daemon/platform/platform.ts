import { darwin } from './darwin.js';
import { linux } from './linux.js';
import type { Platform } from './model.js';

type Variables = Readonly<Record<string, string | undefined>>;

/** `OPTENUM_PLATFORM=darwin` selects the Darwin side on Linux, so that it can be tested there. */
export function isDarwin(variables: Variables = process.env): boolean {
  return process.platform === 'darwin' || variables.OPTENUM_PLATFORM === 'darwin';
}

export function platformFor(variables: Variables): Platform {
  return isDarwin(variables) ? darwin : linux;
}

export const platform: Platform = platformFor(process.env);
