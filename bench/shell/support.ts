import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { openTerminal } from '../../test/support/terminal.js';
import { inSandbox, type Sandbox } from '../daemon/support.js';

export type Terminal = Awaited<ReturnType<typeof openTerminal>>;

const PROGRAMS = ['ls', 'grep'];

/** A scratch user who has run `optenumctl install`, with a daemon that has read the programs. */
export function asInstalledUser<T>(work: (user: Sandbox) => Promise<T>): Promise<T> {
  // A slow TAB is to be measured, not given up on.
  return inSandbox({ OPTENUM_TIMEOUT_MS: '60000' }, async (user) => {
    // Without it, fish starts to read every manual page in the background.
    mkdirSync(join(user.env.XDG_DATA_HOME, 'fish/generated_completions'), { recursive: true });
    await user.optenumctl(['install']);
    await user.start();
    for (const program of PROGRAMS) await user.show(program);
    return work(user);
  });
}

/** The milliseconds from these keys until the shell prints `text`, before the emulator has spent time on it. */
export function untilPrinted(terminal: Terminal, keys: string, text: string): Promise<number> {
  return new Promise((resolve) => {
    const { stdout } = terminal.process;
    const from = terminal.output.length;
    const start = performance.now();
    const look = (): void => {
      if (!terminal.output.includes(text, from)) return;
      resolve(performance.now() - start);
      stdout.off('data', look);
    };
    stdout.on('data', look);
    terminal.type(keys);
  });
}
