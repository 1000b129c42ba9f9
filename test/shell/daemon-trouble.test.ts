import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { encodeRequest, READING_LINE } from '../../daemon/protocol.js';
import { eventually } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { BASH_COMPLETION, installed } from '../support/terminal.js';
import { impostor, LONG_WAITS, NO_DAEMON, ROUTES, SIGN, WHOLE_REPLY } from './impostor.js';
import { ONE_OF_EACH, world } from './world.js';

const NOBODY = 65534;
const COMPLETED = 'demo --verbose ';
const TAB_IN_A_SCRIPT = {
  bash: `COMP_LINE='demo secret --verb' COMP_POINT=18 _optenum_default demo; echo "\${COMPREPLY[*]}"`,
  zsh: "_optenum_load; _optenum_ask 'line=demo secret --verb'; print -r $_optenum_reply",
  fish: "complete -C 'demo secret --verb'",
};

/** Whether a relay is waiting for a daemon to listen in the directory. */
function isWaitingFor(directory) {
  const commandLines = readdirSync('/proc').map((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    } catch {
      return '';
    }
  });
  return commandLines.some((line) => line.includes(`\0${directory}\0`) && line.includes('\0wait\0'));
}

/** One that we can write to. */
function directoryOfAnotherUser() {
  if (process.geteuid() !== 0) return '/var/tmp';
  const directory = scratch();
  chownSync(directory, NOBODY, NOBODY);
  return directory;
}

/** Presses TAB until service is back. */
function expectService(terminal) {
  return eventually(async () => expect(await terminal.lineAfter('demo --verb\t')).toBe(COMPLETED));
}

describe.each(ROUTES)('$name with the $relay relay', (route) => {
  const open = (user, changes = {}) => user.open(route, { PATH: user.pathWith(...route.tools), ...changes });

  test('starts the daemon at the first prompt, and again once it is killed, with its cache', async () => {
    const user = world({}, route.root);
    const terminal = await open(user);
    await eventually(() => user.stats());
    expect(await terminal.lineAfter('demo --verb\t')).toBe(COMPLETED);
    await user.show('demo');
    await user.stop();
    expect(await terminal.lineAfter('demo --verb\t')).toBe(COMPLETED);
    expect(await user.stats()).toMatchObject({ misses: 0, analyses: 0 });
    process.kill(user.pid, 'SIGKILL');
    await expectService(terminal);
    expect(terminal.screen).toMatch(/^ready> [^\n]*$/);
  });

  test('offers nothing from a reply that is cut off, or an error', async () => {
    const user = world({}, route.root);
    const replies = [WHOLE_REPLY.slice(0, -2), 'optenum/1 error no\n', '', WHOLE_REPLY];
    await impostor(user, (socket) => socket.end(replies[0]));
    const terminal = await open(user);
    for (const expected of ['demo --verb', 'demo --verb', 'demo --verb', COMPLETED]) {
      expect(await terminal.lineAfter('demo --verb\t')).toBe(expected);
      expect(terminal.screen).toMatch(/^ready> [^\n]*$/);
      replies.shift();
    }
  });

  test('refuses a socket in a directory that is open to others, or behind a link', async () => {
    const user = world({}, route.root);
    const requests = await impostor(user, (socket) => socket.end(WHOLE_REPLY));
    const directory = dirname(user.socket);
    chmodSync(directory, 0o770);
    expect(await (await open(user)).lineAfter('demo pas\t')).toBe('demo passage.txt ');
    renameSync(directory, `${directory}-moved`);
    symlinkSync(`${directory}-moved`, directory);
    chmodSync(directory, 0o700);
    expect(await (await open(user)).lineAfter('demo --verb\t')).toBe('demo --verb');
    expect(requests).toEqual([]);
  });

  test('waits for a daemon that says it is reading, until a key comes, which is not lost', async () => {
    const user = world({ OPTENUM_TIMEOUT_MS: undefined }, route.root);
    const sockets = [];
    const requests = await impostor(user, (socket) => sockets.push(socket) && socket.write(READING_LINE));
    const terminal = await user.open(
      { ...route, after: LONG_WAITS[route.shell] },
      { PATH: user.pathWith(...route.tools) },
    );
    terminal.type('demo --verb\t');
    await eventually(() => expect(requests).toHaveLength(1));
    sockets[0].end(WHOLE_REPLY);
    await terminal.waitUntil('the option', () => terminal.screen.endsWith('--verbose'));
    await terminal.line('--al');
    terminal.type('\t');
    await terminal.waitUntil('the sign', () => terminal.screen.endsWith(`--al\n${SIGN}`));
    const asked = requests.length;
    terminal.type('x');
    await terminal.waitUntil('the key', () => terminal.screen.endsWith('--verbose --alx'));
    // That was no fault of the daemon's, so no probe comes first.
    terminal.type('\t');
    await eventually(() => expect(requests[asked]?.has('line')).toBe(true));
  });

  test('lets a key end the wait for a daemon that is starting', async () => {
    const user = world({ OPTENUM_TIMEOUT_MS: undefined }, route.root);
    const after = `${NO_DAEMON[route.shell]}; ${LONG_WAITS[route.shell]}`;
    const terminal = await user.open({ ...route, after }, { PATH: user.pathWith(...route.tools) });
    terminal.type('demo --verb\t');
    await eventually(() => expect(isWaitingFor(dirname(user.socket))).toBe(true));
    terminal.type('x');
    await terminal.waitUntil('the key', () => terminal.screen.endsWith('demo --verbx'));
  });

  test('gives up on a daemon that is silent, and then only probes it', async () => {
    const user = world({ OPTENUM_TIMEOUT_MS: undefined }, route.root);
    const requests = await impostor(user, () => {});
    const terminal = await user.open(
      { ...route, after: NO_DAEMON[route.shell] },
      { PATH: user.pathWith(...route.tools) },
    );
    for (let round = 0; round < 3; round++) expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
    expect(requests.filter((fields) => fields.has('line')).length).toBeLessThanOrEqual(1);
    expect(terminal.screen).toMatch(/^ready> [^\n]*$/);
  });
});

describe.each(ONE_OF_EACH)('$name', (setup) => {
  test('gets service back from a daemon that is stopped, or has lost its socket', async () => {
    const user = await world({ OPTENUM_TIMEOUT_MS: '2000' }).start();
    const terminal = await user.open(setup);
    await expectService(terminal);
    process.kill(user.pid, 'SIGSTOP');
    expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
    await expectService(terminal);
    rmSync(user.socket);
    await expectService(terminal);
  });

  test.each([
    ['unset', undefined],
    // fish would create one that is merely missing.
    ['no directory', '/dev/null/run'],
    ["another user's", directoryOfAnotherUser()],
    ['too long', scratch() + '/.'.repeat(40)],
  ])('meets the daemon in the fallback directory when XDG_RUNTIME_DIR is %s', async (_, XDG_RUNTIME_DIR) => {
    const user = world({ XDG_RUNTIME_DIR });
    expect(await (await user.open(setup)).lineAfter('demo --verb\t')).toBe(COMPLETED);
    expect(existsSync(join(user.env.TMPDIR, `optenum-${process.geteuid()}/socket`))).toBe(true);
  });

  test('allows the daemon 2 s for an analysis, unless the user has set a deadline', async () => {
    const user = world({ OPTENUM_TIMEOUT_MS: 'nonsense' });
    const requests = await impostor(user, (socket) => socket.end(WHOLE_REPLY));
    await expectService(await user.open({ ...setup, after: NO_DAEMON[setup.shell] }));
    expect(Object.fromEntries(requests.at(-1))).toMatchObject({ deadline: '400', patience: '2000' });
    await expectService(await user.open({ ...setup, after: NO_DAEMON[setup.shell] }, { OPTENUM_TIMEOUT_MS: '9000' }));
    expect(requests.at(-1).get('deadline')).toBe('7200');
    expect(requests.at(-1).get('patience')).toBeFalsy();
  });

  test('forks nothing when it is loaded, and puts the line in no argument list', async () => {
    const user = await world().start();
    const [shim, trace] = [join(user.home, 'shim'), join(user.home, 'trace')];
    writeFileSync(shim, (await user.optenumctl(['init', setup.shell])).stdout);
    const traced = (script) => {
      writeFileSync(join(user.home, 'script'), script);
      const command = ['-f', '--seccomp-bpf', '-o', trace, '-s', '999', '-e', 'trace=process', setup.shell, 'script'];
      const output = execFileSync(installed('strace'), command, { cwd: user.home, env: user.env, encoding: 'utf8' });
      return { output, calls: readFileSync(trace, 'utf8') };
    };
    const forks = (script) => traced(script).calls.match(/SIGCHLD/g)?.length;
    const before = setup.shell === 'bash' ? BASH_COMPLETION : setup.before;
    expect(forks(`${before}\nsource ${shim}`)).toBe(forks(before));
    const { output, calls } = traced(`source ${shim}\n${TAB_IN_A_SCRIPT[setup.shell]}`);
    expect(output).toContain('--verbose');
    expect(calls).not.toContain('secret');
  });
});

test('the daemon says that it is reading only to a client with patience, and only while it is', async () => {
  const user = await world().start();
  const ask = (line, fields) =>
    text(connect(user.socket).end(encodeRequest('complete', Object.entries({ line, PATH: user.bin, ...fields }))));
  const patient = { deadline: '1', patience: '600000' };
  expect(await ask('demo --verb', patient)).toBe(READING_LINE + WHOLE_REPLY);
  expect(await ask('seek -na', {})).toMatch(/^optenum\/1 ok\noption/);
  await eventually(async () => expect(await ask('demo --verb', patient)).toBe(WHOLE_REPLY));
});
