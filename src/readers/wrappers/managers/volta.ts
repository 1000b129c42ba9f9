import { dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import type { Target } from '../../target.js';
import { asSettings, readJsonObject, type Settings } from '../settings-files.js';

/** The commands that Volta versions by itself, with the tool that each belongs to. */
const TOOLS = new Map([
  ['node', 'node'],
  ['npm', 'npm'],
  ['npx', 'npm'],
  ['pnpm', 'pnpm'],
  ['yarn', 'yarn'],
  ['yarnpkg', 'yarn'],
]);

/** The program that a link in Volta's `bin` directory starts: the project's own, or else the user's default. */
export function resolveVolta({ host, name, path }: Target): string | undefined {
  const tools = host
    .linkChain(path)
    .map((link) => join(dirname(dirname(link)), 'tools'))
    .find((directory) => host.kind(join(directory, 'image')) === 'directory');
  if (!tools) return undefined;
  const manifestPath = host.findUpward('package.json');
  const project = readJsonObject(host, manifestPath) ?? {};
  const owner = readJsonObject(host, join(tools, 'user/bins', `${name}.json`))?.package;
  const candidates = TOOLS.has(name) ? pinnedPrograms(host, tools, project, name) : [];
  if (typeof owner === 'string') {
    const isDependency = owner in { ...asSettings(project.dependencies), ...asSettings(project.devDependencies) };
    if (manifestPath && isDependency) candidates.push(join(dirname(manifestPath), 'node_modules/.bin', name));
    else candidates.push(join(tools, 'image/packages', owner, 'bin', name));
  }
  return candidates.find((candidate) => host.kind(candidate) === 'file');
}

function pinnedPrograms(host: Host, tools: string, project: Settings, name: string): string[] {
  const defaults = readJsonObject(host, join(tools, 'user/platform.json')) ?? {};
  const { runtime, npm } = asSettings(defaults.node);
  const pinned = asSettings(project.volta);
  // A project that pins Node alone gets the npm that comes with that Node.
  const versions: Settings = { ...defaults, node: runtime, npm: pinned.node ? undefined : npm, ...pinned };
  return [TOOLS.get(name) as string, 'node'].flatMap((tool) => {
    const version = versions[tool];
    return typeof version === 'string' ? [join(tools, 'image', tool, version, 'bin', name)] : [];
  });
}
