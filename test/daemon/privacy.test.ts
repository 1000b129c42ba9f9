import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cacheFile, logFile, socketDirectory, USER_ID } from '../../daemon/paths.js';
import { makeStorageDirectory, whyNotPrivate } from '../../daemon/private-directory.js';
import { MAX_LOG_BYTES, openLog } from '../../daemon/service/log.js';
import { daemonSandbox, startDaemon } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { writeProgram } from './support/programs.js';

const NOBODY = 65534;

/** Only root can give a directory away; any other user finds root's own. */
function anotherUsersDirectory() {
  if (USER_ID !== 0) return '/var/tmp';
  const directory = scratch();
  chownSync(directory, NOBODY, NOBODY);
  return directory;
}

function filesUnder(directory) {
  return readdirSync(directory, { recursive: true }).map((name) => join(directory, name));
}

describe("the socket's directory", () => {
  test('is under XDG_RUNTIME_DIR', () => {
    const XDG_RUNTIME_DIR = scratch();
    expect(socketDirectory({ XDG_RUNTIME_DIR })).toBe(`${XDG_RUNTIME_DIR}/optenum`);
  });

  const made = (name) => join(scratch({ [`${name}/file`]: '' }), name);
  test.each([
    ['unset', () => undefined],
    ['empty', () => ''],
    ['relative', () => '.'],
    ['missing', () => join(scratch(), 'missing')],
    ['a file', () => join(made('a'), 'file')],
    ["another user's", anotherUsersDirectory],
    ['too long', () => made('x'.repeat(80))],
    ['not ASCII', () => made('é')],
  ])('falls back when that is %s', (_, directory) => {
    const TMPDIR = scratch();
    expect(socketDirectory({ XDG_RUNTIME_DIR: directory(), TMPDIR })).toBe(`${TMPDIR}/optenum-${USER_ID}`);
  });

  test('is under /tmp when TMPDIR is no use either', () => {
    expect(socketDirectory({ TMPDIR: made('x'.repeat(80)) })).toBe(`/tmp/optenum-${USER_ID}`);
  });

  test('serves as well in the fallback', async () => {
    const daemon = await startDaemon({ XDG_RUNTIME_DIR: undefined });
    expect(daemon.socket).toBe(`${daemon.env.TMPDIR}/optenum-${USER_ID}/socket`);
    expect((await daemon.optenumctl(['stats'])).status).toBe(0);
  });

  function withMode(directory, mode) {
    mkdirSync(directory);
    chmodSync(directory, mode);
  }

  test.each([
    ['it is open to other users (mode 777)', (directory) => withMode(directory, 0o777)],
    ['it is open to other users (mode 750)', (directory) => withMode(directory, 0o750)],
    ['it is a symbolic link', (directory) => symlinkSync(scratch(), directory)],
  ])('is refused by every command if %s', async (reason, make) => {
    const daemon = daemonSandbox({ XDG_RUNTIME_DIR: undefined });
    const directory = dirname(daemon.socket);
    make(directory);
    const results = [
      await daemon.optenumd(),
      await daemon.optenumd(['--foreground']),
      await daemon.optenumctl(['stats']),
      await daemon.optenumctl(['stop']),
    ];
    for (const { status, stderr } of results) {
      expect([status, stderr.replace(/^\w+: /, '')]).toEqual([1, `refusing to use ${directory}: ${reason}\n`]);
    }
    expect(readdirSync(directory)).toEqual([]);
  });

  test("is refused if it is another user's", () => {
    expect(whyNotPrivate(anotherUsersDirectory())).toBe('it belongs to another user');
  });
});

describe('what the daemon keeps', () => {
  test('is closed to other users, and holds no word of a command line', async () => {
    const daemon = daemonSandbox({ OPTENUM_LOG_LEVEL: 'debug' });
    mkdirSync(dirname(cacheFile(daemon.env)), { recursive: true, mode: 0o755 });
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await daemon.start();
    expect(await daemon.complete(['KEY=hunter2', 'tool', 'hunter2', '--al'])).toEqual(['--alpha']);
    await daemon.complete(['hunter2', '--hunter2']);
    await expect(daemon.show('hunter2')).rejects.toThrow('command not found');

    const directories = [daemon.socket, cacheFile(daemon.env), logFile(daemon.env)].map((path) => dirname(path));
    const files = directories.flatMap(filesUnder);
    expect(files).toEqual(expect.arrayContaining([daemon.socket, cacheFile(daemon.env), logFile(daemon.env)]));
    expect([...directories, ...files].filter((path) => statSync(path).mode & 0o077)).toEqual([]);
    expect(files.filter((path) => statSync(path).isFile() && readFileSync(path).includes('hunter2'))).toEqual([]);
  });

  test("is not put in another user's home", () => {
    const directory = USER_ID === 0 ? join(anotherUsersDirectory(), '.cache/optenum') : '/usr/.cache/optenum';
    expect(() => makeStorageDirectory(directory)).toThrow(/belongs to another user|EACCES|EROFS/);
    expect(existsSync(dirname(directory))).toBe(false);
  });

  test('goes under HOME where an XDG variable is unset or relative', () => {
    const variables = { HOME: '/home/a', XDG_STATE_HOME: 'state' };
    expect(cacheFile(variables)).toMatch(/^\/home\/a\/\.cache\/optenum\/cache-[0-9a-f]{12}\.sqlite$/);
    expect(logFile(variables)).toBe('/home/a/.local/state/optenum/optenumd.log');
  });

  test('the log stays within two files of a fixed size, with the newest lines', () => {
    const directory = scratch();
    const log = openLog(join(directory, 'log'), 'info');
    for (let line = 1; line <= 400; line++) log.info({ line }, 'x'.repeat(5000));
    expect(readdirSync(directory)).toEqual(['log', 'log.1']);
    for (const file of filesUnder(directory)) expect(statSync(file).size).toBeLessThanOrEqual(MAX_LOG_BYTES);
    expect(readFileSync(join(directory, 'log'), 'utf8')).toContain('"line":400');
  });
});
