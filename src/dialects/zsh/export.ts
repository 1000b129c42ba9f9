import type { ShellKind } from '../../complete/argument-kind.js';
import { joinsWithEquals } from '../../complete/option-forms.js';
import { isLetterOption } from '../../complete/option-table.js';
import { banner, type ExportedCommand, type Flag, flatten, identifier } from '../exported-commands.js';
import { quoteForSh } from '../quote.js';

const KIND_ACTIONS: Record<ShellKind, string> = {
  file: '_files',
  directory: '_files -/',
  user: '_users',
  group: '_groups',
  host: '_hosts',
  pid: '_pids',
  signal: '_signals',
};

/** _arguments has no way to say "up to the next option", so a list without a limit is completed this far. */
const LISTED_VALUES = 8;

function valueAction({ values, kind }: Flag): string {
  if (values.length === 0) return kind ? KIND_ACTIONS[kind] : '_default';
  // _arguments evaluates this list.
  return `(${values.map((value) => value.replace(/[^\w\u0080-\uffff]/g, '\\$&')).join(' ')})`;
}

/** How the argument is attached, in the notation of _arguments. Undefined if the option is written without one. */
function attachment(flag: Flag): string | undefined {
  const { name, words, attaches } = flag;
  if (words.max !== 0) return isLetterOption(name) ? (attaches ? '+' : '') : joinsWithEquals(flag) ? '=' : '';
  if (!attaches) return undefined;
  return isLetterOption(name) ? '-' : '=-';
}

function optionSpec(flag: Flag): string {
  const name = flag.name.replace(/[+=:[\]\\]|(?<=\w)-$/g, '\\$&');
  const description = flag.description && `[${flag.description.replace(/[[\]\\]/g, '\\$&')}]`;
  const attached = attachment(flag);
  if (attached === undefined) return `*${name}${description}`;
  const label = flag.option.argumentName?.replace(/[^\w-]+/g, ' ').trim() || 'argument';
  const { min, max = Math.max(min, LISTED_VALUES) } = flag.words;
  const required = flag.option.argument === 'required' ? Math.max(min, 1) : 0;
  const values = Array.from(
    { length: max || 1 },
    (_, at) => `${at < required ? ':' : '::'}${label}:${valueAction(flag)}`,
  );
  return `*${name}${attached}${description}${values.join('')}`;
}

function functionName(top: ExportedCommand, { path }: ExportedCommand): string {
  return `_optenum_for_${identifier(top.name + path)}`;
}

function commandFunction(top: ExportedCommand, command: ExportedCommand): string {
  const { flags, clusters, subcommands } = command;
  const operands = subcommands.length > 0 ? ['1: :->command', '*:: :->arguments'] : ['*: :_default'];
  const specs = [...flags.map(optionSpec), ...operands].map((spec) => ` \\\n    ${quoteForSh(spec)}`).join('');
  const call = `_arguments${clusters ? ' -s' : ''} -S :${specs}`;
  if (subcommands.length === 0) return `${functionName(top, command)}() {\n  ${call}\n}\n`;
  const described = subcommands.map(({ name, description }) =>
    quoteForSh([name, ...(description ? [description] : [])].map((text) => text.replace(/[:\\]/g, '\\$&')).join(':')),
  );
  const branches = subcommands.map((each) => `(${quoteForSh(`arguments ${each.name}`)}) ${functionName(top, each)} ;;`);
  return `${functionName(top, command)}() {
  local context state state_descr line
  local -A opt_args
  local -a subcommands=(
    ${described.join('\n    ')}
  )
  ${call} && return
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
