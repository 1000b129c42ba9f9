import { type SharedRules, socketDirectoryIn } from '../shared-rules.js';

/** A script for sh that prints the socket's directory. nushell can tell neither the user's ID nor what is writable. */
function findSocket({ places, fallback, maxLength }: SharedRules['socket']): string {
  const userId = '$(command -p id -u)';
  const tests = places.map(
    ({ variable, owned }) =>
      `if usable "$${variable}"${owned ? ` && [ -O "$${variable}" ]` : ''}; then
  printf %s "${socketDirectoryIn(`$${variable}`, owned, userId)}"`,
  );
  return `LC_ALL=C longest=${maxLength.linux}
if [ "$OPTENUM_PLATFORM" = darwin ] || [ -d /System/Library/CoreServices ]; then longest=${maxLength.darwin}; fi
usable() {
  case $1 in [!/]* | *[!\\ -~]*) return 1 ;; esac
  [ \${#1} -le $longest ] && [ -d "$1" ] && [ -w "$1" ]
}
${tests.join('\nel')}
else
  printf %s "${socketDirectoryIn(fallback, false, userId)}"
fi`;
}

/** Data and no code, since nushell sources a file only while it parses the shim, and the package may be gone by then. */
export function sharedForNu({ variables, socket, settings }: SharedRules): string {
  return `${JSON.stringify({ ...settings, variables, find_socket: findSocket(socket) })}\n`;
}
