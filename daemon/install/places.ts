import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { findCommand } from '../../src/host/lookups.js';
import { shellEnvironment } from '../cli/shell-environment.js';
import type { Shell } from './shells.js';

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

export function startupFile(shell: Shell): string {
  if (shell === 'bash') return join(homedir(), '.bashrc');
  return shell === 'zsh' ? join(zshDirectory(), '.zshrc') : join(configDirectory(), 'fish/config.fish');
}

/** ZDOTDIR is often set in .zshenv and not exported, and then only zsh knows it. */
function zshDirectory(): string {
  const answer = spawnSync('zsh', ['-c', 'printf "\\0%s\\0" "${ZDOTDIR-}"'], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: SUBPROCESS_TIMEOUT_MS,
  });
  return answer.stdout?.split('\0')[1] || process.env.ZDOTDIR || homedir();
}
