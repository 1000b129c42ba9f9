import { createHash } from 'node:crypto';
import { accessSync, constants, readFileSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { type Environment, statPath } from '../src/host/lookups.js';

type Variables = Environment['variables'];

export const USER_ID: number = process.geteuid?.() ?? 0;

/** What the socket's directory holds. */
export const SOCKET_FILE = 'socket';
export const LOCK_FILE = 'lock';
export const PID_FILE = 'pid';

/** Leaves room in a socket's 108-byte address. ASCII, so that a shell in any locale counts as we do. */
const SHORT_ABSOLUTE_PATH = /^\/[ -~]{0,79}$/;

function canHoldSocket(directory: string | undefined): directory is string {
  if (directory === undefined || !SHORT_ABSOLUTE_PATH.test(directory)) return false;
  try {
    accessSync(`${directory}/.`, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Each shim works this out for itself, so the rule uses only what a shell can test without forking. */
export function socketDirectory({ XDG_RUNTIME_DIR, TMPDIR }: Variables = process.env): string {
  if (canHoldSocket(XDG_RUNTIME_DIR) && statPath(XDG_RUNTIME_DIR)?.uid === BigInt(USER_ID)) {
    return `${XDG_RUNTIME_DIR}/optenum`;
  }
  return `${canHoldSocket(TMPDIR) ? TMPDIR : '/tmp'}/optenum-${USER_ID}`;
}

export function socketPath(variables: Variables = process.env): string {
  return `${socketDirectory(variables)}/${SOCKET_FILE}`;
}

function ownDirectory(base: string | undefined, underHome: string, { HOME }: Variables): string {
  return join(base && isAbsolute(base) ? base : join(HOME || homedir(), underHome), 'optenum');
}

/** Containers may share a machine ID or lack one, and machines may share a host name, so both count. */
function machineTag(): string {
  const hash = createHash('sha256').update(`optenum ${hostname()} `);
  try {
    hash.update(readFileSync('/etc/machine-id'));
  } catch {
    // The host name has to do.
  }
  return hash.digest('hex').slice(0, 12);
}

/** One for each machine: SQLite cannot share a database over a network file system, and the programs differ. */
export function cacheFile(variables: Variables = process.env): string {
  return join(ownDirectory(variables.XDG_CACHE_HOME, '.cache', variables), `cache-${machineTag()}.sqlite`);
}

export function logFile(variables: Variables = process.env): string {
  return join(ownDirectory(variables.XDG_STATE_HOME, '.local/state', variables), 'optenumd.log');
}
