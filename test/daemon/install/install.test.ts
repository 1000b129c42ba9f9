import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyPackage, world } from '../../shell/world.js';
import { daemonSandbox, ROOT } from '../../support/daemon.js';
import { scratch } from '../../support/scratch.js';
import { openTerminal } from '../../support/terminal.js';

const STARTUP_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };

function read(user, path) {
  return readFileSync(join(user.home, path), 'latin1');
}

function filesIn(directory) {
  return readdirSync(directory, { recursive: true }).filter((name) => !lstatSync(join(directory, name)).isDirectory());
}

test('install hooks up each shell with one line, after which TAB works, whatever Node is on the PATH', async () => {
  const user = world();
  const { status, stdout } = await user.optenumctl(['install']);
  expect(status).toBe(0);
  writeFileSync(join(user.bin, 'node'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  for (const [shell, file] of Object.entries(STARTUP_FILES)) {
    expect(stdout).toContain(join(user.home, file));
    expect(read(user, file)).toMatch(/^[^\n]* # added by optenumctl install\n$/);
    await user.stop();
    const terminal = await openTerminal(shell, user.env, `source ~/${file}`);
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  }
});

test('install can be repeated, and uninstall leaves each byte as it was', async () => {
  const user = daemonSandbox();
  const original = '# caf\xe9\r\nalias l=ls';
  writeFileSync(join(user.home, '.bashrc'), original, { encoding: 'latin1', mode: 0o640 });
  writeFileSync(join(user.home, '.zshrc'), '');
  await user.optenumctl(['install']);
  const installed = read(user, '.bashrc');
  expect(installed.startsWith(`${original}\nif `)).toBe(true);
  expect((await user.optenumctl(['install'])).stdout).toMatch(/^Nothing changed/);
  expect(read(user, '.bashrc')).toBe(installed);

  expect((await user.optenumctl(['uninstall'])).stdout).toContain(`Removed the line from ${user.home}/.bashrc`);
  expect(read(user, '.bashrc')).toBe(original);
  expect(statSync(join(user.home, '.bashrc')).mode & 0o777).toBe(0o640);
  expect(filesIn(user.home)).toEqual(['.bashrc', '.zshrc']);
  expect((await user.optenumctl(['uninstall'])).stdout).toMatch(/^Nothing changed/);
});

test('a line that was moved stays in its place, and what was added after it stays too', async () => {
  const user = daemonSandbox();
  const stale = '. /old/place # added by optenumctl install\n';
  writeFileSync(join(user.home, '.bashrc'), `first\n  ${stale}last\n${stale}`);
  await user.optenumctl(['install', 'bash']);
  expect(read(user, '.bashrc')).toMatch(/^first\n {2}if [^\n]*init\.bash[^\n]*\nlast\n$/);
  expect(existsSync(join(user.home, '.zshrc'))).toBe(false);
  await user.optenumctl(['uninstall']);
  expect(read(user, '.bashrc')).toBe('first\nlast\n');
});

test('a startup file that is a link stays one', async () => {
  const user = daemonSandbox();
  const dotfiles = scratch({ bashrc: 'mine\n' });
  symlinkSync(join(dotfiles, 'bashrc'), join(user.home, '.bashrc'));
  await user.optenumctl(['install', 'bash']);
  expect(readFileSync(join(dotfiles, 'bashrc'), 'utf8')).toContain('optenum');
  await user.optenumctl(['uninstall']);
  expect(lstatSync(join(user.home, '.bashrc')).isSymbolicLink()).toBe(true);
  expect([readdirSync(dotfiles), read(user, '.bashrc')]).toEqual([['bashrc'], 'mine\n']);
});

test.each(['exported', 'set in .zshenv'])('ZDOTDIR is honoured when %s', async (how) => {
  const user = daemonSandbox();
  if (how !== 'exported') writeFileSync(join(user.home, '.zshenv'), 'echo hello; ZDOTDIR=~/zsh\n');
  await user.optenumctl(['install', 'zsh'], how === 'exported' ? { ZDOTDIR: join(user.home, 'zsh') } : {});
  expect(read(user, 'zsh/.zshrc')).toContain('init.zsh');
  await user.optenumctl(['uninstall']);
  expect(existsSync(join(user.home, 'zsh/.zshrc'))).toBe(false);
});

test('a startup file that cannot be changed is named with the line, and the others are done', async () => {
  const user = daemonSandbox();
  mkdirSync(join(user.home, '.bashrc'));
  const { status, stderr } = await user.optenumctl(['install']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^optenumctl: .*\.bashrc: .*directory; add this line to it yourself: if .*init\.bash.*\n$/);
  expect(read(user, '.zshrc')).toContain('init.zsh');
});

test('a shell that is not known is refused', async () => {
  for (const command of ['init', 'install']) {
    const { status, stderr } = await daemonSandbox().optenumctl([command, 'csh']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('bash, zsh, fish')]);
  }
});

test('a package at an awkward path works, and once it is gone the lines are silent', async () => {
  const root = copyPackage(join(scratch(), "it's $(a) package"));
  const user = daemonSandbox({ XDG_DATA_HOME: join(scratch(), 'data "here"') }, root);
  await user.optenumctl(['install']);
  const load = (shell, then) =>
    spawnSync(shell, ['-c', `source ~/${STARTUP_FILES[shell]} && ${then}`], { env: user.env, encoding: 'utf8' });
  expect(load('bash', 'echo $_optenum_root; _optenum_load; type -t _optenum_ask').stdout).toBe(`${root}\nfunction\n`);
  expect(load('fish', 'functions -q __optenum_ask && echo $__optenum_root').stdout).toBe(`${root}\n`);
  for (const gone of [root, user.env.XDG_DATA_HOME]) {
    rmSync(gone, { recursive: true });
    for (const shell of Object.keys(STARTUP_FILES)) {
      expect(load(shell, 'true')).toMatchObject({ status: 0, stdout: '', stderr: '' });
    }
  }
});

test("the Node of the package's own prefix is pinned, if it can run the daemon", async () => {
  const prefix = scratch({ 'bin/node': `#!/bin/sh\nexec ${process.execPath} "$@"\n` });
  const user = daemonSandbox({}, copyPackage(join(prefix, 'lib/node_modules/optenum')));
  expect((await user.optenumctl(['init', 'bash'])).stdout).toContain(`_optenum_node=${prefix}/bin/node\n`);
  writeFileSync(join(prefix, 'bin/node'), '#!/bin/sh\nexit 1\n');
  expect((await user.optenumctl(['init', 'bash'])).stdout).toContain(`_optenum_node=${process.execPath}\n`);
});

test('install --systemd writes and enables units that systemd accepts, and uninstall removes them', async () => {
  const user = daemonSandbox({}, copyPackage(join(scratch(), '100% $pkg')));
  const units = join(user.home, '.config/systemd/user');
  expect((await user.optenumctl(['install', '--systemd', 'bash'])).stdout).toContain('No systemd user manager answers');
  expect(filesIn(units).sort()).toEqual([
    'default.target.wants/optenumd.service',
    'optenumd.service',
    'optenumd.socket',
    'sockets.target.wants/optenumd.socket',
  ]);
  expect(read(user, '.config/systemd/user/optenumd.service')).toMatch(
    new RegExp(`^ExecStart="${process.execPath}" "/.*/100%% \\$\\$pkg/dist/daemon/optenumd.js" --foreground`, 'm'),
  );
  const verify = ['--user', '--man=no', 'verify', join(units, 'optenumd.service'), join(units, 'optenumd.socket')];
  const { status, stderr } = spawnSync('systemd-analyze', verify, { env: user.env, encoding: 'utf8' });
  expect([status, stderr.includes('optenumd')]).toEqual([0, false]);
  expect((await user.optenumctl(['install', '--systemd', 'bash'])).stdout).toMatch(/^Nothing changed/);
  await user.optenumctl(['uninstall']);
  expect(filesIn(units)).toEqual([]);
});

test('where a user manager answers, the units take over from a daemon that a shell started', async () => {
  const user = await daemonSandbox().start();
  writeFileSync(join(user.bin, 'systemctl'), '#!/bin/sh\necho "$*" >> ~/calls\n', { mode: 0o755 });
  expect((await user.optenumctl(['install', '--systemd', 'bash'])).stdout).toContain('Started optenumd.socket');
  expect(read(user, 'calls')).toMatch(/^--user daemon-reload\n.*\n--user start optenumd.socket optenumd.service\n$/);
  expect(user.pid).toBeUndefined();
});

test("install replaces an older installation's daemon", async () => {
  const user = await daemonSandbox().start();
  const older = user.pid;
  const root = copyPackage(scratch());
  appendFileSync(join(root, 'dist/daemon/optenumd.js'), '// newer\n');
  spawnSync(process.execPath, [join(root, 'dist/daemon/optenumctl.js'), 'install', 'bash'], { env: user.env });
  expect((await user.stats()).pid).not.toBe(older);
});

test('uninstall stops the daemon', async () => {
  const user = await daemonSandbox().start();
  expect((await user.optenumctl(['uninstall'])).stdout).toBe('Stopped the daemon.\n');
  expect(user.pid).toBeUndefined();
});

test('install links the manual pages that are missing, and uninstall removes those alone', async () => {
  const prefix = scratch({ 'share/man/man1/optenum.1': 'another' });
  const root = copyPackage(join(prefix, 'lib/node_modules/optenum'));
  cpSync(join(ROOT, 'man'), join(root, 'man'), { recursive: true });
  const user = daemonSandbox({}, root);
  const pages = join(prefix, 'share/man/man1');
  await user.optenumctl(['install', 'bash']);
  expect(readFileSync(join(pages, 'optenumd.1'))).toEqual(readFileSync(join(ROOT, 'man/optenumd.1')));
  expect((await user.optenumctl(['install', 'bash'])).stdout).toMatch(/^Nothing changed/);
  await user.optenumctl(['uninstall']);
  expect(readdirSync(pages)).toEqual(['optenum.1']);
  expect(readFileSync(join(pages, 'optenum.1'), 'utf8')).toBe('another');
});
