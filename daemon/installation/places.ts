import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { DIALECTS, type Shell } from '../../src/dialects/dialects.js';
import { findCommand } from '../../src/host/lookups.js';
import { isDarwin } from '../platform/platform.js';
import { shellEnvironment } from '../shell-environment.js';

export const PACKAGE_ROOT: string = dirname(createRequire(import.meta.url).resolve('optenum/package.json'));
/** npm's prefix, if the package is installed globally. */
export const PACKAGE_PREFIX: string | undefined = /^(.*)\/lib\/node_modules\/[^/]+$/.exec(PACKAGE_ROOT)?.[1];
export const SUBPROCESS_TIMEOUT_MS = 30_000;

function baseDirectory(variable: string, underHome: string): string {
  const value = process.env[variable];
  return value && isAbsolute(value) ? value : join(homedir(), underHome);
}

export function configDirectory(): string {
  return baseDirectory('XDG_CONFIG_HOME', '.config');
}

/** Holds the loaders, and the record of what `install` did. */
export function dataDirectory(): string {
  return join(baseDirectory('XDG_DATA_HOME', '.local/share'), 'optenum');
}

export function loaderFile(shell: Shell): string {
  return join(dataDirectory(), `init.${shell}`);
}

export function onPath(name: string): string | undefined {
  return findCommand(name, shellEnvironment());
}

function read(path: string): string | undefined {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return existsSync(path) ? '' : undefined;
  }
}

/** The one that a new terminal reads. */
export function startupFile(shell: Shell): string {
  return startupFiles(shell)[0];
}

export function startupFiles(shell: Shell): [string, ...string[]] {
  const askShell = (script: string): string =>
    spawnSync(shell, ['-c', script], {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
      timeout: SUBPROCESS_TIMEOUT_MS,
    }).stdout ?? '';
  const places = { home: homedir(), configDirectory: configDirectory() };
  return DIALECTS[shell].startup.files({ ...places, isDarwin: isDarwin(), variables: process.env, read, askShell });
}
