import type { CommandSpec } from '../spec/model.js';
import { toCarapace } from './carapace/export.js';
import { findDialect } from './dialects.js';
import { exportedCommand } from './exported-commands.js';
import type { ExportFormat } from './names.js';

export { EXPORT_FORMATS, type ExportFormat } from './names.js';

/** A completion file for the command that needs nothing of optenum. It ends in a newline. */
export function exportCompletion(format: ExportFormat, commandName: string, spec: CommandSpec): string {
  const write = findDialect(format)?.exportedFile ?? toCarapace;
  return write(exportedCommand(commandName, spec));
}
