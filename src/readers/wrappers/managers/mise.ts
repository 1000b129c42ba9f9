import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { findOtherCommand, readText } from '../../scripts/files.js';
import type { Target } from '../../target.js';
import { findNamed } from '../find-named.js';
import { asSettings, readToml } from '../settings-files.js';
import { installationOf, toolVersionsIn } from './versions.js';

/** Within one directory, the first wins. `@` stands for `.local`, `.ENV` or nothing, and each comes with each. */
const PROJECT_FILES = [
  '.mise@.toml',
  'mise@.toml',
  '.rtx@.toml',
  'mise/config@.toml',
  '.mise/config@.toml',
  '.mise/conf.d',
  '.config/mise@.toml',
  '.config/mise/mise@.toml',
  '.config/mise/config@.toml',
  '.config/mise/conf.d',
  '.tool-versions',
];
const GLOBAL_FILES = ['mise@.toml', 'config@.toml', 'conf.d'];
/** The files of other managers. mise reads them for the tools that its settings name. */
const IDIOMATIC_FILES = new Map([
  ['.nvmrc', 'node'],
  ['.node-version', 'node'],
  ['.python-version', 'python'],
  ['.ruby-version', 'ruby'],
  ['.go-version', 'go'],
  ['.java-version', 'java'],
  ['.bun-version', 'bun'],
  ['.terraform-version', 'terraform'],
]);
/** asdf's names. */
const ALIASES = new Map([
  ['nodejs', 'node'],
  ['golang', 'go'],
]);

interface SettingsFile {
  path: string;
  /** The directory that it is about. */
  project: string;
}

/** The program that a link in mise's `shims` directory starts: that of a selected tool, or else the system's. */
export async function resolveMise({ host, name, path }: Target): Promise<string | undefined> {
  const link = host.linkChain(path).find((each) => dirname(each).endsWith('/shims'));
  if (!link) return undefined;
  const installs = join(dirname(dirname(link)), 'installs');
  const inBin = (installation: string): string | undefined =>
    ['bin', 'go/bin'].map((each) => join(installation, each, name)).find((each) => host.kind(each) === 'file');
  const unpacked: string[] = [];
  for (const [tool, { versions, project }] of await selectedTools(host)) {
    const directory = join(installs, tool);
    for (const version of versions.filter((each) => each !== 'system')) {
      const installation = installationOf(host, directory, version, project);
      const found = inBin(installation);
      if (found) return found;
      if (host.kind(installation) === undefined) {
        // mise would install that version first. Another version shows whether the command is this tool's.
        if (host.list(directory).some((each) => inBin(join(directory, each)))) return undefined;
      } else if (host.kind(join(installation, 'bin')) === undefined) unpacked.push(installation);
    }
  }
  // A tool that comes from a release archive keeps that archive's layout.
  for (const installation of unpacked) {
    const found = findNamed(host, installation, [name]);
    if (found) return found;
  }
  return findOtherCommand(host, name, path);
}

/** By the name of each tool's directory. */
async function selectedTools(host: Host): Promise<Map<string, { versions: string[]; project: string }>> {
  const own = settingsFiles(host, PROJECT_FILES);
  const enabled = await idiomaticTools(host, own);
  const idiomatic = [...IDIOMATIC_FILES].flatMap(([file, tool]) => (enabled.includes(tool) ? file : []));
  const selected = new Map<string, { versions: string[]; project: string }>();
  for (const { path, project } of settingsFiles(host, [...PROJECT_FILES, ...idiomatic])) {
    for (const [tool, versions] of await toolsIn(host, path)) {
      if (!selected.has(directoryName(tool))) selected.set(directoryName(tool), { versions, project });
    }
  }
  return selected;
}

/** Each outranks those after it: the project's, nearest first, and then the user's and the system's. */
function settingsFiles(host: Host, projectFiles: readonly string[]): SettingsFile[] {
  const environments = host.variable('MISE_ENV')?.split(',').reverse() ?? [];
  const variants = [...environments.flatMap((each) => [`.${each}.local`, `.${each}`]), '.local'];
  const spelled = (names: readonly string[]): string[] => [
    ...variants.flatMap((variant) =>
      names.flatMap((name) => (name.includes('@') ? name.replace('@', () => variant) : [])),
    ),
    ...names.map((name) => name.replace('@', '')),
  ];
  const inProjects = spelled(projectFiles)
    .flatMap((name) => host.ancestorsWith(name).map((project) => ({ path: join(project, name), project })))
    .sort((a, b) => b.project.length - a.project.length);
  const home = host.variable('HOME');
  const config = host.variable('XDG_CONFIG_HOME') ?? (home && join(home, '.config'));
  const inFolder = (folder: string): string[] => spelled(GLOBAL_FILES).map((name) => join(folder, name));
  const global = [
    ...(config ? inFolder(join(config, 'mise')) : []),
    ...(home ? [join(home, '.tool-versions')] : []),
    ...inFolder(host.underRoot('/etc/mise')),
  ].map((path) => ({ path, project: home ?? '/' }));
  return [...inProjects, ...global].flatMap(({ path, project }) => {
    if (basename(path) !== 'conf.d') return { path, project };
    const parts = host.list(path).filter((name) => /^[^.].*\.toml$/.test(name));
    return parts.reverse().map((name) => ({ path: join(path, name), project }));
  });
}

async function idiomaticTools(host: Host, files: readonly SettingsFile[]): Promise<string[]> {
  for (const { path } of files.filter((each) => each.path.endsWith('.toml'))) {
    const tools = asSettings((await readToml(host, path))?.settings).idiomatic_version_file_enable_tools;
    if (Array.isArray(tools)) return tools.map((tool) => directoryName(String(tool)));
  }
  return [];
}

async function toolsIn(host: Host, file: string): Promise<[tool: string, versions: string[]][]> {
  const tool = IDIOMATIC_FILES.get(basename(file));
  if (tool)
    return [
      [
        tool,
        readText(host, file)
          ?.replace(/#.*|^ruby-/g, '')
          .match(/\S+/g) ?? [],
      ],
    ];
  if (!file.endsWith('.toml')) return toolVersionsIn(host, file);
  const tools = Object.entries(asSettings((await readToml(host, file))?.tools));
  return tools.map(([name, wanted]) => [name, [wanted].flat().map(versionIn)]);
}

/** A version is text, or a table such as `{ version = "2" }` or `{ path = "~/kit" }`. */
function versionIn(wanted: unknown): string {
  const table = asSettings(wanted);
  const kind = ['path', 'prefix', 'ref'].find((key) => key in table);
  return kind ? `${kind}:${table[kind]}` : String(table.version ?? (typeof wanted === 'object' ? 'latest' : wanted));
}

/** `npm:@scope/tool` is installed in `npm-scope-tool`. */
function directoryName(tool: string): string {
  return (ALIASES.get(tool) ?? tool)
    .replace(/^core:|\[.*/g, '')
    .replace(/[^A-Za-z\d]+/g, '-')
    .toLowerCase();
}
