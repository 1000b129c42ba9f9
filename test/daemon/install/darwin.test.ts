import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { daemonSandbox, ROOT } from '../../support/daemon.js';
import { installed } from '../../support/terminal.js';

const AGENT = 'Library/LaunchAgents/optenumd.plist';
const LOADS = 'declare -F _optenum_load; echo "$MINE"';

function mac(files = {}) {
  const user = daemonSandbox({ OPTENUM_PLATFORM: 'darwin', XDG_CONFIG_HOME: undefined });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(user.home, name), text, { mode: 0o755 });
  const run = (shell, ...args) =>
    execFileSync(installed(shell), args, { env: user.env, encoding: 'utf8', stdio: 'pipe' });
  const hooked = (name) =>
    existsSync(join(user.home, name)) && readFileSync(join(user.home, name), 'utf8').includes('optenumctl');
  return Object.assign(user, { run, hooked });
}

function readPlist(path) {
  const script = 'import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], "rb"))))';
  return JSON.parse(execFileSync('python3', ['-c', script, path], { encoding: 'utf8' }));
}

test.each([
  [{}, ['.bash_profile', '.bashrc']],
  [{ '.bash_profile': 'MINE=yes\n# . ~/.bashrc\n', '.profile': '' }, ['.bash_profile', '.bashrc']],
  [{ '.bash_profile': 'MINE=yes\n. ~/.bashrc\n' }, ['.bashrc']],
  [{ '.profile': 'MINE=yes\n' }, ['.bashrc', '.profile']],
])('a login bash loads the shim and its own profile, given %j', async (files, expected) => {
  const user = mac(files);
  await user.optenumctl(['install', 'bash']);
  expect((await user.optenumctl(['install', 'bash'])).stdout).toMatch(/^Nothing changed/);
  expect(['.bash_profile', '.bashrc', '.profile'].filter(user.hooked)).toEqual(expected);
  expect(user.run('bash', '-lic', LOADS)).toContain(`_optenum_load\n${Object.keys(files).length > 0 ? 'yes' : ''}\n`);
  expect(user.run('dash', '-lc', 'echo "<${_optenum_root-}>"')).toBe('<>\n');
  await user.optenumctl(['uninstall']);
  expect(readdirSync(user.home).filter((name) => /bash[_r]|profile/.test(name) && name !== '.bash_history')).toEqual(
    Object.keys(files),
  );
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(user.home, name), 'utf8')).toBe(text);
});

test("zsh and fish keep their places, and nushell has Apple's unless XDG_CONFIG_HOME is set", async () => {
  const user = mac();
  await user.optenumctl(['install', 'zsh', 'fish', 'nu']);
  await user.optenumctl(['install', 'nu'], { XDG_CONFIG_HOME: join(user.home, 'mine') });
  const files = [
    '.zshrc',
    '.config/fish/config.fish',
    'Library/Application Support/nushell/config.nu',
    'mine/nushell/config.nu',
  ];
  expect(files.filter(user.hooked)).toEqual(files);
  await user.optenumctl(['uninstall']);
  expect(files.filter(user.hooked)).toEqual([]);
});

test('the agent is a property list that pins Node and the PATH, and is loaded and unloaded', async () => {
  const user = mac({ '../bin/launchctl': '#!/bin/sh\necho "$*" >>"$HOME/calls"\n' });
  const [agent, PATH] = [join(user.home, AGENT), `${user.env.PATH}:/a <&> $& b`];
  expect((await user.optenumctl(['install', 'zsh', '--launchd'], { PATH })).stdout).toContain('Started the agent');
  expect(readPlist(agent)).toEqual({
    ...readPlist(join(ROOT, 'launchd/optenumd.plist')),
    Label: 'optenumd',
    ProgramArguments: [
      expect.stringMatching(/^\/.*node$/),
      join(ROOT, 'dist/daemon/optenumd.js'),
      '--foreground',
      '--prewarm',
    ],
    EnvironmentVariables: expect.objectContaining({ PATH, XDG_RUNTIME_DIR: user.env.XDG_RUNTIME_DIR }),
    RunAtLoad: true,
    Umask: 0o077,
  });
  expect((await user.optenumctl(['install', 'zsh'], { PATH })).stdout).toMatch(/^Nothing changed/);
  expect((await user.optenumctl(['uninstall'])).stdout).toContain(`Removed ${agent}`);
  const domain = `gui/${process.geteuid()}`;
  const calls = [
    `print ${domain}`,
    `bootout ${domain}/optenumd`,
    `bootstrap ${domain} ${agent}`,
    `bootout ${domain}/optenumd`,
  ];
  expect(readFileSync(join(user.home, 'calls'), 'utf8').trimEnd().split('\n')).toEqual(calls);
  expect(existsSync(agent)).toBe(false);
});

test('without a desktop session the agent waits for a login, and doctor says that it is not loaded', async () => {
  const user = mac({ '../bin/launchctl': '#!/bin/sh\nexit 125\n' });
  expect(await user.optenumctl(['install', 'bash', '--launchd'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('next login'),
  });
  const { stdout } = await user.optenumctl(['doctor']);
  expect(stdout).toMatch(/^note +agent: launchd has not loaded/m);
  expect(stdout).toMatch(/^ok +bash: a new shell loads the shim/m);
});

test.each([
  ['--systemd', 'darwin', 'macOS has no systemd; use --launchd'],
  ['--launchd', '', '--launchd is for macOS; use --systemd'],
])('%s is refused on the other system, before anything is changed', async (flag, OPTENUM_PLATFORM, message) => {
  const user = mac();
  expect(await user.optenumctl(['install', flag], { OPTENUM_PLATFORM })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(user.home)).toEqual([]);
});
