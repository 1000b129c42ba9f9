const MIB = 1024 * 1024;

/** Bounds on what the analyzer reads. Each is well above what real programs need. */
export const LIMITS = {
  fileBytes: 4096 * MIB,
  /** Scripts, modules and manual pages, which are read whole. */
  textBytes: 32 * MIB,
  tableRows: 20_000,
  /** Of included tables, subcommands and wrappers. */
  nesting: 32,
  symbolicLinks: 40,
} as const;
