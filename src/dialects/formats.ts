import type { CommandSpec } from '../spec/model.js';
import { toCarapace } from './carapace/export.js';
import { findDialect, SHELLS, type Shell } from './dialects.js';
import { exportedCommand } from './exported-commands.js';

export type ExportFormat = Shell | 'carapace';
export const EXPORT_FORMATS: readonly ExportFormat[] = [...SHELLS, 'carapace'];

/** A completion file for the command that needs nothing of optenum. It ends in a newline. */
export function exportCompletion(format: ExportFormat, commandName: string, spec: CommandSpec): string {
  const write = findDialect(format)?.exportedFile ?? toCarapace;
  return write(exportedCommand(commandName, spec));
}
