import type { CommandSpec } from '../spec/model.js';
import { toBash } from './bash/export.js';
import { toCarapace } from './carapace/export.js';
import { outline } from './exported-commands.js';
import { toFish } from './fish/export.js';
import { toZsh } from './zsh/export.js';

const WRITERS = { bash: toBash, zsh: toZsh, fish: toFish, carapace: toCarapace };

export type ExportFormat = keyof typeof WRITERS;
export const EXPORT_FORMATS = Object.keys(WRITERS) as readonly ExportFormat[];

/** A completion file for the command that needs nothing of optenum. It ends in a newline. */
export function exportCompletion(format: ExportFormat, commandName: string, spec: CommandSpec): string {
  return WRITERS[format](outline(commandName, spec));
}
