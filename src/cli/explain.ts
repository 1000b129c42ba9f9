import type { Analysis } from '../analyze.js';
import type { Finding } from '../spec/finding.js';
import type { CommandSpec, OperandSpec, OptionSpec, SubcommandSpec, ValueSpec } from '../spec/model.js';
import { escapeUnprintable } from '../spec/text.js';
import { describeGap, gapsIn } from '../spec/warning.js';

const MAX_HEADING_COLUMNS = 36;

export function explain(operand: string, { spec, findings, notes }: Analysis): string {
  const sources = findings.filter(({ options, subcommands }) => options.length + subcommands.length > 0);
  const found = describeCommand(spec, '  ');
  const gaps = gapsIn(spec).map((gap) => `    ${describeGap(gap)} [${gap.cause}]`);
  const lines = [
    `${operand}:`,
    ...(found.length > 0 ? found : ['  no options found']),
    ...(gaps.length > 0 ? ['', '  Not seen:', ...gaps] : []),
    ...(sources.length > 0 ? ['', '  Read from:', ...sources.map(describeFinding)] : []),
    ...(notes.length > 0 ? ['', '  Notes:', ...[...new Set(notes)].map((note) => `    ${note}`)] : []),
  ];
  return lines.map((line) => `${escapeUnprintable(line)}\n`).join('');
}

function describeFinding({ origin, rank, options, subcommands }: Finding): string {
  const counts = [count(options.length, 'option'), count(subcommands.length, 'subcommand')].filter(Boolean);
  return `    ${origin} (${rank}: ${counts.join(', ')})`;
}

function count(number: number, noun: string): string {
  return number === 0 ? '' : `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function describeCommand(
  { options, operands = [], assignments = [], subcommands }: CommandSpec,
  indent: string,
): string[] {
  const rows = [
    ...options.map((option) => ({ heading: heading(option), details: details(option), spec: option })),
    ...assignments.map((each) => ({
      heading: `${each.names.join(', ')}=${each.argumentName ?? 'ARG'}`,
      details: details(each),
      spec: each,
    })),
    ...operands.map((each) => ({ heading: operandHeading(each), details: operandDetails(each), spec: each })),
  ];
  const width = Math.min(
    MAX_HEADING_COLUMNS,
    rows.reduce((most, row) => Math.max(most, row.heading.length), 0),
  );
  return [
    ...rows.flatMap((row) => [
      `${indent}${row.heading.padEnd(width)}  ${row.details}`,
      ...Object.entries(row.spec.valueDescriptions ?? {}).map(
        ([value, text]) => `${indent}${' '.repeat(width)}    ${value}: ${text}`,
      ),
    ]),
    ...subcommands.flatMap((each) => [indent + subcommandHeading(each), ...describeCommand(each, `${indent}  `)]),
  ];
}

function subcommandHeading({ name, aliases = [], hidden, description }: SubcommandSpec): string {
  return `${[name, ...aliases].join(', ')}${description ? `: ${description}` : ''}${hidden ? ' [hidden]' : ''}`;
}

function heading({ names, argument, argumentName = 'ARG', separate, joiner: own }: OptionSpec): string {
  const joiner = own ?? (names.at(-1)?.startsWith('--') && !separate ? '=' : ' ');
  if (argument === 'required') return `${names.join(', ')}${joiner}${argumentName}`;
  return names.join(', ') + (argument === 'optional' ? `[${joiner.trim()}${argumentName}]` : '');
}

function operandHeading({ name, valueKind, valueCount = { min: 1, max: 1 } }: OperandSpec): string {
  const word = `<${name ?? valueKind ?? 'operand'}>${valueCount.max === 1 ? '' : '...'}`;
  return valueCount.min === 0 ? `[${word}]` : word;
}

function details(option: OptionSpec): string {
  const { description, repeats, excludes, hidden, source } = option;
  const facts = [
    repeats !== undefined && (repeats ? 'repeats' : 'once'),
    excludes?.[0] && `not with ${excludes.join(' ')}`,
  ];
  return [description, valueDetails(option, facts), `[${source}${hidden ? ', hidden' : ''}]`].filter(Boolean).join(' ');
}

function operandDetails(operand: OperandSpec): string {
  return [operand.description, valueDetails(operand, []), '[operand]'].filter(Boolean).join(' ');
}

function valueDetails(value: ValueSpec, more: (string | false | undefined)[]): string {
  const { values, valueKind, separator, live = [], extensions = [] } = value;
  const patterns = extensions.map((each) => `*.${each}`).join(' ');
  const facts = [valueKind, patterns, live.join(', '), separator && `list with '${separator}'`, ...more].filter(
    Boolean,
  );
  return [values?.length && `{${values.join(', ')}}`, facts.length && `(${facts.join('; ')})`]
    .filter(Boolean)
    .join(' ');
}
