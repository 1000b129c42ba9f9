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
  for (const directory of manager ? envDirectories(host, root, manager) : asdfDirectories(host, root, text)) {
    const program = directory === 'system' ? findOtherCommand(host, name, path) : join(directory, name);
    if (program && host.kind(program) === 'file') return program;
  }
  return undefined;
}

/** The file behind a path, which may be such a wrapper's. */
export function throughVersionWrapper(host: Host, path: string | undefined): string | undefined {
  const text = path && basename(dirname(path)) === 'shims' ? readText(host, path) : undefined;
  return path && text && isVersionWrapper(path, text) ? resolveVersionWrapper(host, path, text) : path;
}

/** Where the commands of the selected versions are, in order. */
function envDirectories(
  host: Host,
  root: string,
  { variable, file }: { variable: ConsultedVariable; file: string },
): string[] {
  const chosen = host.variable(variable) ?? readText(host, host.findUpward(file) ?? join(root, 'version')) ?? '';
  const versions = chosen
    .replace(/#.*/g, '')
    .split(/[\s:]+/)
    .filter(Boolean);
  return [...versions, 'system'].flatMap((version) =>
    within(installationOf(host, join(root, 'versions'), version), ['bin']),
  );
}

/** Each tool goes by the nearest file that names it. */
function asdfDirectories(host: Host, root: string, text: string): string[] {
  const home = host.variable('HOME');
  const projects = [...host.ancestorsWith('.tool-versions'), ...(home ? [home] : [])];
  const tools = projects.flatMap((project) =>
    toolVersionsIn(host, join(project, '.tool-versions')).map(([name, versions]) => ({ name, versions, project })),
  );
  return [...new Set(text.match(/(?<=^# asdf-plugin: )[\w.-]+/gm))].flatMap((plugin) => {
    const { versions = [], project } = tools.find(({ name }) => name === plugin) ?? {};
    // A plugin prints the folders that hold its commands, most often with one `echo`.
    const script = readText(host, join(root, 'plugins', plugin, 'bin/list-bin-paths')) ?? '';
    const listed = /^\s*(?:echo|printf) +(?:-n +)?["']?([\w./ -]+)/m.exec(script)?.[1]?.match(/\S+/g) ?? [];
    const folders = [...new Set([...listed, 'bin', 'go/bin'])];
    return versions.flatMap((each) =>
      within(installationOf(host, join(root, 'installs', plugin), each, project), folders),
    );
  });
}

function within(installation: string, folders: readonly string[]): string[] {
  return installation === 'system' ? [installation] : folders.map((folder) => join(installation, folder));
}
