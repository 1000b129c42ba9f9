import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Host } from '../../../host/host.js';
import { readText } from '../../scripts/files.js';
import type { Target } from '../../target.js';
import { asSettings, readToml, type Settings } from '../settings-files.js';

/** The program that one of rustup's links starts: from the project's toolchain, or else from the default one. */
export async function resolveRustup({ host, name, path }: Target): Promise<string | undefined> {
  const home = host.variable('HOME');
  const beside = dirname(dirname(dirname(path)));
  const root = [
    host.variable('RUSTUP_HOME'),
    join(beside, '.rustup'),
    join(beside, 'rustup'),
    home && join(home, '.rustup'),
  ].find((directory) => directory && host.kind(join(directory, 'toolchains')) === 'directory');
  if (!root) return undefined;
  const settings = (await readToml(host, join(root, 'settings.toml'))) ?? {};
  const chosen = host.variable('RUSTUP_TOOLCHAIN') ?? (await chosenHere(host, settings)) ?? settings.default_toolchain;
  const toolchain = typeof chosen === 'string' && (isAbsolute(chosen) ? chosen : installed(host, root, chosen));
  const program = toolchain && join(toolchain, 'bin', name);
  return program && host.kind(program) === 'file' ? program : undefined;
}

/** A channel or a path, from the nearest override or toolchain file. In one directory the override wins. */
async function chosenHere(host: Host, { overrides }: Settings): Promise<unknown> {
  const overridden = Object.entries(asSettings(overrides))
    // A directory finds itself by this path, so it is in the answer exactly if the shell is within it.
    .filter(([directory]) => host.ancestorsWith(`../${basename(directory)}`).includes(directory))
    .map(([directory, channel]) => ({ directory, channel, file: undefined }));
  const files = ['rust-toolchain', 'rust-toolchain.toml'].flatMap((name) => {
    const file = host.findUpward(name);
    return file ? { directory: dirname(file), channel: undefined, file } : [];
  });
  const [nearest] = [...overridden, ...files].sort((a, b) => b.directory.length - a.directory.length);
  if (!nearest?.file) return nearest?.channel;
  const table = await readToml(host, nearest.file);
  // The older file may hold nothing but the channel's name.
  if (!table) return readText(host, nearest.file)?.trim();
  // One that only lists components or targets means the default toolchain.
  const { channel, path } = asSettings(table.toolchain);
  return typeof path === 'string' ? resolve(nearest.directory, path) : channel;
}

function installed(host: Host, root: string, channel: string): string | undefined {
  if (!/^[\w.-]+$/.test(channel)) return undefined;
  // A toolchain's directory also names its target, and `nightly-2025-01-01` is not `nightly`.
  const toolchain = host
    .list(join(root, 'toolchains'), channel)
    .find((each) => /^(?:$|-[a-z])/.test(each.slice(channel.length)));
  return toolchain && join(root, 'toolchains', toolchain);
}
