import type { ShellKind } from '../../complete/argument-kind.js';
import { isLetterOption } from '../../complete/option-table.js';
import type { Choices } from '../../complete/values.js';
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

function actionOf({ values, kind, separator, extensions }: Choices): string[] {
  const action = values
    .filter(({ text }) => !SPECIAL_IN_VALUES.test(text))
    .map(({ text, description }) =>
      description && !SPECIAL_IN_VALUES.test(description) ? `${text}\t${description}` : text,
    );
  if (action.length === 0 && extensions.length > 0) action.push(`$files([.${extensions.join(', .')}])`);
  if (action.length === 0 && kind && kind !== 'none') action.push(KIND_MACROS[kind]);
  return action.length > 0 && separator ? [...action, `$uniquelist(${separator})`] : action;
}

function keyOf(flag: Flag): string {
  return flag.name.replace(/^--?/, '');
}

/** carapace takes a subcommand only as the first operand, and then has no others. */
function operandLines({ places, rest, keys, subcommands }: ExportedCommand): string[] {
  if (subcommands.length > 0) return [];
  const keyed = keys.flatMap(({ name, values }) =>
    values.length > 0 ? values.map(({ text }) => `${name}=${text}`) : `${name}=`,
  );
  const action = (place: Choices): string => {
    const own = [...keyed.filter((text) => !SPECIAL_IN_VALUES.test(text)), ...actionOf(place)];
    if (keyed.length > 0) own.push('$nospace(=)');
    return scalar(own.length > 0 || place.kind === 'none' ? own : [KIND_MACROS.file]);
  };
  return [
    ...section(
      'positional',
      places.map((place) => `- ${action(place)}`),
    ),
    `positionalany: ${action(rest)}`,
  ];
}

function commandLines(command: ExportedCommand): string[] {
  const { name, aliases, description, flags, subcommands, optionsUpTo } = command;
  const entries = pairUp(flags.filter((flag) => !SPECIAL_IN_NAMES.test(flag.name) && !flag.option.joiner));
  const known = entries.map((entry) => entry.at(-1) as Flag);
  const declared: string[] = [];
  const completed: string[] = [];
  const exclusive: string[] = [];
  for (const [at, flag] of known.entries()) {
    const modifier = MODIFIERS[flag.option.argument ?? 'none'];
    // For carapace, -1 is any number.
    const nargs = flag.words.max ?? -1;
    const details = nargs === 0 || nargs === 1 ? flag.description : { description: flag.description, nargs };
    const names = (entries[at] as Flag[]).map((each) => each.name).join(', ');
    declared.push(`${scalar(names + modifier + (flag.option.repeats ? '*' : ''))}: ${scalar(details)}`);
    const action = actionOf(flag);
    if (modifier && action.length > 0) completed.push(`${scalar(keyOf(flag))}: ${scalar(action)}`);
    const rivals = known.slice(at + 1).filter((other) => flag.rivals.includes(other.name));
    exclusive.push(...rivals.map((rival) => `- ${scalar([keyOf(flag), keyOf(rival)])}`));
  }
  const nested = subcommands.flatMap((each) => commandLines(each).map((line, index) => (index ? '  ' : '- ') + line));
  return [
    `name: ${scalar(name)}`,
    ...(aliases.length > 0 ? [`aliases: ${scalar(aliases)}`] : []),
    ...(description ? [`description: ${scalar(description)}`] : []),
    ...(optionsUpTo === 0 ? ['parsing: non-interspersed'] : []),
    ...section('flags', declared),
    ...section('exclusiveflags', exclusive),
    ...section('completion', [...section('flag', completed), ...operandLines(command)]),
    ...section('commands', nested),
  ];
}

export function toCarapace(top: ExportedCommand): string {
  return `${[banner(top), ...commandLines(top)].join('\n')}\n`;
}
