export { type Analysis, type AnalyzeOptions, analyze } from './analyze.js';
export { areCurrent, type Input } from './host/inputs.js';
export type { Environment } from './host/lookups.js';
export type { ArgumentKind, CommandSpec, Finding, OptionSpec, Rank, SubcommandSpec } from './spec/model.js';
export { VERSION } from './version.js';
