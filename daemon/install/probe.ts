import { spawn } from 'node:child_process';
import { DIALECTS, type Shell } from '../../src/dialects/dialects.js';
import { SUBPROCESS_TIMEOUT_MS } from '../installation/places.js';
import { isDarwin } from '../platform/platform.js';

/** What a new interactive shell turns out to do. */
export interface Probe {
  loaded: boolean;
  /** Its shim gets a whole reply from the daemon. */
  answered: boolean;
  /** The completion that the command has of its own, if any. */
  own: string;
}

export function probeShell(shell: Shell, commandName = ''): Promise<Probe> {
  const { probe, probesAtLogin } = DIALECTS[shell].startup;
  // A Mac's terminals start login shells.
  const args = [...(probesAtLogin || isDarwin() ? ['-l'] : []), '-i', '-c', probe];
  // In a session of its own, an interactive shell cannot take this terminal.
  const child = spawn(shell, args, {
    env: { ...process.env, OPTENUM_PROBE: commandName, OPTENUM_TIMEOUT_MS: String(SUBPROCESS_TIMEOUT_MS / 2) },
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: SUBPROCESS_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  return new Promise((resolve, reject) => {
    let output = '';
    const finish = (): void => {
      child.stdout.destroy();
      const findings = output.split('\0');
      const own = findings.find((each) => each.startsWith('own='))?.slice('own='.length) ?? '';
      resolve({ loaded: findings.includes('loaded'), answered: findings.includes('answered'), own });
    };
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      output += text;
    });
    child.on('error', reject).on('close', finish);
    // An agent that a startup file left running may hold the pipe open.
    child.on('exit', () => setTimeout(finish, 1000).unref());
  });
}
