import { dirname, join } from 'node:path';
import { readText } from '../../scripts/files.js';
import type { Target } from '../../target.js';
import { asSettings, filesUpward, readToml } from '../settings-files.js';

/** The program that one of rustup's links starts: from the project's toolchain, or else from the default one. */
export async function resolveRustup({ host, name, path }: Target): Promise<string | undefined> {
  const home = host.variable('HOME');
  const beside = dirname(dirname(dirname(path)));
  const root = [join(beside, '.rustup'), join(beside, 'rustup'), ...(home ? [join(home, '.rustup')] : [])].find(
    (directory) => host.kind(join(directory, 'toolchains')) === 'directory',
  );
  if (!root) return undefined;
  const [file] = filesUpward(host, ['rust-toolchain', 'rust-toolchain.toml']);
  // The older file may hold nothing but the channel's name.
  const channel = file
    ? (asSettings((await readToml(host, file))?.toolchain).channel ?? readText(host, file)?.trim())
    : (await readToml(host, join(root, 'settings.toml')))?.default_toolchain;
  if (typeof channel !== 'string' || !/^[\w.-]+$/.test(channel)) return undefined;
  // A toolchain's directory also names its target, and `nightly-2025-01-01` is not `nightly`.
  const toolchain = host
    .list(join(root, 'toolchains'), channel)
    .find((each) => /^(?:$|-[a-z])/.test(each.slice(channel.length)));
  const program = toolchain && join(root, 'toolchains', toolchain, 'bin', name);
  return program && host.kind(program) === 'file' ? program : undefined;
}
