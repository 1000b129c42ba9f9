// What bash and zsh write alike.
import type { Startup } from './dialect.js';
import { quoteForSh } from './quote.js';
import { type SharedRules, socketDirectoryIn } from './shared-rules.js';

export const SH_STARTUP: Pick<Startup, 'pin' | 'source'> = {
  pin: (name, value) => `_optenum_${name}=${quoteForSh(value)}`,
  source: (word) => `if [ -r ${word} ]; then . ${word}; fi`,
};

/** `isShortPath` is the shell's test, for use in `[[ ]]`, that `$1` is an absolute path that the socket rule allows. */
export function sharedForSh({ variables, socket, settings, commands }: SharedRules, isShortPath: string): string {
  const places = socket.places.map(
    ({ variable, owned }) =>
      `if _optenum_is_usable "\${${variable}-}"${owned ? ` && [[ -O $${variable} ]]` : ''}; then
    directory=${socketDirectoryIn(`$${variable}`, owned, '$EUID')}`,
  );
  const lists = Object.entries(commands).map(([name, list]) => [name, ` ${list.join(' ')} `] as const);
  const values = [...Object.entries(settings), ...lists];
  return `${values.map(([name, value]) => `typeset -g ${SH_STARTUP.pin(name, String(value))}`).join('\n')}

_optenum_is_usable() {
  [[ ${isShortPath} && -d $1 && -w $1 ]]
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
  [[ -S $directory/socket ]] && { ! IFS=' ' read -r pid rest <"$directory/pid" || [[ -e /proc/$pid ]]; }
} 2>/dev/null

_optenum_add_variables() {
  fields+=(${variables.map((name) => `"${name}=\${${name}-}"`).join(' ')})
}
`;
}
