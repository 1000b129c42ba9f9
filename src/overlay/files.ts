import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Environment } from '../host/lookups.js';
import { configHome, dataDirectories, dataHome } from '../host/paths.js';
import { listRemembered, type Problem, readRemembered } from '../host/remembered.js';
import { escapeUnprintable } from '../spec/text.js';
import { COMMAND_FILE, type CommandRule, lineOf, type ProgramRule } from './format.js';
import type { PluginRule } from './plugins.js';

// Finds the files that add to what was read of a command: the conventions that optenum ships, and people's own.

/** One file's say about a command. */
export interface Layer {
  /** A convention only attaches sources to what exists, and what was taught only adds. A user's file corrects too. */
  origin: 'convention' | 'taught' | 'user';
  path: string;
  rule: ProgramRule;
}

/** Each folder in it has one job, and a file for each command. */
const CONVENTIONS = join(dirname(createRequire(import.meta.url).resolve('optenum/package.json')), 'conventions');
const SUFFIX = '.toml';
/** Finding a mistake's line parses the file several times. */
const MAX_MISTAKES = 20;
let conventions: Map<string, string[]> | undefined;

/** The paths by command. They are part of the package, so they are listed once. */
function conventionPaths(): Map<string, string[]> {
  if (conventions) return conventions;
  conventions = new Map();
  for (const folder of listRemembered(CONVENTIONS).directories) {
    for (const file of listRemembered(join(CONVENTIONS, folder)).files.filter((each) => each.endsWith(SUFFIX))) {
      const command = file.slice(0, -SUFFIX.length);
      conventions.set(command, [...(conventions.get(command) ?? []), join(CONVENTIONS, folder, file)]);
    }
  }
  return conventions;
}

/** Where people's files for a command may be, whether they exist or not. The last is the user's own, and wins. */
export function userPaths(command: string, environment: Environment): string[] {
  if (command.includes('/')) return [];
  const homes = [...dataDirectories(environment).reverse(), configHome(environment)];
  return homes.flatMap((home) => (home ? `${home}/optenum/commands/${command}${SUFFIX}` : []));
}

/** Where `optenumctl teach` keeps what it has learnt of a command. */
export function taughtPath(command: string, environment: Environment): string | undefined {
  const home = dataHome(environment);
  return home && !command.includes('/') ? `${home}/optenum/taught/${command}${SUFFIX}` : undefined;
}

/** No layer if the file is missing or cannot be parsed. */
export function layerAt(path: string, origin: Layer['origin']): Layer[] {
  const { content } = readRemembered(path, COMMAND_FILE);
  return content ? [{ origin, path, rule: content.rule }] : [];
}

/** Each outranks those before it. Without an environment, there are the conventions alone. */
export function layersFor(command: string, environment?: Environment): Layer[] {
  const taught = environment && taughtPath(command, environment);
  return [
    ...(taught ? layerAt(taught, 'taught') : []),
    ...(conventionPaths().get(command) ?? []).flatMap((path) => layerAt(path, 'convention')),
    ...(environment ? userPaths(command, environment) : []).flatMap((path) => layerAt(path, 'user')),
  ];
}

export function pluginRuleFor(command: string, environment?: Environment): PluginRule | undefined {
  return layersFor(command, environment).findLast(({ rule }) => rule.plugins)?.rule.plugins;
}

/** What is wrong with one file, in the order of its lines. */
export function problemsAt(path: string): Problem[] {
  const { content, problem } = readRemembered(path, COMMAND_FILE);
  if (!content) return problem ? [problem] : [];
  return content.mistakes
    .slice(0, MAX_MISTAKES)
    .map(({ keys, message }) => ({ path, line: lineOf(content.text, keys), message: escapeUnprintable(message) }))
    .sort((a, b) => a.line - b.line);
}

/** All that is wrong with people's files for a command, and with those that they name with `like`. */
export function commandFileProblems(command: string, environment: Environment): Problem[] {
  const likes = ({ like, subcommands = [] }: CommandRule): string[] => [
    ...(like ? [like] : []),
    ...subcommands.flatMap(likes),
  ];
  const commands = new Set([command]);
  for (const each of commands) {
    for (const like of layersFor(each, environment).flatMap(({ rule }) => likes(rule))) commands.add(like);
  }
  return [...commands]
    .flatMap((each) => [taughtPath(each, environment) ?? [], userPaths(each, environment)].flat())
    .flatMap(problemsAt);
}
