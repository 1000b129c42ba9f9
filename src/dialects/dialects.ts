import { bash } from './bash/dialect.js';
import type { Dialect } from './dialect.js';
import { fish } from './fish/dialect.js';
import { zsh } from './zsh/dialect.js';

/** By the name of the shell's command, which is also the extension of its shim. */
export const DIALECTS = { bash, zsh, fish } satisfies Record<string, Dialect>;

export type Shell = keyof typeof DIALECTS;
export const SHELLS = Object.keys(DIALECTS) as readonly Shell[];

export function findDialect(name: string | undefined): Dialect | undefined {
  return name !== undefined && Object.hasOwn(DIALECTS, name) ? DIALECTS[name as Shell] : undefined;
}
