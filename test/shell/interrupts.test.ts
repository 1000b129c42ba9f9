import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { UNKNOWN_REPLY } from '../../daemon/completion/reply.js';
import { READING_LINE } from '../../daemon/protocol.js';
import { eventually } from '../support/daemon.js';
import { openTerminal } from '../support/terminal.js';
import { impostor, LONG_WAITS, NO_DAEMON, ROUTES, SIGN, WHOLE_REPLY } from './impostor.js';
import { SETUPS, world } from './world.js';

const LINE = 'echo >armed; demo --verb';
const LEFT = '\x02';
let columns = 120;
const INTERRUPTS = {
  'Ctrl-C': (terminal) => terminal.type('\x03'),
  'Ctrl-Z': (terminal) => terminal.type('\x1a'),
  'Ctrl-\\': (terminal) => terminal.type('\x1c'),
  'Ctrl-D': (terminal) => terminal.type('\x04'),
  resize: (terminal) => terminal.resize(--columns),
};
/** What the daemon says before it lets a TAB wait. One that is starting does not listen yet. */
const WAITS = { reading: READING_LINE, silent: '', starting: undefined };

async function waitingShell(route, wait, more = '') {
  const user = world({ OPTENUM_TIMEOUT_MS: undefined }, route.root);
  const waiting = [];
  let isReleased = false;
  const answer = (socket, fields) => {
    if (fields.get('line')?.endsWith('ready')) socket.end(WHOLE_REPLY);
    else if (isReleased) socket.end(UNKNOWN_REPLY);
    else waiting.push(socket) && socket.write(WAITS[wait]);
  };
  if (WAITS[wait] !== undefined) await impostor(user, answer);
  const after = `${NO_DAEMON[route.shell]}; ${LONG_WAITS[route.shell]}; ${more}`;
  const terminal = await user.open({ ...route, after }, route.tools && { PATH: user.pathWith(...route.tools) });
  // From then on, bash has a relay that stays.
  if (WAITS[wait] !== undefined) await terminal.lineAfter('demo ready\t');
  return {
    user,
    terminal,
    async tab(keys) {
      await terminal.clear();
      isReleased = false;
      terminal.type(keys);
      await terminal.waitUntil('the line', () => terminal.screen.includes('--verb'));
      terminal.type('\t');
      await terminal.waitUntil('the sign', () => terminal.screen.includes(SIGN));
    },
    /** No key ends the wait for a silent daemon. */
    release(reply = UNKNOWN_REPLY) {
      isReleased = true;
      for (const socket of waiting.splice(0)) socket.end(reply);
    },
  };
}

const isCancelled = (terminal) => () => /(^|\n)ready>$/.test(terminal.screen);

describe.each([...SETUPS, ...ROUTES.filter(({ relay, shell }) => relay !== 'compiled' && shell !== 'zsh')])(
  '$name, with and without optenum (%#)',
  (route) => {
    // A slower relay takes signals alike in each wait.
    test.each(route.relay ? ['reading'] : Object.keys(WAITS))(
      'takes an interrupt as at the prompt, while the daemon is %s',
      async (wait) => {
        const { user, terminal, tab, release } = await waitingShell(route, wait);
        const alone = await openTerminal(route.shell, user.env, route.before);
        for (const [name, interrupt] of Object.entries(INTERRUPTS)) {
          // With text after the cursor, Ctrl-D deletes in every shell.
          const keys = `${LINE} ab${LEFT.repeat(3)}`;
          await Promise.all([tab(keys), alone.lineAfter(keys)]);
          const [ours, expected] = await Promise.all(
            [terminal, alone].map(async (each) => {
              interrupt(each);
              if (name === 'Ctrl-C') await each.waitUntil('a new prompt', isCancelled(each));
              // The terminal drops the keys that come with a signal.
              else if (each === terminal && wait === 'silent') setTimeout(release, 50);
              return each.line('x');
            }),
          );
          expect(`${name}: ${ours}`).toBe(`${name}: ${expected}`);
          expect(terminal.screen).not.toContain(SIGN);
        }
        await terminal.run('jobs >jobs; echo pas*');
        expect(terminal.screen).toContain('passage.txt');
        expect(readFileSync(join(user.home, 'jobs'), 'utf8')).toBe('');
        expect(existsSync(join(user.home, 'armed'))).toBe(false);
      },
    );
  },
);

describe.each(SETUPS)('$name', (setup) => {
  test('runs nothing at Enter after Ctrl-C', async () => {
    const { user, terminal, tab } = await waitingShell(setup, 'reading');
    await tab(LINE);
    terminal.type('\x03');
    await terminal.waitUntil('a new prompt', isCancelled(terminal));
    terminal.type('\r');
    await terminal.run('true');
    expect(existsSync(join(user.home, 'armed')) || user.somethingRan()).toBe(false);
  });

  test('leaves no trace of the sign, also within a long line at the foot of the screen', async () => {
    const { terminal, release } = await waitingShell(setup, 'reading');
    const tail = ` ${'0123456789'.repeat(25)}`;
    await terminal.run('seq 300');
    terminal.type(`demo --verb${tail}\x01${'\x06'.repeat(11)}`);
    await terminal.line();
    const text = () => terminal.screen.slice(terminal.screen.lastIndexOf('\n300\n')).replaceAll('\n', '');
    await terminal.waitUntil('the whole line', () => text().endsWith(tail));
    const before = text();
    terminal.type('\t');
    await terminal.waitUntil('the sign', () => terminal.screen.includes(SIGN));
    release();
    await terminal.waitUntil('no sign', () => text() === before);
    terminal.type('x');
    await terminal.waitUntil('the key', () => text() === before.replace('--verb', '--verbx'));
  });
});

test.each(SETUPS.filter(({ shell }) => shell !== 'fish'))("$name runs and keeps the user's trap", async (setup) => {
  const { user, terminal, tab, release } = await waitingShell(setup, 'reading', "trap 'echo >>trapped' INT");
  await tab(LINE);
  terminal.type('\x03');
  await eventually(() => expect(existsSync(join(user.home, 'trapped'))).toBe(true));
  release();
  await terminal.run('trap');
  expect(terminal.screen).toMatch(/trap -- 'echo >> ?trapped' (SIG)?INT/);
  expect(readFileSync(join(user.home, 'trapped'), 'utf8')).toBe('\n');
});

test('fish keeps the list that follows the sign', async () => {
  const { terminal, tab, release } = await waitingShell(SETUPS.at(-1), 'reading');
  await tab('demo --verb');
  release(WHOLE_REPLY.replace('--verbose', '--verba\t\n--verbose'));
  await terminal.waitUntil('the list', () => /^ready> demo --verb\n--verba +--verbose$/.test(terminal.screen));
  expect(await terminal.line()).toBe('demo --verb');
});

test('bash cancels the line at Ctrl-C while it waits for the relay that stays', async () => {
  const user = world();
  let count = 0;
  const isFirst = () => count++ === 0;
  await impostor(user, (socket, fields) =>
    fields.get('line').endsWith('ready') ? socket.end(WHOLE_REPLY) : isFirst() && terminal.type('\x03'),
  );
  const terminal = await user.open({ shell: 'bash', after: NO_DAEMON.bash });
  await terminal.lineAfter('demo ready\t');
  await terminal.clear();
  terminal.type(`${LINE}\t`);
  await terminal.waitUntil('a new prompt', () => /\nready>$/.test(terminal.screen));
  expect(await terminal.line('x')).toBe('x');
});
