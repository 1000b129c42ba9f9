export { type Analysis, type AnalyzeOptions, analyze } from './analyze.js';
export type { Gap, GapCause } from './gaps/gap.js';
export { areCurrent, type Input } from './host/inputs.js';
export type { Environment } from './host/lookups.js';
export type { Finding, Rank } from './spec/finding.js';
export type { Interest } from './spec/focus.js';
export type {
  ArgumentKind,
  CommandSpec,
  Coverage,
  OperandSpec,
  OptionSpec,
  ParserTraits,
  SubcommandSpec,
  ValueCount,
  ValueKind,
  ValueSpec,
} from './spec/model.js';
export { VERSION } from './version.js';
