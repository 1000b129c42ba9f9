import type { ShellKind } from '../../complete/argument-kind.js';
import { isLetterOption } from '../../complete/option-table.js';
import { banner, type ExportedCommand, type Flag } from '../exported-commands.js';

const KIND_MACROS: Record<ShellKind, string> = {
  file: '$files',
  directory: '$directories',
  user: '$carapace.os.Users',
  group: '$carapace.os.Groups',
  host: '$carapace.net.Hosts',
  pid: '$carapace.ps.ProcessIds',
  signal: '$carapace.ps.KillSignals',
};

const MODIFIERS = { none: '', required: '=', optional: '?' };
/** Carapace has no escapes: in a name these are modifiers, and in a value they start a macro, which can run a command. */
const SPECIAL_IN_NAMES = /[=?*&!,]/;
const SPECIAL_IN_VALUES = /\$|\|\|\|/;

/** JSON is YAML. */
const scalar = JSON.stringify;

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`${title}:`, ...lines.map((line) => `  ${line}`)] : [];
}

/** A flag has at most one short and one long name. Each entry ends with the one that carapace knows it by. */
function pairUp(flags: readonly Flag[]): Flag[][] {
  const entries: Flag[][] = [];
  for (const flag of flags.toSorted((a, b) => Number(isLetterOption(b.name)) - Number(isLetterOption(a.name)))) {
    const short = entries.find(([first, long]) => !long && first?.option === flag.option && isLetterOption(first.name));
    if (short && flag.name.startsWith('--')) short.push(flag);
    else entries.push([flag]);
  }
  return entries;
}

function commandLines({ name, description, flags, subcommands }: ExportedCommand): string[] {
  const declared: string[] = [];
  const completed: string[] = [];
  for (const entry of pairUp(flags.filter((flag) => !SPECIAL_IN_NAMES.test(flag.name)))) {
    const flag = entry.at(-1) as Flag;
    const modifier = MODIFIERS[flag.option.argument ?? 'none'];
    // For carapace, -1 is any number.
    const nargs = flag.words.max ?? -1;
    const details = nargs === 0 || nargs === 1 ? flag.description : { description: flag.description, nargs };
    declared.push(`${scalar(entry.map((each) => each.name).join(', ') + modifier)}: ${scalar(details)}`);
    const values = flag.values.filter((value) => !SPECIAL_IN_VALUES.test(value));
    if (values.length === 0 && flag.kind) values.push(KIND_MACROS[flag.kind]);
    if (modifier && values.length > 0) completed.push(`${scalar(flag.name.replace(/^--?/, ''))}: ${scalar(values)}`);
  }
  const operands = subcommands.length > 0 ? [] : [`positionalany: ${scalar([KIND_MACROS.file])}`];
  const nested = subcommands.flatMap((each) => commandLines(each).map((line, index) => (index ? '  ' : '- ') + line));
  return [
    `name: ${scalar(name)}`,
    ...(description ? [`description: ${scalar(description)}`] : []),
    ...section('flags', declared),
    ...section('completion', [...section('flag', completed), ...operands]),
    ...section('commands', nested),
  ];
}

export function toCarapace(top: ExportedCommand): string {
  return `${[banner(top), ...commandLines(top)].join('\n')}\n`;
}
