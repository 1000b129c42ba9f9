import type { OfferedKind } from '../../complete/argument-kind.js';
import { candidateFor } from '../../complete/complete.js';
import { isLetterOption } from '../../complete/option-table.js';
import type { Choices } from '../../complete/values.js';
import {
  banner,
  type ExportedCommand,
  type Flag,
  flatten,
  identifier,
  type LiveActions,
  liveAction,
  type Place,
  routes,
  valuedFlags,
} from '../exported-commands.js';
import { quoteForSh } from '../quote.js';
import { escapeForBash } from './quote.js';

const listing = (command: string): string => `mapfile -t candidates < <(${command})`;

const KIND_ACTIONS: Record<OfferedKind, string | undefined> = {
  file: undefined,
  none: '[[ $current == *[/~$]* ]] || compopt +o default +o bashdefault',
  directory: 'compopt +o default +o bashdefault -o dirnames',
  user: listing('compgen -u'),
  group: listing('compgen -g'),
  host: listing('compgen -A hostname'),
  pid: 'candidates=(/proc/[0-9]*); candidates=("${candidates[@]#/proc/}")',
  signal: `${listing("compgen -A signal -X 'SIGJUNK*' SIG")}; candidates=("\${candidates[@]#SIG}")`,
};

const LIVE_ACTIONS: LiveActions = {
  variables: listing('compgen -e'),
  commands: listing('compgen -c -- "$current"'),
  'network-interfaces': `candidates=(/sys/class/net/*); candidates=("\${candidates[@]##*/}")`,
};

function filesAction({ extensions }: Choices): string | undefined {
  const tests = ['-d', ...extensions.map((each) => `-f -X '!*.${each}'`)];
  const lists = tests.map((each) => `compgen ${each} -- "\${current#"$stem"}"`);
  return extensions.length > 0 ? `compopt -o filenames; ${listing(lists.join('; '))}` : undefined;
}

function offering(words: readonly string[]): string | undefined {
  return words.length > 0
    ? `candidates=(${words.map((word) => quoteForSh(escapeForBash(word))).join(' ')})`
    : undefined;
}

function valueAction(choices: Choices): string | undefined {
  const { values, kind, separator } = choices;
  const action =
    offering(values.map(({ text }) => text)) ??
    liveAction(choices, LIVE_ACTIONS) ??
    filesAction(choices) ??
    (kind && KIND_ACTIONS[kind]);
  return action && separator ? `separator=${quoteForSh(separator)}; ${action}` : action;
}

function operandAction({ subcommands, keys }: ExportedCommand, place: Place): string | undefined {
  const words = [
    ...(place.takesSubcommand ? subcommands : []).map(({ name }) => name),
    ...keys.map(({ name }) => `${name}=`),
  ];
  return words.length > 0 ? offering([...words, ...place.values.map(({ text }) => text)]) : valueAction(place);
}

function optionAction({ flags, optionsUpTo }: ExportedCommand): string | undefined {
  const action = offering(flags.map((flag) => candidateFor(flag).text));
  return action && optionsUpTo !== undefined ? `((count > ${optionsUpTo})) || ${action}` : action;
}

/** The branches for `COUNT:PATH`, where COUNT operands have been given. */
function operandBranches(command: ExportedCommand): string {
  const { path, places, rest } = command;
  const later = operandAction(command, rest);
  const first = places.map((place, count) => [`${count}:${path}`, operandAction(command, place) ?? ':'] as const);
  return branches(first) + (later ? `\n      *${quoteForSh(`:${path}`)}) ${later} ;;` : '');
}

/** The ways that the option may stand before a value: as a word of its own, and with `=`. */
function beforeValue({ name, words, attaches }: Flag): string[] {
  return [...(words.max === 0 ? [] : [name]), ...(attaches && !isLetterOption(name) ? [`${name}=`] : [])];
}

function branches(cases: readonly (readonly [subject: string, action: string | undefined])[]): string {
  return cases.flatMap(([subject, action]) => (action ? `\n      ${quoteForSh(subject)}) ${action} ;;` : [])).join('');
}

export function toBash(top: ExportedCommand): string {
  const commands = flatten(top);
  const name = `_optenum_for_${identifier(top.name)}`;
  const steps = [
    ...routes(commands).map(({ typed, path }) => [typed, `path=${quoteForSh(path)} count=0 barred=' '`] as const),
    // A `most` below zero is never counted down to it.
    ...valuedFlags(commands).map(
      ({ path, words }) => [path, `option=$word least=${words.min} most=${words.max ?? -1}`] as const,
    ),
  ];
  const barring = commands.flatMap(({ path, flags }) =>
    flags.map(
      ({ name, rivals }) => [`${path} ${name}`, rivals[0] && `barred+=${quoteForSh(`${rivals.join(' ')} `)}`] as const,
    ),
  );
  const values = commands.flatMap(({ path, flags, keys }) => [
    ...flags.flatMap((flag) => beforeValue(flag).map((text) => [`${path} ${text}`, valueAction(flag)] as const)),
    ...keys.map((key) => [`${path} ${key.name}=`, valueAction(key)] as const),
  ]);
  const options = commands.map((command) => [command.path, optionAction(command)] as const);
  const isNumber = commands.some(({ negativeOperands }) => negativeOperands) ? '$word == -[0-9]* || ' : '';
  return `${banner(top)}
# shellcheck shell=bash disable=SC2016,SC1003
${name}() {
  local IFS=$' \\t\\n' line=\${COMP_LINE:0:COMP_POINT} path='' option='' least=0 most=0 stem=''
  local word words=() candidates=() count=0 barred=' ' separator='' members=''
  read -ra words <<<"\${line//$'\\n'/ }"
  [[ $line != *[[:space:]] ]] || words+=('')
  for word in "\${words[@]:1:\${#words[@]}-2}"; do
    ((least > 0)) || [[ $word != -* ]] || option=''
    if [[ -n $option ]]; then
      least=$((least - 1)) most=$((most - 1))
      ((most)) || option=''
      continue
    fi
    [[ $word != -- ]] || return 0
    case "$path \${word%%=*}" in${branches(barring)}
    esac
    case "$path $word" in${branches(steps)}
      *) if [[ ${isNumber}$word != -?* && $word != *=* ]]; then count=$((count + 1)); fi ;;
    esac
  done

  local current=\${words[-1]}
  ((least > 0)) || [[ $current != -* ]] || option=''
  [[ -n $option || $current != ?*=* ]] || option=\${current%%=*}= stem=\${current%%=*}=
  if [[ -n $option ]]; then
    case "$path $option" in${branches(values)}
    esac
  elif [[ $current == -* ]]; then
    case $path in${branches(options)}
    esac
  else
    case "$count:$path" in${commands.map(operandBranches).join('')}
    esac
  fi
  if [[ -n $separator ]]; then
    members=\${current#"$stem"}
    members=\${members%"\${members##*"$separator"}"}
    stem+=$members barred=" \${members//"$separator"/ }"
  fi

  # Readline replaces only what follows the last character that it breaks words at.
  local breaks=\${COMP_WORDBREAKS//[!=:]/}
  local kept=\${current%"\${current##*[" $breaks"]}"}
  COMPREPLY=()
  for word in "\${candidates[@]}"; do
    [[ $barred != *" \${word%=} "* ]] || continue
    word=$stem$word
    [[ $word != "$current"* ]] || COMPREPLY+=("\${word#"$kept"}")
  done
  [[ \${COMPREPLY[*]-} != *[=:] && -z $separator ]] || compopt -o nospace
}
complete -o bashdefault -o default -F ${name} -- ${quoteForSh(top.name)}
`;
}
