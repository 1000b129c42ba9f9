import { bash } from './bash/dialect.js';
import type { Dialect } from './dialect.js';
import { fish } from './fish/dialect.js';
import type { Shell } from './names.js';
import { nu } from './nu/dialect.js';
import { zsh } from './zsh/dialect.js';

export { SHELLS, type Shell } from './names.js';

export const DIALECTS: Record<Shell, Dialect> = { bash, zsh, fish, nu };

export function findDialect(name: string | undefined): Dialect | undefined {
  return name !== undefined && Object.hasOwn(DIALECTS, name) ? DIALECTS[name as Shell] : undefined;
}
