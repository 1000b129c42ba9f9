import { createHash } from 'node:crypto';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { SOCKET_RULE, socketDirectoryIn } from '../src/dialects/shared-rules.js';
import { type Environment, statPath } from '../src/host/lookups.js';
import { platformFor } from './platform/platform.js';

type Variables = Environment['variables'];

export const USER_ID: number = process.geteuid?.() ?? 0;

/** What the socket's directory holds. */
export const SOCKET_FILE = 'socket';
export const LOCK_FILE = 'lock';
export const PID_FILE = 'pid';

const PLAIN_ABSOLUTE_PATH = /^\/[ -~]*$/;

function canHoldSocket(directory: string | undefined, maxLength: number): directory is string {
  if (directory === undefined || directory.length > maxLength || !PLAIN_ABSOLUTE_PATH.test(directory)) return false;
  try {
    accessSync(`${directory}/.`, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function socketDirectory(variables: Variables = process.env): string {
  const maxLength = SOCKET_RULE.maxLength[platformFor(variables).name];
  for (const { variable, owned } of SOCKET_RULE.places) {
    const parent = variables[variable];
    if (canHoldSocket(parent, maxLength) && (!owned || statPath(parent)?.uid === BigInt(USER_ID))) {
      return socketDirectoryIn(parent, owned, String(USER_ID));
    }
  }
  return socketDirectoryIn(SOCKET_RULE.fallback, false, String(USER_ID));
}

export function socketPath(variables: Variables = process.env): string {
  return `${socketDirectory(variables)}/${SOCKET_FILE}`;
}

function ownDirectory(base: string | undefined, underHome: string, { HOME }: Variables): string {
  return join(base && isAbsolute(base) ? base : join(HOME || homedir(), underHome), 'optenum');
}

function machineTag(variables: Variables): string {
  const identity = platformFor(variables).machineIdentity();
  return createHash('sha256').update(`optenum ${identity}`).digest('hex').slice(0, 12);
}

/** One for each machine: SQLite cannot share a database over a network file system, and the programs differ. */
export function cacheFile(variables: Variables = process.env): string {
  return join(ownDirectory(variables.XDG_CACHE_HOME, '.cache', variables), `cache-${machineTag(variables)}.sqlite`);
}

export function logFile(variables: Variables = process.env): string {
  return join(ownDirectory(variables.XDG_STATE_HOME, '.local/state', variables), 'optenumd.log');
}
