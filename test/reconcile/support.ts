import { fromCode, fromText } from '../../src/spec/evidence.js';

export const option = (names, details = {}) => ({ names: names.split(' '), ...details });

export const command = (name, options = [], details = {}) => ({ name, options, subcommands: [], ...details });

/** `kind` is `table` for code that was read whole, and else a basis. */
export const account = (kind, options, subcommands = [], more = {}) => ({
  ...(kind === 'table' || kind === 'code' ? fromCode(kind, kind === 'table') : fromText(kind, kind)),
  options: options.map((each) => ({ source: kind, ...each })),
  subcommands,
  ...more,
});

/** One option for each name. */
export const each = (names, details) => names.split(' ').map((name) => option(name, details));

export const offered = ({ options }) => options.flatMap(({ names, hidden }) => (hidden ? [] : names)).join(' ');
