import { join } from 'node:path';
import { External, underNames } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import { type Arguments, argument, entry, Native, toText, type Value } from '../../evaluate/values.js';
import { readText } from '../../files.js';
import { HOLE, isKnownText, once } from '../../text.js';
import type { Modules } from '../modules.js';
import { Namespace } from '../objects/python-object.js';
import { loadObject } from './imports.js';

/** The name of a group whose entries are subcommands, such as `tool.commands` or `tool_cli`. */
const HOLDS_COMMANDS = /(?:commands?|cmds?|[._]cli)$/;

/** What an installed distribution offers to other programs: `name = reference` under `[group]`. */
export interface EntryPoint {
  distribution: string;
  group: string;
  name: string;
  reference: string;
}

function parseEntryPoints(text: string, distribution: string): EntryPoint[] {
  let group = '';
  return text.split('\n').flatMap((line) => {
    group = /^\s*\[(.*)\]/.exec(line)?.[1] ?? group;
    const equals = line.indexOf('=');
    const reference = /^\s*([\w.:]+)/.exec(line.slice(equals + 1))?.[1];
    const name = line.slice(0, equals).trim();
    return equals > 0 && reference && !/^[#;]/.test(name) ? [{ distribution, group, name, reference }] : [];
  });
}

const normalName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '_');

/** The metadata of what is installed. What is listed here makes a plugin that comes later show at the next TAB. */
export class Distributions {
  readonly all = once(() => this.read(['']));

  constructor(private readonly modules: Modules) {}

  inGroup(group: Value, name: Value = null): EntryPoint[] {
    return this.all().filter((each) => each.group === group && (name === null || each.name === name));
  }

  /** Lists only the names with its initial, so that installing something else seldom outdates the result. */
  named(distribution: string): EntryPoint[] {
    const initial = distribution.charAt(0);
    return this.read([initial.toLowerCase(), initial.toUpperCase()], normalName(distribution));
  }

  private read(prefixes: string[], wanted?: string): EntryPoint[] {
    const { host, packages, ownDirectories } = this.modules;
    const homes = [...packages.values()].map(({ path, isPackage }) => join(path, isPackage ? '../..' : '..'));
    const seen = new Set<string>();
    return [...new Set([...(wanted ? ownDirectories : homes), ...this.modules.searchPath().sites])].flatMap((site) =>
      prefixes
        .flatMap((prefix) => host.list(site, prefix))
        .flatMap((entry) => {
          const name = normalName(/^(.*?)(?:-\d.*)?\.(?:egg|dist)-info$/.exec(entry)?.[1] ?? '');
          if (name === '' || name !== (wanted ?? name) || seen.has(name)) return [];
          seen.add(name);
          return parseEntryPoints(readText(host, join(site, entry, 'entry_points.txt')) ?? '', name);
        }),
    );
  }
}

/** `importlib.metadata`, and the part of `pkg_resources` that it has replaced. */
export function entryPoints(modules: Modules, distributions: Distributions): Library {
  const objectOf = ({ distribution, group, name, reference }: EntryPoint): Value => {
    const load = new Native(() => {
      modules.run.noteProgress(reference);
      const loaded = loadObject(reference, modules);
      if (loaded !== undefined && !(loaded instanceof External)) modules.unreadCommands.delete(name);
      return loaded;
    });
    const [module, attr = null] = reference.split(':');
    const dist = Namespace.of({ name: distribution, project_name: distribution });
    return Namespace.of({
      name,
      group,
      value: reference,
      module,
      module_name: module,
      attr,
      dist,
      load,
      resolve: load,
    });
  };
  const distributionOf = (name: string, own: EntryPoint[]): Value =>
    Namespace.of({
      name,
      metadata: new Map([
        ['name', name],
        ['Name', name],
        [HOLE, undefined],
      ]),
      entry_points: own.map(objectOf),
    });
  const select = (group: Value, name: Value = null): Value => {
    if (!isKnownText(group) || !(name === null || isKnownText(name))) return undefined;
    const found = distributions.inGroup(group, name);
    if (HOLDS_COMMANDS.test(group)) for (const each of found) modules.unreadCommands.add(each.name);
    return found.map(objectOf);
  };
  const byKeywords = ({ named }: Arguments) => select(entry(named, 'group'), entry(named, 'name'));
  const byGroup = new Native(({ positional }) => select(positional[0]));
  const loadCommand = ({ positional: [requirement, group, command] }: Arguments): Value => {
    const own = distributions.named(toText(requirement).replace(/[=<>[].*/, ''));
    const found = own.find((each) => each.group === group && each.name === command);
    return found && loadObject(found.reference, modules);
  };
  return {
    ...underNames<Library[string]>(['importlib.metadata', 'importlib_metadata'], {
      entry_points: (args) =>
        args.named.size > 0
          ? byKeywords(args)
          : Namespace.of({ select: new Native(byKeywords), get: byGroup, __getitem__: byGroup }),
      distribution: ({ positional: [name] }) =>
        isKnownText(name) ? distributionOf(name, distributions.named(name)) : undefined,
      distributions: () => {
        const byName = new Map<string, EntryPoint[]>();
        for (const each of distributions.all())
          byName.set(each.distribution, [...(byName.get(each.distribution) ?? []), each]);
        return [...byName].map(([name, own]) => distributionOf(name, own));
      },
      EntryPoint: (args) => {
        const [name = '', reference = '', group = ''] = ['name', 'value', 'group'].map((key, at) =>
          toText(argument(args, at, key)),
        );
        return objectOf({ distribution: HOLE, group, name, reference });
      },
    }),
    'pkg_resources.iter_entry_points': (args) => select(argument(args, 0, 'group'), argument(args, 1, 'name')),
    'pkg_resources.load_entry_point': loadCommand,
    // A script that has not defined it has taken it from there, in a handler that is not followed.
    load_entry_point: loadCommand,
  };
}
