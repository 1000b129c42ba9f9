/** What `.pth` files and editable installs add to the places where modules are looked for. */
import { join, resolve } from 'node:path';
import type { Host } from '../../../host/host.js';
import { onHost, readText } from '../files.js';

export interface Additions {
  directories: string[];
  /** By dotted name, the path of a module without `.py`, or that of a package's directory. */
  mapping: Map<string, string>;
}

/** The import hooks that setuptools and the library `editables` (hatch, pdm) write. */
const EDITABLE_HOOK = /^(?:__editable__|_editable_impl_).*\.py$/;
/** The line of such a hook that holds names and paths: `MAPPING = {'tool': '/src/lib'}`, `F.map_module('tool', ...)`. */
const MAPPING_LINE = /^(?:MAPPING\b|\w+\.map_module\().*/gm;
const NAME_AND_PATH = /'([\w.]+)'[:,] (['"])(\/.*?)\2(?=[,})])/g;
/** A line of a `.pth` file that starts with `import` is code. This is the only such code that is understood. */
const ADDS_SITE = /\baddsitedir\((['"])(\/.*?)\1/;

export function additionsOf(host: Host, sites: string[]): Additions {
  const [directories, mapping] = [new Set<string>(), new Map<string, string>()];
  const pending = new Set(sites);
  for (const site of pending) {
    for (const name of host.list(site)) {
      const linesOf = (pattern: RegExp) => readText(host, join(site, name))?.match(pattern) ?? [];
      if (EDITABLE_HOOK.test(name)) addMapping(host, linesOf(MAPPING_LINE), mapping);
      if (!name.endsWith('.pth') || name.startsWith('.')) continue;
      for (const line of linesOf(/^[^#\s].*/gm)) {
        const isCode = /^import[ \t]/.test(line);
        const written = isCode ? ADDS_SITE.exec(line)?.[2] : line.trimEnd();
        const directory = written && onHost(host, resolve(site, written));
        if (!directory || host.kind(directory) !== 'directory') continue;
        directories.add(directory);
        if (isCode) pending.add(directory);
      }
    }
  }
  return { directories: [...directories], mapping };
}

function addMapping(host: Host, lines: string[], mapping: Additions['mapping']): void {
  for (const [, name = '', , written = ''] of lines.join('\n').matchAll(NAME_AND_PATH)) {
    const path = onHost(host, written.replace(/(?:\/__init__)?\.py$/, ''));
    if (path && !mapping.has(name)) mapping.set(name, path);
  }
}

/** Goes by the longest part of the name that is mapped. */
export function mappedPath({ mapping }: Additions, name: string): string | undefined {
  const parts = name.split('.');
  for (let length = parts.length; length > 0; length--) {
    const path = mapping.get(parts.slice(0, length).join('.'));
    if (path) return join(path, ...parts.slice(length));
  }
  return undefined;
}
