import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { environmentFields } from '../../daemon/completion/client.js';
import { encodeRequest } from '../../daemon/protocol.js';
import { createSandbox } from '../../test/support/sandbox.js';

export type Sandbox = ReturnType<typeof createSandbox>;

export const SYSTEM_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

const DEFAULT_SETTINGS = { OPTENUM_BACKGROUND_PRIORITY: undefined, OPTENUM_WORKER_IDLE_SECONDS: undefined };

/** A scratch user with the system's PATH and the daemon's default settings. No daemon runs yet, and none is left. */
export async function inSandbox<T>(
  variables: Record<string, string>,
  work: (daemon: Sandbox) => Promise<T>,
): Promise<T> {
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'optenum-')));
  const daemon = createSandbox(top, { PATH: SYSTEM_PATH, ...DEFAULT_SETTINGS, ...variables });
  try {
    return await work(daemon);
  } finally {
    await daemon.stop();
    rmSync(top, { recursive: true, force: true });
  }
}

/** What the bash shim sends for a TAB at the end of `line`, less its deadline. */
export function tabRequest(daemon: Sandbox, line: string): string {
  const fields = environmentFields({ cwd: daemon.home, variables: daemon.env });
  return encodeRequest('complete', fields.set('shell', 'bash').set('line', line).set('type', '9'));
}

/** With no checks, so that the client adds as little as it can to a measured time. */
export function roundTrip(socket: string, request: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    connect(socket)
      .on('data', (chunk: Buffer) => chunks.push(chunk))
      .on('end', () => resolve(Buffer.concat(chunks).toString()))
      .on('error', reject)
      .write(request);
  });
}

/** `VmRSS` is what the process holds now, and `VmHWM` the most that it ever held. */
export function megabytesOf(pid: number | undefined, figure: 'VmRSS' | 'VmHWM'): number {
  return Number(new RegExp(`${figure}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

export async function untilWorkersAreReleased(daemon: Sandbox): Promise<void> {
  while ((await daemon.stats()).workers > 0) await sleep(500);
  await sleep(1000);
}
