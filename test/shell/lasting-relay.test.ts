import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../support/daemon.js';
import { ROOT } from '../support/sandbox.js';
import { installed } from '../support/terminal.js';
import { world } from './world.js';

const user = world();
const directory = dirname(user.socket);
const fifosOf = (shell) => readdirSync(directory).filter((name) => name.startsWith(`relay-${shell}-`));

/** The relays that stay with this shell. */
function relaysOf(shell) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8').endsWith(`\0${directory}\x00100\0stay\0${shell}\0`);
    } catch {
      return false;
    }
  });
}

test('a warm TAB in bash forks nothing', async () => {
  await user.start();
  await user.show('demo');
  const trace = join(user.home, 'trace');
  // A busy machine must not make it give up on that relay.
  const script = `. ${ROOT}/shell/optenum.bash; _optenum_load; _optenum_quick_ms=9000
    tab() { COMP_LINE='demo --verb' COMP_POINT=11 _optenum_default demo; echo "\${COMPREPLY[*]}"; COMPREPLY=(); }
    tab; echo warm; tab; tab`;
  const command = ['-o', trace, '-e', 'trace=process,write', 'bash', '-c', script];
  const output = execFileSync(installed('strace'), command, { env: user.env, encoding: 'utf8' });
  expect(output).toBe('--verbose\nwarm\n--verbose\n--verbose\n');
  const [cold, warm] = readFileSync(trace, 'utf8').split('"warm\\n"');
  expect(cold).toMatch(/clone|fork/);
  expect(warm).not.toMatch(/clone|fork/);
});

test("the relay holds nothing of its shell's, and ends with it", async () => {
  const terminal = await user.open({ shell: 'bash', after: 'exec 7>held' });
  const shell = terminal.pid;
  await terminal.lineAfter('demo --verb\t');
  const [relay] = relaysOf(shell);
  const held = () => readdirSync(`/proc/${relay}/fd`).map((each) => readlinkSync(`/proc/${relay}/fd/${each}`));
  await eventually(() =>
    expect(held()).toEqual(
      fifosOf(shell)
        .sort()
        .map((name) => join(directory, name)),
    ),
  );
  expect(readlinkSync(`/proc/${relay}/cwd`)).toBe('/');
  await terminal.run('wait; ls -l /proc/self/fd/');
  expect(terminal.screen).not.toContain('relay');
  terminal.type('exit\r');
  await eventually(() => expect([...fifosOf(shell), ...relaysOf(shell)]).toEqual([]));
});

test.each(['SIGKILL', 'SIGSTOP', 'its FIFOs gone'])('TAB goes on with that relay after %s', async (trouble) => {
  const terminal = await user.open({ shell: 'bash' });
  await terminal.lineAfter('demo --verb\t');
  const relay = Number(relaysOf(terminal.pid)[0]);
  if (trouble.startsWith('SIG')) process.kill(relay, trouble);
  else for (const name of fifosOf(terminal.pid)) rmSync(join(directory, name));
  expect(await terminal.lineAfter('demo --wi\t')).toBe('demo --width=');
  if (trouble === 'SIGSTOP') process.kill(relay, 'SIGCONT');
  expect(await terminal.lineAfter('demo --al\t')).toBe('demo --all ');
});

test('a reply that is larger than a FIFO, and not ASCII, arrives whole', async () => {
  const terminal = await user.open({ shell: 'bash' });
  const names = Array.from({ length: 400 }, (_, number) => `é${'x'.repeat(200)}${number}`);
  for (const name of names) writeFileSync(join(user.home, name), '');
  await terminal.lineAfter('demo --verb\t');
  expect(await terminal.lineAfter('demo -wé\t')).toBe(`demo -wé${'x'.repeat(200)}`);
  expect(await terminal.lineAfter('demo --wi\t')).toBe('demo --width=');
});
