import { dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { findOtherCommand } from '../../scripts/files.js';
import type { Target } from '../../target.js';
import { findNamed } from '../find-named.js';
import { asSettings, filesUpward, readToml } from '../settings-files.js';
import { installationOf, toolVersionsIn } from './versions.js';

/** Within one directory, the first wins. */
const PROJECT_FILES = [
  'mise.local.toml',
  '.mise.local.toml',
  'mise.toml',
  '.mise.toml',
  '.config/mise.toml',
  '.config/mise/config.toml',
  '.tool-versions',
];
const HOME_FILES = ['.config/mise/config.toml', '.tool-versions'];

/** The program that a link in mise's `shims` directory starts: that of a selected tool, or else the system's. */
export async function resolveMise({ host, name, path }: Target): Promise<string | undefined> {
  const link = host.linkChain(path).find((each) => dirname(each).endsWith('/shims'));
  if (!link) return undefined;
  const installs = join(dirname(dirname(link)), 'installs');
  const installations = [...(await selectedTools(host))].flatMap(([tool, versions]) =>
    versions.map((version) => installationOf(host, join(installs, directoryName(tool)), version)),
  );
  const managed = installations.filter((each) => each !== 'system');
  const inBin = managed.map((each) => join(each, 'bin', name)).find((each) => host.kind(each) === 'file');
  if (inBin) return inBin;
  // A tool that comes from a release archive keeps that archive's layout.
  for (const installation of managed.filter((each) => host.kind(join(each, 'bin')) === undefined)) {
    const found = findNamed(host, installation, [name]);
    if (found) return found;
  }
  return findOtherCommand(host, name, path);
}

async function selectedTools(host: Host): Promise<Map<string, string[]>> {
  const home = host.variable('HOME');
  const files = [...filesUpward(host, PROJECT_FILES), ...(home ? HOME_FILES.map((file) => join(home, file)) : [])];
  const selected = new Map<string, string[]>();
  for (const file of files) {
    const tools = file.endsWith('.toml') ? await toolsInToml(host, file) : toolVersionsIn(host, file);
    for (const [tool, versions] of tools) if (!selected.has(tool)) selected.set(tool, versions);
  }
  return selected;
}

/** A tool has a version, a table with one, or a list of either. */
async function toolsInToml(host: Host, file: string): Promise<[string, string[]][]> {
  return Object.entries(asSettings((await readToml(host, file))?.tools)).map(([tool, wanted]) => [
    tool,
    [wanted].flat().map((each) => String(asSettings(each).version ?? each).replace(/^prefix:/, '')),
  ]);
}

/** `npm:@scope/tool` is installed in `npm-scope-tool`. */
function directoryName(tool: string): string {
  return tool
    .replace(/^core:|\[.*/g, '')
    .replace(/[^A-Za-z\d]+/g, '-')
    .toLowerCase();
}
