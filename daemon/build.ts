import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { statPath } from '../src/host/lookups.js';
import { VERSION } from '../src/version.js';
import type { Identity } from './protocol.js';

export type Build = Omit<Identity, 'pid'>;

export const DAEMON_SCRIPT: string = join(import.meta.dirname, 'optenumd.js');
const MANIFEST = createRequire(import.meta.url).resolve('optenum/package.json');

/** Of the code itself, since a checkout changes far more often than its version number. */
function digestOf(directories: string[]): string {
  const hash = createHash('sha256').update(readFileSync(MANIFEST));
  for (const directory of directories.map((name) => join(import.meta.dirname, '..', name))) {
    for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' }).sort()) {
      if (name.endsWith('.js')) hash.update(`${name}\0`).update(readFileSync(join(directory, name)));
    }
  }
  return hash.digest('hex').slice(0, 16);
}

/** Changes whenever the result of an analysis could. */
export function analyzerVersion(): string {
  return digestOf(['src']);
}

export function installedBuild(): Build {
  // npm gives every file the same mtime, so only ctime tells when it was installed.
  return { version: VERSION, build: digestOf(['src', 'daemon']), installedAt: statSync(DAEMON_SCRIPT).ctimeMs };
}

/** Changes when the package is built, installed again or removed. Costs one `stat`. */
export function installStamp(): bigint | undefined {
  return statPath(DAEMON_SCRIPT)?.ctimeNs;
}

function compareVersions(a: string, b: string): number {
  const [first, second] = [a, b].map((version) => version.split('.', 3).map((part) => Number.parseInt(part, 10)));
  return first?.map((part, index) => part - (second?.[index] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

/** An order, so that two installs that are both in use do not keep replacing each other's daemon. */
export function isNewer(ours: Build, theirs: Build): boolean {
  if (ours.build === theirs.build) return false;
  return (compareVersions(ours.version, theirs.version) || ours.installedAt - theirs.installedAt) > 0;
}
