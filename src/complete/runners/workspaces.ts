import { basename, join, resolve } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { LIMITS } from '../../host/limits.js';
import { ancestors } from '../../host/lookups.js';
import { listRemembered } from '../../host/remembered.js';
import { asText, asTexts, isFile, jsonAt, yamlAt } from './project-files.js';

/** A `**` in a large tree would hold up the TAB. Members beyond this many directories are not found. */
const MAX_DIRECTORIES = 2000;

/** The patterns for its members' directories. Undefined if the directory is no root of a workspace. */
function memberPatterns(directory: string): string[] | undefined {
  const listed = valueAt(jsonAt(join(directory, 'package.json')), 'workspaces');
  const patterns =
    valueAt(yamlAt(join(directory, 'pnpm-workspace.yaml')), 'packages') ?? valueAt(listed, 'packages') ?? listed;
  return Array.isArray(patterns) ? asTexts(patterns) : undefined;
}

export function workspaceRoot(start: string): string | undefined {
  return ancestors(start).find(memberPatterns);
}

/** The directory of the one member that has this name or path. Undefined if none does, or several. */
export function memberNamed(selector: string, start: string): string | undefined {
  const root = workspaceRoot(start);
  if (!root) return undefined;
  const members = [root, ...membersOf(root)];
  const nameOf = (member: string): string => asText(valueAt(jsonAt(join(member, 'package.json')), 'name')) ?? '';
  const tests = [
    (member: string) => nameOf(member) === selector,
    (member: string) => member === resolve(start, selector),
    // pnpm lets the scope be left out.
    (member: string) => basename(nameOf(member)) === selector,
    (member: string) => member !== root && wildcard(selector).test(nameOf(member)),
  ];
  const found = tests.map((test) => members.filter(test)).find(({ length }) => length > 0);
  return found?.length === 1 ? found[0] : undefined;
}

function wildcard(pattern: string): RegExp {
  const [start = '', ...more] = pattern.split(/\*+/).map((part) => part.replace(/[^\w]/g, '\\$&'));
  // Each part is matched once, at its first place, so that many stars cannot make this slow.
  const middle = more.slice(0, -1).map((part, at) => `(?=(.*?${part}))\\${at + 1}(?:)`);
  return new RegExp(`^${start}${middle.join('')}${more.length > 0 ? `.*${more.at(-1)}` : ''}$`);
}

function membersOf(root: string): string[] {
  let listings = 0;
  const within = (directory: string): string[] =>
    listings++ < MAX_DIRECTORIES
      ? listRemembered(directory).directories.filter((name) => name !== 'node_modules' && !name.startsWith('.'))
      : [];
  const expand = (directory: string, [step, ...rest]: string[]): string[] => {
    if (step === undefined) return [directory];
    if (!step.includes('*')) return expand(resolve(directory, step), rest);
    const pattern = wildcard(step);
    const children = within(directory).flatMap((name) => (pattern.test(name) ? join(directory, name) : []));
    if (step !== '**') return children.flatMap((child) => expand(child, rest));
    return [...expand(directory, rest), ...children.flatMap((child) => expand(child, [step, ...rest]))];
  };
  const members = new Set<string>();
  const patterns = memberPatterns(root) ?? [];
  for (const pattern of patterns.filter((each) => !each.startsWith('!')))
    for (const directory of expand(root, pattern.split('/', LIMITS.nesting))) members.add(directory);
  for (const pattern of patterns.filter((each) => each.startsWith('!')))
    for (const directory of expand(root, pattern.slice(1).split('/', LIMITS.nesting))) members.delete(directory);
  return [...members].filter((directory) => directory !== root && isFile(join(directory, 'package.json')));
}
