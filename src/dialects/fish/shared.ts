import { type SharedRules, socketDirectoryIn } from '../shared-rules.js';
import { quoteForFish } from './quote.js';

export function sharedForFish({ variables, socket, settings, commands }: SharedRules): string {
  const places = socket.places.map(
    ({ variable, owned }) => `if __optenum_is_usable $${variable}${owned ? `; and test -O $${variable}` : ''}
        set directory ${socketDirectoryIn(`$${variable}`, owned, '(__optenum_user_id)')}`,
  );
  const lists = Object.entries(commands).map(([name, list]) => [name, list.join(' ')] as const);
  const quoted = Object.entries(settings).map(([name, value]) => [name, quoteForFish(String(value))] as const);
  const values = [...quoted, ...lists];
  return `${values.map(([name, value]) => `set -g __optenum_${name} ${value}`).join('\n')}

if test "$OPTENUM_PLATFORM" = darwin -o -d /System/Library/CoreServices
    set -g __optenum_darwin
    set -g __optenum_usable '^/[ -~]{0,${socket.maxLength.darwin - 1}}\\z'
else
    set -g __optenum_usable '^/[ -~]{0,${socket.maxLength.linux - 1}}\\z'
end

function __optenum_is_usable
    string match -qr -- $__optenum_usable "$argv"; and test -d "$argv" -a -w "$argv"
end

function __optenum_user_id
    set -q __optenum_user; or set -g __optenum_user $EUID
    set -q __optenum_user[1]; or set -g __optenum_user (command id -u)
    echo $__optenum_user
end

function __optenum_find_socket --no-scope-shadowing
    ${places.join('\n    else ')}
    else
        set directory ${socketDirectoryIn(socket.fallback, false, '(__optenum_user_id)')}
    end
end

# A daemon that was killed leaves its socket behind.
function __optenum_seems_running
    set -l directory
    __optenum_find_socket
    test -S $directory/socket; or return 1
    test -r $directory/pid; and read -l -d ' ' pid rest <$directory/pid; or return 0
    if set -q __optenum_darwin
        /bin/sh -c 'kill -0 "$0"' "$pid" 2>/dev/null
    else
        test -e "/proc/$pid"
    end
end

function __optenum_add_variables --no-scope-shadowing
    set -a fields ${variables.map((name) => `"${name}=$${name}"`).join(' ')}
end
`;
}
