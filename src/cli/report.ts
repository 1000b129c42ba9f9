import { basename } from 'node:path';
import { type Analysis, analyze } from '../analyze.js';
import { describeError } from '../host/errors.js';
import { Host } from '../host/host.js';
import type { CommandSpec } from '../spec/model.js';
import { escapeUnprintable } from '../spec/text.js';
import { explain } from './explain.js';
import type { Flags } from './program.js';

/** What to print for one operand. */
export interface Report {
  output: string;
  complaint: string;
  status: 'found' | 'none' | 'failed';
}

export async function report(operand: string, flags: Flags): Promise<Report> {
  const analysis = await analyzeOperand(operand, flags);
  const spec = withWantedDashes(analysis.spec, flags);
  const { error, warning } = analysis;
  const isEmpty = !spec.options.some(({ hidden }) => !hidden) && (spec.subcommands.length === 0 || isPlainList(flags));
  const problem = error ?? warning ?? (isEmpty && !flags.json && !flags.explain ? 'no options found' : undefined);
  return {
    output: await format(operand, { ...analysis, spec }, flags),
    complaint: problem === undefined ? '' : `optenum: ${escapeUnprintable(`${operand}: ${problem}`)}\n`,
    status: error !== undefined ? 'failed' : isEmpty ? 'none' : 'found',
  };
}

function isPlainList({ json, explain, format }: Flags): boolean {
  return !json && !explain && !format;
}

/** A word with no slash is a command on the PATH, as in a shell, and failing that a file here. */
async function analyzeOperand(operand: string, { root, man, b }: Flags): Promise<Analysis> {
  const host = new Host({ cwd: process.cwd(), variables: process.env }, root);
  const path = operand.includes('/')
    ? operand
    : (host.findCommand(operand) ?? (operand && host.kind(operand) ? operand : undefined));
  const failure = (error: string): Analysis => ({
    spec: { options: [], subcommands: [] },
    findings: [],
    notes: [],
    inputs: [],
    error,
  });
  if (path === undefined) return failure('no such command or file');
  // A fault of ours with one file must not cost the answers for the others.
  return analyze(path, { root, man, firstTableOnly: b, thorough: true }).catch((error) =>
    failure(`internal error: ${describeError(error)}`),
  );
}

function withWantedDashes<Spec extends CommandSpec>(spec: Spec, flags: Flags): Spec {
  if (!flags[1] && !flags[2]) return spec;
  const options = spec.options
    .map((option) => ({ ...option, names: option.names.filter((name) => name.startsWith('--') === Boolean(flags[2])) }))
    .filter(({ names }) => names.length > 0);
  return { ...spec, options, subcommands: spec.subcommands.map((each) => withWantedDashes(each, flags)) };
}

async function format(operand: string, analysis: Analysis, flags: Flags): Promise<string> {
  const { spec, error, warning } = analysis;
  if (flags.json) return `${toJson({ path: operand, ...spec, error, warning })}\n`;
  if (error !== undefined) return '';
  if (flags.explain) return explain(operand, analysis);
  if (flags.format) {
    const { exportCompletion } = await import('../dialects/formats.js');
    const { overlaid } = await import('../overlay/overlay.js');
    const name = basename(operand);
    const whole = withWantedDashes(overlaid(spec, name, { cwd: process.cwd(), variables: process.env }), flags);
    const isOffered = ({ hidden }: { hidden?: boolean }): boolean => !hidden;
    return [...whole.options, ...whole.subcommands].some(isOffered) ? exportCompletion(flags.format, name, whole) : '';
  }
  return spec.options.flatMap(({ names, hidden }) => (hidden ? [] : names.map((name) => `${name}\n`))).join('');
}

/** JSON leaves DEL and the C1 controls as they are, and a terminal can act on those. */
function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\x9f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}
