import type { Analysis } from '../analyze.js';
import type { Finding } from '../spec/finding.js';
import type { CommandSpec, OptionSpec } from '../spec/model.js';
import { escapeUnprintable } from '../spec/text.js';

const MAX_HEADING_COLUMNS = 36;

export function explain(operand: string, { spec, findings, notes }: Analysis): string {
  const sources = findings.filter(({ options, subcommands }) => options.length + subcommands.length > 0);
  const lines = [
    `${operand}:`,
    ...(spec.options.length + spec.subcommands.length > 0 ? describeCommand(spec, '  ') : ['  no options found']),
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

function describeCommand({ options, subcommands }: CommandSpec, indent: string): string[] {
  const width = Math.min(
    MAX_HEADING_COLUMNS,
    options.reduce((most, option) => Math.max(most, heading(option).length), 0),
  );
  return [
    ...options.map((option) => `${indent}${heading(option).padEnd(width)}  ${details(option)}`),
    ...subcommands.flatMap((each) => [
      `${indent}${each.name}${each.description ? `: ${each.description}` : ''}`,
      ...describeCommand(each, `${indent}  `),
    ]),
  ];
}

function heading({ names, argument, argumentName = 'ARG', separate }: OptionSpec): string {
  const joiner = names.at(-1)?.startsWith('--') && !separate ? '=' : ' ';
  if (argument === 'required') return `${names.join(', ')}${joiner}${argumentName}`;
  return names.join(', ') + (argument === 'optional' ? `[${joiner.trim()}${argumentName}]` : '');
}

function details({ description, values, hidden, source }: OptionSpec): string {
  const choices = values?.length ? `{${values.join(', ')}}` : undefined;
  return [description, choices, `[${source}${hidden ? ', hidden' : ''}]`].filter(Boolean).join(' ');
}
