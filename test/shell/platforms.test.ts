import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually } from '../support/daemon.js';
import { ROOT } from '../support/sandbox.js';
import { installed, openTerminal } from '../support/terminal.js';
import { SETUPS, world } from './world.js';

const DARWIN = { OPTENUM_PLATFORM: 'darwin' };

describe.each(SETUPS)("$name on the Mac's side", (setup) => {
  test('starts the daemon, also after one was killed, and completes', async () => {
    const user = await world({ ...DARWIN, XDG_RUNTIME_DIR: undefined }).start();
    const killed = user.pid;
    process.kill(killed, 'SIGKILL');
    await eventually(() => expect(existsSync(`/proc/${killed}`)).toBe(false));
    const terminal = await user.open(setup);
    await eventually(() => user.stats());
    for (const [typed, expected] of [
      ['demo --verb', 'demo --verbose '],
      ['vault --group roo', 'vault --group root '],
      ['vault --host=localho', 'vault --host=localhost '],
    ]) {
      expect(await terminal.lineAfter(`${typed}\t`)).toBe(expected);
    }
    // zsh lists the processes on its terminal, and fish all but itself.
    const pid = String(setup.shell === 'fish' ? process.pid : terminal.pid);
    await terminal.screenAfter(
      `vault --pid=${pid.slice(0, -1)}\t${setup.shell === 'bash' ? '\t' : ''}`,
      new RegExp(`\\D${pid}\\b`),
    );
  });
});

test("bash keeps out of /proc on the Mac's side", async () => {
  const user = await world(DARWIN).start();
  const trace = join(user.home, 'trace');
  const script = `. ${ROOT}/shell/optenum.bash; _optenum_prompt 2>/dev/null
    COMP_LINE='demo --verb' COMP_POINT=11 _optenum_default demo; echo "\${COMPREPLY[*]}"`;
  const command = ['-o', trace, '-e', 'trace=file', 'bash', '-c', script];
  expect(execFileSync(installed('strace'), command, { env: user.env, encoding: 'utf8' })).toBe('--verbose\n');
  expect(readFileSync(trace, 'utf8')).not.toContain('"/proc');
});

test('a bash that is too old says so once, and goes on with its startup file', async () => {
  const user = world();
  // The real variable cannot be set.
  const shim = readFileSync(join(ROOT, 'shell/optenum.bash'), 'utf8').replaceAll('BASH_VERSINFO', 'pretended');
  const startup = `pretended=(3 2); alias here='echo aliased'\n${shim}\necho went on`;
  expect((await openTerminal('bash', user.env, startup)).screen).toMatch(/needs bash 4.4 or later[^>]*\nwent on\n/);
  const terminal = await openTerminal('bash', user.env, startup);
  expect(terminal.screen).toBe('went on\nready>');
  await terminal.run('here; complete -p; echo "<${PROMPT_COMMAND-}>"');
  expect(terminal.screen).toContain('\naliased\n<>\n');
});
