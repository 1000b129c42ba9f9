import { basename, join } from 'node:path';
import { valueAt } from '../../host/documents.js';
import {
  absolutePath,
  type Environment,
  isExecutableFile,
  pathDirectories,
  sortedListing,
  startingWith,
} from '../../host/lookups.js';
import { expandPath } from '../../host/paths.js';
import { pluginRuleFor } from '../../overlay/files.js';
import type { PluginRule } from '../../overlay/plugins.js';
import { childNamed, subcommandNamed } from '../../spec/known.js';
import type { CommandSpec } from '../../spec/model.js';
import type { RunnerLine } from '../../spec/runner-line.js';
import { isSubcommandName } from '../../spec/text.js';
import { asText, asTexts, jsonAt, yamlAt } from './project-files.js';
import type { Start } from './started.js';

interface Plugin {
  /** What follows the tool's name to run it. */
  words: string[];
  /** Absent if what it runs is not known. */
  path?: string;
  /** What the program gets before the line's arguments. */
  args?: string[];
  description?: string;
}

/** Go's names, where Node's differ. */
const MACHINES: Record<string, string> = { x64: 'amd64' };

/** In the order of the tool's search. */
function pluginsOf(tool: string, environment: Environment): Plugin[] {
  const rule = pluginRuleFor(tool, environment);
  if (!rule) return [];
  const { prefix = rule.manifest ? '' : `${tool}-` } = rule;
  return directoriesOf(rule, environment)
    .flatMap((directory) =>
      startingWith(sortedListing(directory), prefix).flatMap((entry): Plugin | [] => {
        if (rule.manifest) return describedBy(join(directory, entry), rule.manifest) ?? [];
        const name = entry.slice(prefix.length);
        const words = rule.nested ? name.split('-').map((word) => word.replaceAll('_', '-')) : [name];
        const path = join(directory, entry, rule.folders ? entry : '');
        return isExecutableFile(path) ? { words, path } : [];
      }),
    )
    .filter(({ words }) => words.every(isSubcommandName));
}

function directoriesOf({ directories = [], listedIn, path }: PluginRule, environment: Environment): string[] {
  const configured = listedIn?.file && valueAt(jsonAt(expandPath(listedIn.file, environment)), listedIn.key ?? '');
  const own = [
    ...asTexts(configured),
    ...directories.flatMap((each) => expandPath(each, environment)?.split(':') ?? []),
  ];
  const onPath = path ? pathDirectories(environment) : [];
  // One that is on the PATH keeps its place there.
  return [
    ...own.map((each) => absolutePath(each, environment.cwd)).filter((each) => !onPath.includes(each)),
    ...onPath,
  ];
}

/** Reads a manifest in Helm's format. Only a program in the plugin's own folder is followed. */
function describedBy(folder: string, file: string): Plugin | undefined {
  const manifest = yamlAt(join(folder, file));
  const name = asText(valueAt(manifest, 'name'));
  if (!name) return undefined;
  // Helm 4 has moved these keys into `config` and `runtimeConfig`.
  const member = (key: string): unknown =>
    valueAt(manifest, key) ?? valueAt(manifest, 'config', key) ?? valueAt(manifest, 'runtimeConfig', key);
  const here = { os: process.platform, arch: MACHINES[process.arch] ?? process.arch };
  const fits = (entry: unknown, key: keyof typeof here): number => {
    const wanted = asText(valueAt(entry, key));
    return wanted === undefined ? 0 : wanted === here[key] ? 1 : Number.NaN;
  };
  const entries = [member('platformCommand') ?? []].flat();
  const [entry = manifest] = [2, 1, 0].flatMap((rank) =>
    entries.filter((each) => fits(each, 'os') + fits(each, 'arch') === rank),
  );
  const [command = '', ...args] = asText(valueAt(entry, 'command'))?.trim().split(/\s+/) ?? [];
  const inFolder = /^\$\{?\w+_PLUGIN_DIR\}?\/(.+)/.exec(command)?.[1];
  return {
    words: [name],
    path: inFolder && member('ignoreFlags') !== 'true' ? join(folder, inFolder) : undefined,
    args: [...args, ...asTexts(valueAt(entry, 'args'))],
    description: asText(member('usage') ?? member('shortHelp')),
  };
}

/** Undefined if the words name no plugin. The one with the most words wins. */
export function startedAsPlugin(command: string, line: RunnerLine, environment: Environment): Start | undefined {
  const words = [line.name, ...line.args];
  const [plugin] = pluginsOf(basename(command), environment)
    .filter((each) => each.words.every((word, at) => word === words[at]))
    .sort((a, b) => b.words.length - a.words.length);
  if (!plugin) return undefined;
  if (!plugin.path || line.switches.elsewhere) return 'unknown';
  const args = [...(plugin.args ?? []), ...words.slice(plugin.words.length)];
  const name = [basename(command), ...plugin.words].join('-');
  return { command: name, form: 'plugin', path: plugin.path, args, environment, namedBy: plugin.words };
}

/** With a subcommand for each plugin that is installed now. */
export function withPlugins(spec: CommandSpec, command: string, environment: Environment): CommandSpec {
  const added: CommandSpec = { options: [], subcommands: [] };
  for (const { words, description } of pluginsOf(basename(command), environment)) {
    // Not `git-web--browse`, or a copy such as `cargo-frob.bak`.
    if (subcommandNamed(spec, words[0] as string) || words.some((word) => /--|\./.test(word))) continue;
    Object.assign(words.reduce(childNamed, added), description && { description });
  }
  return added.subcommands.length > 0 ? { ...spec, subcommands: [...spec.subcommands, ...added.subcommands] } : spec;
}
