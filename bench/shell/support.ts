import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { inSandbox, type Sandbox } from '../daemon/support.js';

export const PROGRAMS = ['ls', 'grep', 'tar'];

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
