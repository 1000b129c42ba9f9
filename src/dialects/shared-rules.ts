import { CONSULTED_VARIABLES } from '../host/variables.js';
import { PREFIX_NAMES } from '../spec/prefixes.js';
import { runnerNames } from '../spec/runners.js';

/** Where the socket's directory may be. Each shim works that out for itself, with only what it can test unforked. */
export const SOCKET_RULE = {
  /** The first of these that names a writable directory is taken. One that is `owned` has to be the user's. */
  places: [
    { variable: 'XDG_RUNTIME_DIR', owned: true },
    { variable: 'TMPDIR', owned: false },
  ],
  fallback: '/tmp',
  /** Leaves room in a socket's 108-byte address. The path has to be ASCII, so that any locale counts it alike. */
  maxLength: 80,
} as const;

/** The socket's directory under `parent`. Where other users may have theirs too, it ends in the user's ID. */
export function socketDirectoryIn(parent: string, owned: boolean, userId: string): string {
  return owned ? `${parent}/optenum` : `${parent}/optenum-${userId}`;
}

/** What all shims have to agree on. The build writes it out for each, as dist/shell/shared.SHELL. */
export const SHARED_RULES = {
  variables: CONSULTED_VARIABLES,
  socket: SOCKET_RULE,
  /** Each becomes a variable of the shim's, such as `_optenum_timeout_ms`. */
  settings: {
    /** How long a TAB waits, unless OPTENUM_TIMEOUT_MS says otherwise. Longer than this feels like a hang. */
    timeout_ms: 500,
    /** How long it waits for a daemon that is starting or reading the program, unless a key is pressed. */
    patience_ms: 2000,
    /** The daemon's share of the timeout. The rest is for its reply to arrive. */
    deadline_percent: 80,
    /** The share for a daemon that has let a TAB wait before. */
    probe_percent: 10,
    /** Between two attempts to start the daemon, so that a broken one does not cost each TAB a process. */
    restart_seconds: 5,
    /** A function with more characters does more than hand its arguments on, and is not sent. */
    longest_function: 2000,
  },
  /** Lists of commands, each a variable likewise. A runner is named without its version. */
  commands: {
    prefixes: PREFIX_NAMES,
    runners: runnerNames(({ runs }) => runs !== 'plugin'),
    plugin_hosts: runnerNames(({ runs }) => runs === 'plugin'),
  },
} as const;

export type SharedRules = typeof SHARED_RULES;
