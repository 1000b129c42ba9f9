import { dirname, join, resolve } from 'node:path';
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
  const manifests = manifestsOf(host);
  const owner = readJsonObject(host, join(tools, 'user/bins', `${name}.json`))?.package;
  const pinned = Object.assign({}, ...[...manifests.values()].reverse().map(({ volta }) => asSettings(volta)));
  const candidates = TOOLS.has(name) ? pinnedPrograms(host, tools, pinned, name) : [];
  if (typeof owner === 'string') {
    const isDependency = [...manifests.values()].some(
      ({ dependencies, devDependencies }) => owner in { ...asSettings(dependencies), ...asSettings(devDependencies) },
    );
    if (isDependency)
      candidates.push(...[...manifests.keys()].map((each) => join(dirname(each), 'node_modules/.bin', name)));
    else candidates.push(join(tools, 'image/packages', owner, 'bin', name));
  }
  return candidates.find((candidate) => host.kind(candidate) === 'file');
}

/** By path: the project's package.json, and then each that `volta.extends` leads to. */
function manifestsOf(host: Host): Map<string, Settings> {
  const manifests = new Map<string, Settings>();
  for (let path = host.findUpward('package.json'); path && !manifests.has(path); ) {
    const manifest: Settings = readJsonObject(host, path) ?? {};
    manifests.set(path, manifest);
    const next = asSettings(manifest.volta).extends;
    path = typeof next === 'string' ? host.realPath(resolve(dirname(path), next)) : undefined;
  }
  return manifests;
}

function pinnedPrograms(host: Host, tools: string, pinned: Settings, name: string): string[] {
  const defaults = readJsonObject(host, join(tools, 'user/platform.json')) ?? {};
  const { runtime, npm } = asSettings(defaults.node);
  // A project that pins Node alone gets the npm that comes with that Node.
  const versions: Settings = { ...defaults, node: runtime, npm: pinned.node ? undefined : npm, ...pinned };
  return [TOOLS.get(name) as string, 'node'].flatMap((tool) => {
    const version = versions[tool];
    return typeof version === 'string' ? [join(tools, 'image', tool, version, 'bin', name)] : [];
  });
}
