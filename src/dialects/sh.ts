// What bash and zsh write alike.
import type { Startup } from './dialect.js';
import { quoteForSh } from './quote.js';
import { type SharedRules, socketDirectoryIn } from './shared-rules.js';

export const SH_STARTUP: Pick<Startup, 'pin' | 'source'> = {
  pin: (name, value) => `_optenum_${name}=${quoteForSh(value)}`,
  source: (word) => `if [ -r ${word} ]; then . ${word}; fi`,
};

/** `isPlainPath` is the shell's test, for use in `[[ ]]`, that `$1` is an absolute path in printable ASCII. */
export function sharedForSh({ variables, socket, settings, commands }: SharedRules, isPlainPath: string): string {
  const places = socket.places.map(
    ({ variable, owned }) =>
      `if _optenum_is_usable "\${${variable}-}"${owned ? ` && [[ -O $${variable} ]]` : ''}; then
    directory=${socketDirectoryIn(`$${variable}`, owned, '$EUID')}`,
  );
  const lists = Object.entries(commands).map(([name, list]) => [name, ` ${list.join(' ')} `] as const);
  const values = [...Object.entries(settings), ...lists];
  return `${values.map(([name, value]) => `typeset -g ${SH_STARTUP.pin(name, String(value))}`).join('\n')}

if [[ \${OPTENUM_PLATFORM-} == darwin || $OSTYPE == darwin* ]]; then
  typeset -g _optenum_darwin=1 _optenum_longest_parent=${socket.maxLength.darwin}
else
  typeset -g _optenum_darwin= _optenum_longest_parent=${socket.maxLength.linux}
fi

_optenum_is_usable() {
  [[ ${isPlainPath} && \${#1} -le $_optenum_longest_parent && -d $1 && -w $1 ]]
}

_optenum_find_socket() {
  ${places.join('\n  el')}
  else
    directory=${socketDirectoryIn(socket.fallback, false, '$EUID')}
  fi
}

# A daemon that was killed leaves its socket behind.
_optenum_seems_running() {
  local directory pid rest
  _optenum_find_socket
  [[ -S $directory/socket ]] && { ! IFS=' ' read -r pid rest <"$directory/pid" || builtin kill -0 "$pid"; }
} 2>/dev/null

# LENGTH. Sets \`sign\` to a relay's arguments for it. It first makes room below the LENGTH characters that follow the
# cursor, so that no row of them is pushed off the screen.
_optenum_choose_sign() {
  local rows=$(($1 ? 2 + $1 / (COLUMNS + 1) : 1)) down= up=
  sign=()
  [[ $- == *i* && \${TERM:-dumb} != dumb ]] || return 0
  for (( ; rows > 0; rows--)); do down+=$'\\eD' up+=$'\\eM'; done
  sign=("$_optenum_sign_ms" "$down$up$_optenum_show_sign" "$_optenum_hide_sign")
}

_optenum_add_variables() {
  fields+=(${variables.map((name) => `"${name}=\${${name}-}"`).join(' ')})
}
`;
}
