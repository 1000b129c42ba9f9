import type { ShellKind } from '../../complete/argument-kind.js';
import { candidateFor } from '../../complete/complete.js';
import { banner, type Flag, flatten, identifier, type Outline, pathsOfValuedFlags } from '../exported-commands.js';
import { escapeForBash, quoteForSh } from '../quote.js';

const listing = (command: string): string => `mapfile -t candidates < <(${command})`;

const KIND_ACTIONS: Record<ShellKind, string> = {
  file: ':',
  directory: 'compopt +o default +o bashdefault -o dirnames',
  user: listing('compgen -u'),
  group: listing('compgen -g'),
  host: listing('compgen -A hostname'),
  pid: 'candidates=(/proc/[0-9]*); candidates=("${candidates[@]#/proc/}")',
  signal: `${listing("compgen -A signal -X 'SIGJUNK*' SIG")}; candidates=("\${candidates[@]#SIG}")`,
};

function offering(words: readonly string[]): string | undefined {
  return words.length > 0
    ? `candidates=(${words.map((word) => quoteForSh(escapeForBash(word))).join(' ')})`
    : undefined;
}

function valueAction({ values, kind }: Flag): string | undefined {
  return offering(values) ?? (kind && KIND_ACTIONS[kind]);
}

function branches(cases: readonly (readonly [subject: string, action: string | undefined])[]): string {
  return cases.flatMap(([subject, action]) => (action ? `\n      ${quoteForSh(subject)}) ${action} ;;` : [])).join('');
}

export function toBash(top: Outline): string {
  const commands = flatten(top);
  const name = `_optenum_for_${identifier(top.name)}`;
  const steps = [
    ...commands.slice(1).map(({ path }) => [path, 'path="$path $word"'] as const),
    ...pathsOfValuedFlags(commands).map((path) => [path, 'option=$word'] as const),
  ];
  const values = commands.flatMap(({ path, flags }) =>
    flags.map((flag) => [`${path} ${flag.name}`, valueAction(flag)] as const),
  );
  const options = commands.map(({ path, flags }) => [path, offering(flags.map((f) => candidateFor(f).text))] as const);
  const subcommands = commands.map((each) => [each.path, offering(each.subcommands.map((s) => s.name))] as const);
  return `${banner(top)}
# shellcheck shell=bash disable=SC2016,SC1003
${name}() {
  local IFS=$' \\t\\n' line=\${COMP_LINE:0:COMP_POINT} path='' option='' stem='' word words=() candidates=()
  read -ra words <<<"\${line//$'\\n'/ }"
  [[ $line != *[[:space:]] ]] || words+=('')
  for word in "\${words[@]:1:\${#words[@]}-2}"; do
    [[ -z $option ]] || { option=''; continue; }
    [[ $word != -- ]] || return 0
    case "$path $word" in${branches(steps)}
    esac
  done

  local current=\${words[-1]}
  [[ -n $option || $current != -*=* ]] || option=\${current%%=*} stem=\${current%%=*}=
  if [[ -n $option ]]; then
    case "$path $option" in${branches(values)}
    esac
  elif [[ $current == -* ]]; then
    case $path in${branches(options)}
    esac
  else
    case $path in${branches(subcommands)}
    esac
  fi

  # Readline replaces only what follows the last character that it breaks words at.
  local breaks=\${COMP_WORDBREAKS//[!=:]/}
  local kept=\${current%"\${current##*[" $breaks"]}"}
  COMPREPLY=()
  for word in "\${candidates[@]/#/"$stem"}"; do
    [[ $word != "$current"* ]] || COMPREPLY+=("\${word#"$kept"}")
  done
  [[ \${COMPREPLY[*]-} != *= ]] || compopt -o nospace
}
complete -o bashdefault -o default -F ${name} -- ${quoteForSh(top.name)}
`;
}
