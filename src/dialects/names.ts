// Only names, so that a command line can list them without loading a dialect.

/** Each is the shell's command, a folder here, and the extension of its shim. */
export const SHELLS = ['bash', 'zsh', 'fish', 'nu'] as const;
export type Shell = (typeof SHELLS)[number];

export const EXPORT_FORMATS = [...SHELLS, 'carapace'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
