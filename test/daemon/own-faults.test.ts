import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { daemonSandbox, ROOT, startDaemon } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { logOf } from './support/observe.js';
import { copyPackage, packageWithFs } from './support/package.js';
import { writeProgram } from './support/programs.js';

const SCRIPT = '#!/bin/sh\nwhile getopts a option; do :; done\n';

describe('a failure of our install is not stored', () => {
  /** Each breaks the install, and returns what mends it. */
  const moveAside = (name) => (root) => {
    renameSync(join(root, name), join(root, 'aside'));
    return () => renameSync(join(root, 'aside'), join(root, name));
  };
  const spoil = (text) => (root) => {
    const directory = join(root, 'dist/src/bundled');
    const files = readdirSync(directory).map((name) => join(directory, name));
    const file = files.find((each) => /from "unbash/.test(readFileSync(each, 'utf8')));
    const whole = readFileSync(file);
    appendFileSync(file, text);
    return () => writeFileSync(file, whole);
  };

  test.each([
    ['a package is moved aside', moveAside('node_modules/unbash')],
    ["the worker's code is moved aside", moveAside('dist/daemon/workers/worker.js')],
    ['a module is half written', spoil('function (')],
    ['a module throws as it loads', spoil('null.member;')],
  ])('when %s', async (_, damage) => {
    const root = copyPackage();
    rmSync(join(root, 'node_modules'));
    mkdirSync(join(root, 'node_modules'));
    for (const name of readdirSync(join(ROOT, 'node_modules'))) {
      symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name));
    }
    const daemon = await startDaemon({}, root);
    const path = join(scratch({ script: SCRIPT }), 'script');
    const mend = damage(root);
    await expect(daemon.show(path)).rejects.toThrow(/the analyzer failed|a worker could not start/);
    expect((await daemon.stats()).entries).toBe(0);
    mend();
    expect(await daemon.complete([path, '-'])).toEqual(['-a']);
  });
});

describe('a passing fault of the machine is not stored', () => {
  // While the file `fault` exists, the call that it names fails for the program `inner`.
  const FAILING = `
    const { openSync, readSync, readFileSync, existsSync, readlinkSync } = fs;
    function fail(call, path) {
      const file = process.env.HOME + '/fault';
      if (!String(path).endsWith('/inner') || !existsSync(file)) return;
      const [syscall, code] = readFileSync(file, 'utf8').split(' ');
      if (syscall === call) throw Object.assign(new Error(code), { syscall, code });
    }
    fs.openSync = (path, ...rest) => fail('open', path) ?? openSync(path, ...rest);
    fs.readSync = (fd, ...rest) => fail('read', readlinkSync('/proc/self/fd/' + fd)) ?? readSync(fd, ...rest);`;

  test.each(['open EMFILE', 'open ENOMEM', 'open ENOENT', 'read EIO'])('%s', async (fault) => {
    const daemon = await startDaemon({}, packageWithFs(FAILING));
    const directory = scratch({ wrapper: '#!/bin/sh\nexec inner "$@"\n' });
    const inner = writeProgram(join(directory, 'inner'), 'alpha');
    const offered = (name) => daemon.complete([join(directory, name), '--'], { PATH: directory });
    writeFileSync(join(daemon.home, 'fault'), fault);
    expect([await offered('inner'), await offered('wrapper')]).toEqual([[], []]);
    expect((await daemon.stats()).entries).toBe(0);
    expect(logOf(daemon)).toContainEqual(expect.objectContaining({ cause: `${inner}: ${fault.split(' ')[1]}` }));
    rmSync(join(daemon.home, 'fault'));
    expect([await offered('inner'), await offered('wrapper')]).toEqual([['--alpha'], ['--alpha']]);
  });
});

describe('in the runtime directory', () => {
  function sandboxWithDirectory(root = ROOT) {
    const daemon = daemonSandbox({}, root);
    mkdirSync(dirname(daemon.socket), { mode: 0o700 });
    return { daemon, at: (name) => join(dirname(daemon.socket), name) };
  }

  test('junk in the lock and pid files stops no daemon, and lets no second one start', async () => {
    const { daemon, at } = sandboxWithDirectory();
    for (const name of ['lock', 'pid']) writeFileSync(at(name), 'junk'.repeat(500));
    const { pid } = await daemon.start();
    writeFileSync(at('lock'), 'more junk');
    expect((await daemon.optenumd(['--foreground'])).status).toBe(3);
    expect((await daemon.stats()).pid).toBe(pid);
  });

  test.each(['lock', 'pid', 'socket'])('a directory in place of the %s is named', async (name) => {
    const { daemon, at } = sandboxWithDirectory();
    mkdirSync(at(name));
    expect(await daemon.optenumd()).toMatchObject({ status: 1, stderr: expect.stringContaining(`${at(name)}: `) });
  });

  test('a file that cannot be written for lack of space is named', async () => {
    const full = "const { writeFileSync } = fs; fs.writeFileSync = (_, text) => writeFileSync('/dev/full', text);";
    const { daemon, at } = sandboxWithDirectory(packageWithFs(full));
    expect(await daemon.optenumd()).toMatchObject({ stderr: `optenumd: ${at('pid')}: no space left on device\n` });
  });
});
