import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DAEMON_SCRIPT } from '../build.js';
import { removeIfEmpty, writeIfChanged } from '../files.js';
import { configDirectory, PACKAGE_ROOT, SUBPROCESS_TIMEOUT_MS } from '../installation/places.js';
import { stopDaemon } from '../launch.js';

const UNITS = ['optenumd.socket', 'optenumd.service'];

export type Say = (message: string) => void;

function unitDirectory(): string {
  return join(configDirectory(), 'systemd/user');
}

function systemctl(...args: string[]): boolean {
  return spawnSync('systemctl', ['--user', ...args], { stdio: 'ignore', timeout: SUBPROCESS_TIMEOUT_MS }).status === 0;
}

function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** The packaged unit, with Node pinned, and skipped without a failure once the package is gone. */
function pinnedUnit(name: string, node: string): string {
  const literal = (path: string): string => path.replaceAll('%', '%%');
  const command = `${JSON.stringify(literal(node))} ${JSON.stringify(literal(DAEMON_SCRIPT).replace(/\$/g, '$$$$'))}`;
  return readFileSync(join(PACKAGE_ROOT, 'systemd', name), 'utf8')
    .replace(/^\[Unit\]$/m, (title) => `${title}\nConditionPathExists=${literal(DAEMON_SCRIPT)}`)
    .replace(/(?<=^ExecStart=)\S+ optenumd\b/m, () => command);
}

export function hasUnits(): boolean {
  return UNITS.some((name) => existsSync(join(unitDirectory(), name)));
}

/** Makes the links that `systemctl enable` would, so that it works with no user manager running. */
export async function installUnits(node: string, say: Say): Promise<void> {
  let changed = false;
  for (const name of UNITS) {
    const path = join(unitDirectory(), name);
    const unit = pinnedUnit(name, node);
    if (writeIfChanged(path, unit)) {
      say(`Wrote ${path}`);
      changed = true;
    }
    for (const target of /^WantedBy=(.*)$/m.exec(unit)?.[1]?.split(' ') ?? []) {
      const link = join(unitDirectory(), `${target}.wants`, name);
      if (isLink(link)) continue;
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(path, link);
      say(`Enabled ${name}`);
      changed = true;
    }
  }
  if (!changed) return;
  if (!systemctl('daemon-reload')) {
    say('No systemd user manager answers; the units start at the next login that has one.');
    return;
  }
  // A daemon that a shell started holds the socket's path.
  systemctl('stop', ...UNITS);
  await stopDaemon();
  if (!systemctl('start', ...UNITS)) throw new Error('the units did not start; see `systemctl --user status optenumd`');
  say(`Started ${UNITS.join(' and ')}`);
}

export function removeUnits(say: Say): void {
  if (!hasUnits()) return;
  systemctl('stop', ...UNITS);
  for (const wants of readdirSync(unitDirectory()).filter((name) => name.endsWith('.wants'))) {
    const links = UNITS.map((name) => join(unitDirectory(), wants, name)).filter(isLink);
    for (const link of links) rmSync(link);
    if (links.length > 0) removeIfEmpty(join(unitDirectory(), wants));
  }
  for (const path of UNITS.map((name) => join(unitDirectory(), name)).filter((each) => existsSync(each))) {
    rmSync(path);
    say(`Removed ${path}`);
  }
  systemctl('daemon-reload');
}
