import type { OfferedKind } from '../../complete/argument-kind.js';
import { joinsWithEquals } from '../../complete/option-forms.js';
import { isLetterOption } from '../../complete/option-table.js';
import type { Choices } from '../../complete/values.js';
import {
  banner,
  type ExportedCommand,
  type Flag,
  flatten,
  identifier,
  type Key,
  type LiveActions,
  liveAction,
  PLAIN_WORD,
} from '../exported-commands.js';
import { quoteForSh } from '../quote.js';

const KIND_ACTIONS: Record<OfferedKind, string> = {
  none: ' ',
  file: '_files',
  directory: '_files -/',
  user: '_users',
  group: '_groups',
  host: '_hosts',
  pid: '_pids',
  signal: '_signals',
};

const LIVE_ACTIONS: LiveActions = {
  variables: '_parameters -g "*export*"',
  commands: '_command_names -e',
  'network-interfaces': '_net_interfaces',
};

/** _arguments has no way to say "up to the next option", so a list without a limit is completed this far. */
const LISTED_VALUES = 8;

/** _arguments evaluates the words of an action. */
function actionWords(words: readonly string[]): string {
  return words.map((word) => word.replace(/[^\w\u0080-\uffff]/g, '\\$&')).join(' ');
}

function bracketed(description: string): string {
  return description && `[${description.replace(/[[\]\\]/g, '\\$&')}]`;
}

/** An item for _describe. */
function described(name: string, description: string): string {
  return [name, ...(description ? [description] : [])].map((text) => text.replace(/[:\\]/g, '\\$&')).join(':');
}

function labelOf({ label }: Choices): string {
  return label.replace(/[^\w-]+/g, ' ').trim() || 'argument';
}

function valueAction(choices: Choices): string {
  const { values, kind, separator, extensions } = choices;
  if (values.length === 0 && extensions.length > 0) return `_files -g "*.(${extensions.join('|')})(-.)"`;
  if (values.length === 0) return liveAction(choices, LIVE_ACTIONS) ?? (kind ? KIND_ACTIONS[kind] : '_default');
  if (separator && values.every(({ text }) => PLAIN_WORD.test(text))) {
    const members = values.map(({ text, description }) => text + bracketed(description));
    return ` _values ${actionWords(['-s', separator, 'member', ...members])}`;
  }
  if (!values.some(({ description }) => description)) return `(${actionWords(values.map(({ text }) => text))})`;
  return `((${actionWords(values.map(({ text, description }) => described(text, description)))}))`;
}

function keysAction(keys: readonly Key[]): string {
  const specs = keys.map((key) => `${key.name}${bracketed(key.description)}:${labelOf(key)}:${valueAction(key)}`);
  return ` _values ${actionWords(['-w', 'operand', ...specs])}`;
}

/** How the argument is attached, in the notation of _arguments. Undefined if the option is written without one. */
function attachment(flag: Flag): string | undefined {
  const { name, option, words, attaches } = flag;
  if (option.joiner) return '-';
  if (words.max !== 0) return isLetterOption(name) ? (attaches ? '+' : '') : joinsWithEquals(flag) ? '=' : '';
  if (!attaches) return undefined;
  return isLetterOption(name) ? '-' : '=-';
}

function optionSpec(flag: Flag): string {
  const rivals = flag.rivals.filter((rival) => rival !== flag.name && /^[\w-]+$/.test(rival));
  const start = (rivals.length > 0 ? `(${rivals.join(' ')})` : '') + (flag.option.repeats === false ? '' : '*');
  const name = start + flag.name.replace(/[+=:[\]\\]|(?<=\w)-$/g, '\\$&');
  const description = bracketed(flag.description);
  const attached = attachment(flag);
  if (attached === undefined) return name + description;
  const label = labelOf(flag);
  const { min, max = Math.max(min, LISTED_VALUES) } = flag.words;
  const required = flag.option.argument === 'required' ? Math.max(min, 1) : 0;
  const values = Array.from(
    { length: max || 1 },
    (_, at) => `${at < required ? ':' : '::'}${label}:${valueAction(flag)}`,
  );
  return `${name}${attached}${description}${values.join('')}`;
}

function functionName(top: ExportedCommand, { path }: ExportedCommand): string {
  return `_optenum_for_${identifier(top.name + path)}`;
}

/** Those before the subcommand, or all if there is none. */
function operandSpecs({ places, rest, keys, optionsUpTo = -1 }: ExportedCommand, subcommandAt: number): string[] {
  if (subcommandAt < 0 && keys.length > 0) return [`*: :${keysAction(keys)}`];
  const spec = (place: Choices): string => `:${labelOf(place)}:${valueAction(place)}`;
  // `(-)` rules out all options after that operand.
  const numbered = (at: number): string => `${at === optionsUpTo ? '(-)' : ''}${at + 1}`;
  const length = subcommandAt < 0 ? Math.max(places.length, optionsUpTo + 1) : subcommandAt;
  return [
    ...Array.from({ length }, (_, at) => numbered(at) + spec(places[at] ?? rest)),
    ...(subcommandAt < 0 ? [`*${spec(rest)}`] : [`${numbered(subcommandAt)}: :->command`, '*:: :->arguments']),
  ];
}

function commandFunction(top: ExportedCommand, command: ExportedCommand): string {
  const { flags, clusters, subcommands, places, rest } = command;
  const subcommandAt = [...places, rest].findIndex(({ takesSubcommand }) => takesSubcommand);
  const specs = [...flags.map(optionSpec), ...operandSpecs(command, subcommandAt)];
  const call = `_arguments${clusters ? ' -s' : ''} -S :${specs.map((spec) => ` \\\n    ${quoteForSh(spec)}`).join('')}`;
  if (subcommandAt < 0) return `${functionName(top, command)}() {\n  ${call}\n}\n`;
  const items = subcommands.map(({ name, description }) => quoteForSh(described(name, description)));
  const branches = subcommands.map((each) => {
    const patterns = [each.name, ...each.aliases].map((name) => quoteForSh(`arguments ${name}`));
    return `(${patterns.join('|')}) ${functionName(top, each)} ;;`;
  });
  const skip = subcommandAt > 0 ? `\n  [[ $state != arguments ]] || compset -n ${subcommandAt + 1}` : '';
  return `${functionName(top, command)}() {
  local context state state_descr line
  local -A opt_args
  local -a subcommands=(
    ${items.join('\n    ')}
  )
  ${call} && return${skip}
  case "$state \${(Q)words[1]}" in
    (command\\ *) _describe -t commands command subcommands || _default ;;
    ${branches.join('\n    ')}
    (arguments\\ *) _default ;;
    (*) return 1 ;;
  esac
}
`;
}

export function toZsh(top: ExportedCommand): string {
  const entry = functionName(top, top);
  return `#compdef ${top.name}
${banner(top)}

${flatten(top)
  .map((command) => commandFunction(top, command))
  .join('\n')}
# Found on fpath, this file is run by the first TAB. It can be sourced as well.
compdef ${entry} ${quoteForSh(top.name)}
if (( \${+compstate} )); then
  ${entry} "$@"
fi
`;
}
