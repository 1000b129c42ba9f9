import { join, resolve } from 'node:path';
import type { Host } from '../../../host/host.js';
import { readText } from '../../scripts/files.js';

/** Each tool with its versions, as a `.tool-versions` file lists them. */
export function toolVersionsIn(host: Host, file: string | undefined): [tool: string, versions: string[]][] {
  const lines = (file && readText(host, file)?.split('\n')) || [];
  return lines
    .map((line) => line.replace(/#.*/, '').trim().split(/\s+/))
    .flatMap(([tool, ...versions]): [string, string[]][] => (tool ? [[tool, versions]] : []));
}

/**
 * The directory of a version, or `system`. A version may be given in part: `3.12` is the latest `3.12.x`. So is
 * `prefix:3.12`, even if there is a `3.12`. `path:` names a directory, which starts at `project`.
 */
export function installationOf(host: Host, directory: string, version: string, project = '/'): string {
  if (version === 'system') return version;
  if (version.startsWith('path:')) {
    const path = version.slice('path:'.length).replace(/^~(?=\/)/, () => host.variable('HOME') ?? '~');
    return resolve(project, path);
  }
  // `ref:main` is kept in `ref-main`, and nvm's `lts/iron` in `lts-iron`.
  const name = version.replace(/^prefix:|\/\*$/g, '').replace(/[:/]/g, '-');
  const spellings = /^v?\d/.test(name) ? [name, name.startsWith('v') ? name.slice(1) : `v${name}`] : [name];
  for (const spelling of spellings) {
    const installed = host.list(directory, spelling);
    const latest = installed
      .filter((each) => /^(?:\.\d+)+$/.test(each.slice(spelling.length)))
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
      .at(-1);
    const exact = installed.find((each) => each === spelling);
    const found = version.startsWith('prefix:') ? (latest ?? exact) : (exact ?? latest);
    if (found) return join(directory, found);
  }
  return join(directory, name);
}
