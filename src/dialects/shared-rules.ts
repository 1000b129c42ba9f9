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
  /**
   * Leaves room in a socket's address, which has 108 bytes on Linux and 104 on macOS. The path has to be ASCII, so that
   * any locale counts it alike.
   */
  maxLength: { linux: 80, darwin: 77 },
} as const;

/** The socket's directory under `parent`. Where other users may have theirs too, it ends in the user's ID. */
export function socketDirectoryIn(parent: string, owned: boolean, userId: string): string {
  return owned ? `${parent}/optenum` : `${parent}/optenum-${userId}`;
}

const SAVE_CURSOR = '\x1b7';
const TO_NEXT_ROW = '\x1b[B\r';
const RESTORE_CURSOR = '\x1b8';
const [INSERT_ROW, DELETE_ROW] = ['\x1b[L', '\x1b[M'];
const [DIM, PLAIN] = ['\x1b[2m', '\x1b[m'];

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
    /** How long bash waits for its lasting relay, which no key can interrupt, before it starts one that a key can. */
    quick_ms: 100,
    /** A longer request might not fit in that relay's FIFO, which holds as little as 8 KiB. */
    longest_quick_request: 8000,
    /** A TAB that takes longer than this looks dead, and shows the sign. */
    sign_ms: 300,
    /** The sign gets a row of its own below the cursor, so that it covers nothing. */
    show_sign: `${SAVE_CURSOR}${TO_NEXT_ROW}${INSERT_ROW}${DIM}optenum: reading...${PLAIN}${RESTORE_CURSOR}`,
    hide_sign: `${SAVE_CURSOR}${TO_NEXT_ROW}${DELETE_ROW}${RESTORE_CURSOR}`,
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
