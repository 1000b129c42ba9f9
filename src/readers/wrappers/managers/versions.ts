import { join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { readText } from '../../scripts/files.js';

/** Each tool with its versions, as a `.tool-versions` file lists them. */
export function toolVersionsIn(host: Host, file: string | undefined): [tool: string, versions: string[]][] {
  const lines = (file && readText(host, file)?.split('\n')) || [];
  return lines
    .map((line) => line.replace(/#.*/, '').trim().split(/\s+/))
    .flatMap(([tool, ...versions]): [string, string[]][] => (tool ? [[tool, versions]] : []));
}

/** A version may be given in part: `3.12` is the latest `3.12.x`. */
export function installationOf(host: Host, directory: string, version: string): string {
  if (version === 'system') return version;
  const installed = host.list(directory, version);
  const latest = installed
    .filter((name) => /^(?:\.\d+)+$/.test(name.slice(version.length)))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .at(-1);
  return join(directory, installed.includes(version) ? version : (latest ?? version));
}
