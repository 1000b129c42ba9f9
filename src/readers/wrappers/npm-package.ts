import { basename, dirname, extname, join } from 'node:path';
import type { Host } from '../../host/host.js';
import type { Platform } from '../../host/system.js';
import { findNamed } from './find-named.js';
import { readJsonObject, type Settings } from './settings-files.js';

/** Looking for these would only add to the files that are checked on each TAB. */
const FOR_OTHER_SYSTEM: Readonly<Record<Platform, RegExp>> = {
  linux: /darwin|macos|apple|win32|windows|bsd|sunos|solaris|android|aix|harmony|wasm/,
  darwin: /linux|win32|windows|bsd|sunos|solaris|android|aix|harmony|wasm/,
};
/** A script lies this far below its package's manifest at most, as `dist/esm/bin/cli.js` does. */
const MAX_LEVELS_UP = 5;

interface Package {
  directory: string;
  manifest: Settings;
}

/** What an npm package keeps in the optional dependency that was installed for this processor. */
export interface NativeParts {
  /** An executable that is named like the command. */
  program?: string;
  /** A `.node` library, which may hold the parser. */
  addon?: string;
}

/** `name` is the one that the script is run by. */
export function nativePartsOf(host: Host, script: string, name: string): NativeParts {
  const own = script.includes('/node_modules/') ? packageOf(host, script) : undefined;
  const platform = own && platformPackageOf(host, own);
  if (!platform) return {};
  const { main } = platform.manifest;
  if (typeof main === 'string' && main.endsWith('.node')) return { addon: join(platform.directory, main) };
  const names = [name, ...commandsFor(own, script), basename(script, extname(script))];
  return { program: findNamed(host, platform.directory, names) };
}

function packageOf(host: Host, script: string): Package | undefined {
  let directory = dirname(script);
  for (let level = 0; level < MAX_LEVELS_UP && basename(directory) !== 'node_modules'; level++) {
    const manifest = readJsonObject(host, join(directory, 'package.json'));
    // A manifest without a name only says whether a folder holds ES modules.
    if (manifest?.name) return { directory, manifest };
    directory = dirname(directory);
  }
  return undefined;
}

/** A package manager installs only the one that suits the machine, unless it is told otherwise. */
function platformPackageOf(host: Host, { directory, manifest }: Package): Package | undefined {
  const places = moduleDirectories(directory).filter((place) => host.kind(place) === 'directory');
  // The package's own name can hold such a word.
  const suffixOf = (name: string): string => name.replace(String(manifest.name), '');
  const installed = Object.keys(manifest.optionalDependencies ?? {})
    .filter((name) => !FOR_OTHER_SYSTEM[host.platform].test(suffixOf(name)))
    .flatMap((name) => {
      const found = places.map((place) => join(place, name)).find((path) => host.kind(path) === 'directory');
      const its = found && readJsonObject(host, join(found, 'package.json'));
      const suits = its && Array.isArray(its.cpu) && allows(its.os, host.platform);
      return suits ? [{ directory: host.realPath(found), manifest: its }] : [];
    });
  return installed.find((each) => (each.manifest.cpu as unknown[]).includes(host.arch)) ?? installed[0];
}

/** A manifest's `os` lists the systems that it is for, or with `!` those that it is not for. */
function allows(systems: unknown, platform: Platform): boolean {
  const listed = [systems ?? []].flat().map(String);
  if (listed.includes(`!${platform}`)) return false;
  return listed.includes(platform) || listed.every((each) => each.startsWith('!'));
}

/** Where Node looks for a package's dependencies, nearest first. */
function moduleDirectories(directory: string): string[] {
  const enclosing = [...directory.matchAll(/\/node_modules(?=\/)/g)].map(({ index, 0: found }) =>
    directory.slice(0, index + found.length),
  );
  return [join(directory, 'node_modules'), ...enclosing.reverse()];
}

/** The names under which the manifest installs this script. */
function commandsFor({ directory, manifest: { bin } }: Package, script: string): string[] {
  const commands = typeof bin === 'object' && bin ? Object.entries(bin) : [];
  return commands.filter(([, file]) => join(directory, String(file)) === script).map(([command]) => command);
}
