import { type SharedRules, socketDirectoryIn } from '../shared-rules.js';

export function sharedForFish({ variables, socket, settings, prefixes }: SharedRules): string {
  const places = socket.places.map(
    ({ variable, owned }) => `if __optenum_is_usable $${variable}${owned ? `; and test -O $${variable}` : ''}
        set directory ${socketDirectoryIn(`$${variable}`, owned, '(__optenum_user_id)')}`,
  );
  const values = Object.entries({ ...settings, prefixes: prefixes.join(' ') });
  return `${values.map(([name, value]) => `set -g __optenum_${name} ${value}`).join('\n')}

function __optenum_is_usable
    string match -qr -- '^/[ -~]{0,${socket.maxLength - 1}}\\z' "$argv"; and test -d "$argv" -a -w "$argv"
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

function __optenum_add_variables --no-scope-shadowing
    set -a fields ${variables.map((name) => `"${name}=$${name}"`).join(' ')}
end
`;
}
