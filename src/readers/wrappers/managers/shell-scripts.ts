import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import type { ConsultedVariable } from '../../../host/variables.js';
import { findOtherCommand, readText } from '../../scripts/files.js';
import { installationOf, toolVersionsIn } from './versions.js';

const CALLS_MANAGER = /^[ \t]*exec\s+"?(?:[^"\s]*\/|[^"]*\/)?(pyenv|rbenv|nodenv|plenv|goenv|asdf)"?\s+exec\s/m;
const MAX_WRAPPER_BYTES = 16_384;

/** Where each version manager is told which version to use, before its own `version` file. */
const MANAGERS: Record<string, { variable: ConsultedVariable; file: string }> = {
  pyenv: { variable: 'PYENV_VERSION', file: '.python-version' },
  rbenv: { variable: 'RBENV_VERSION', file: '.ruby-version' },
  nodenv: { variable: 'NODENV_VERSION', file: '.node-version' },
  plenv: { variable: 'PLENV_VERSION', file: '.perl-version' },
  goenv: { variable: 'GOENV_VERSION', file: '.go-version' },
};

export function isVersionWrapper(path: string, text: string): boolean {
  return basename(dirname(path)) === 'shims' && text.length <= MAX_WRAPPER_BYTES && CALLS_MANAGER.test(text);
}

/** The program that a version manager's wrapper starts for the asking shell. */
export function resolveVersionWrapper(host: Host, path: string, text: string): string | undefined {
  const root = dirname(dirname(path));
  const name = basename(path);
  const manager = MANAGERS[CALLS_MANAGER.exec(text)?.[1] ?? ''];
  for (const installation of manager ? envInstallations(host, root, manager) : asdfInstallations(host, root, text)) {
    const program = installation === 'system' ? findOtherCommand(host, name, path) : join(installation, 'bin', name);
    if (program && host.kind(program) === 'file') return program;
  }
  return undefined;
}

/** The file behind a path, which may be such a wrapper's. */
export function throughVersionWrapper(host: Host, path: string | undefined): string | undefined {
  const text = path && basename(dirname(path)) === 'shims' ? readText(host, path) : undefined;
  return path && text && isVersionWrapper(path, text) ? resolveVersionWrapper(host, path, text) : path;
}

function envInstallations(
  host: Host,
  root: string,
  { variable, file }: { variable: ConsultedVariable; file: string },
): string[] {
  const chosen = host.variable(variable) ?? readText(host, host.findUpward(file) ?? join(root, 'version')) ?? '';
  const versions = chosen
    .replace(/#.*/g, '')
    .split(/[\s:]+/)
    .filter(Boolean);
  return [...versions.map((version) => installationOf(host, join(root, 'versions'), version)), 'system'];
}

function asdfInstallations(host: Host, root: string, text: string): string[] {
  const home = host.variable('HOME');
  const files = [host.findUpward('.tool-versions'), home && join(home, '.tool-versions')];
  const tools = files.flatMap((file) => toolVersionsIn(host, file));
  return [...new Set(text.match(/(?<=^# asdf-plugin: )[\w.-]+/gm))].flatMap((plugin) => {
    const versions = tools.find(([name]) => name === plugin)?.[1] ?? [];
    return versions.map((version) => installationOf(host, join(root, 'installs', plugin), version));
  });
}
