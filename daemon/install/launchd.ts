import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { DAEMON_SCRIPT } from '../build.js';
import { writeIfChanged } from '../files.js';
import { PACKAGE_ROOT, SUBPROCESS_TIMEOUT_MS } from '../installation/places.js';
import { stopDaemon } from '../launch.js';
import { USER_ID } from '../paths.js';
import type { Say } from './systemd.js';

const LABEL = 'optenumd';
const DOMAIN = `gui/${USER_ID}`;
/**
 * An agent gets nothing from a shell's startup files. These say what to prewarm, and where the socket, cache and log
 * are. launchd itself gives the user's TMPDIR to the agent and to each terminal.
 */
const COPIED_VARIABLES = ['PATH', 'XDG_RUNTIME_DIR', 'XDG_CACHE_HOME', 'XDG_CONFIG_HOME', 'XDG_STATE_HOME'];

export function agentFile(): string {
  return join(homedir(), 'Library/LaunchAgents', `${LABEL}.plist`);
}

function launchctl(...args: string[]): boolean {
  return spawnSync('launchctl', args, { stdio: 'ignore', timeout: SUBPROCESS_TIMEOUT_MS }).status === 0;
}

function xmlString(text: string): string {
  if (/\p{Cc}/u.test(text)) throw new Error(`a launchd agent cannot hold the control character in ${text}`);
  return `<string>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</string>`;
}

/** The packaged agent, with Node and the variables pinned. */
function pinnedAgent(node: string): string {
  const variables = COPIED_VARIABLES.map((name) => {
    const value = process.env[name];
    return value ? `    <key>${name}</key>\n    ${xmlString(value)}\n` : '';
  });
  return readFileSync(join(PACKAGE_ROOT, 'launchd', `${LABEL}.plist`), 'utf8')
    .replace('<dict/>', () => `<dict>\n${variables.join('')}  </dict>`)
    .replace(
      /<string>\/usr\/bin\/env<\/string>(\s*)<string>optenumd<\/string>/,
      (_, blank) => xmlString(node) + blank + xmlString(DAEMON_SCRIPT),
    );
}

export function hasAgent(): boolean {
  return existsSync(agentFile());
}

export function isAgentLoaded(): boolean {
  return launchctl('print', `${DOMAIN}/${LABEL}`);
}

export async function installAgent(node: string, say: Say): Promise<void> {
  if (!writeIfChanged(agentFile(), pinnedAgent(node))) return;
  say(`Wrote ${agentFile()}`);
  if (!launchctl('print', DOMAIN)) {
    say('launchd has no desktop session for you; the agent starts at the next login that has one.');
    return;
  }
  // A daemon that a shell started holds the socket's path.
  launchctl('bootout', `${DOMAIN}/${LABEL}`);
  await stopDaemon();
  if (!launchctl('bootstrap', DOMAIN, agentFile())) {
    throw new Error(`the agent did not start; see \`launchctl bootstrap ${DOMAIN} ${agentFile()}\``);
  }
  say(`Started the agent ${LABEL}`);
}

export function removeAgent(say: Say): void {
  if (!hasAgent()) return;
  launchctl('bootout', `${DOMAIN}/${LABEL}`);
  rmSync(agentFile());
  say(`Removed ${agentFile()}`);
}
