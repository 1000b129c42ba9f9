import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { SQLITE_PACKAGE } from '../../../daemon/sqlite.js';
import { copyPackage, world } from '../../shell/world.js';
import { eventually, ROOT } from '../../support/daemon.js';
import { scratch } from '../../support/scratch.js';

/** A user with install scripts off, whose SQLite loads once `build` has made the file `built`, or in `OTHER_NODE`. */
function userWithoutSqlite(build = 'touch built') {
  const prefix = scratch();
  const root = copyPackage(join(prefix, 'lib/node_modules/optenum'));
  const modules = join(root, 'node_modules');
  const sqlite = join(modules, SQLITE_PACKAGE);
  rmSync(modules);
  mkdirSync(sqlite, { recursive: true });
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => each !== SQLITE_PACKAGE)) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  }
  writeFileSync(join(sqlite, 'package.json'), JSON.stringify({ scripts: { install: build, 'build-release': build } }));
  writeFileSync(
    join(sqlite, 'index.js'),
    `if (!process.env.OTHER_NODE) require('fs').statSync(__dirname + '/built');
    module.exports = require(${JSON.stringify(join(ROOT, 'node_modules', SQLITE_PACKAGE))});`,
  );
  const user = world({ npm_config_ignore_scripts: 'true', npm_config_update_notifier: 'false' }, root);
  user.env.PATH = `${user.bin}:${process.env.PATH}`;
  return Object.assign(user, { prefix, root, sqlite });
}

function userWhoSwitchedNode() {
  const user = userWithoutSqlite();
  mkdirSync(join(user.prefix, 'bin'));
  writeFileSync(join(user.prefix, 'bin/node'), `#!/bin/sh\nOTHER_NODE=1 exec ${process.execPath} "$@"\n`, {
    mode: 0o755,
  });
  return user;
}

test('where SQLite cannot load, each command gives one line, whose remedy works', async () => {
  const user = userWithoutSqlite();
  const line = `Node ${process.version} cannot load SQLite; run \`optenumctl install\`\n`;
  expect(await user.optenumd()).toMatchObject({ status: 1, stderr: `optenumd: ${line}` });
  expect(await user.optenumd(['--foreground'])).toMatchObject({ status: 1, stderr: `optenumd: ${line}` });
  expect(await user.optenumctl(['show', 'demo'])).toMatchObject({ status: 1, stderr: `optenumctl: ${line}` });
  const { stdout } = await user.optenumctl(['doctor'], { PATH: user.pathWith('bash') });
  expect(stdout).toMatch(/^BROKEN +node: .* cannot load SQLite\n.*optenumctl install/);

  expect(await user.optenumctl(['install', 'bash'])).toMatchObject({ status: 0, stderr: '' });
  expect((await user.optenumctl(['complete', '--', 'demo', '--verb'])).stdout).toMatch(/^--verbose/);
});

test('a build of SQLite that fails leaves a log, and the shells as they were', async () => {
  const user = userWithoutSqlite('echo no compiler >&2; exit 1');
  const { status, stderr } = await user.optenumctl(['install', 'bash']);
  const [, log] = /^optenumctl: SQLite did not build \(see (.*)\); install python3, make and g\+\+.*\n$/.exec(stderr);
  expect(readFileSync(log, 'utf8')).toMatch(/^no compiler$/m);
  expect([status, existsSync(join(user.home, '.bashrc'))]).toEqual([1, false]);
});

test('install says so if npm left SQLite out', async () => {
  const user = userWithoutSqlite();
  rmSync(user.sqlite, { recursive: true });
  const { stderr } = await user.optenumctl(['install', 'bash']);
  expect(stderr).toMatch(/^optenumctl: Node \S+ cannot load SQLite; install .* and then optenum again.*\n$/);
});

test('after a switch of Node, optenumd starts the daemon in one that can run it, and doctor says so', async () => {
  const user = userWhoSwitchedNode();
  await user.start();
  expect(await user.complete(['demo', '--verb'])).toEqual(['--verbose']);
  const { stdout } = await user.optenumctl(['doctor'], { PATH: user.pathWith('bash') });
  expect(stdout).toContain(`ok      node: ${user.prefix}/bin/node\nnote    node: ${process.execPath} cannot load`);
});

test('after a switch of Node, optenumd --foreground serves until it is told to end', async () => {
  const user = userWhoSwitchedNode();
  const script = join(user.root, 'dist/daemon/optenumd.js');
  const child = spawn(process.execPath, [script, '--foreground'], { env: user.env, stdio: 'ignore' });
  await eventually(() => user.stats());
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(user.pid).toBeUndefined();
});

test('install builds the relay where there is a compiler, and does without where there is none', async () => {
  const root = copyPackage(scratch());
  const relay = join(root, 'dist/relay');
  const user = world({}, root);
  rmSync(relay);
  expect(await user.optenumctl(['install', 'bash'], { CC: 'false' })).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(dirname(relay))).not.toContain('relay');
  expect((await user.optenumctl(['install', 'bash'])).stdout).toContain(`Built ${relay}\n`);
});

// `npm ci` reads this from the lock file, but `npm install` drops it there: put it back. Without it, npm before 12
// runs node-gyp on a package that has nothing to build, and fails where python3 or make is missing.
test('the lock file says that better-sqlite3 needs no build', () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  expect(packages['node_modules/better-sqlite3'].gypfile).toBe(false);
});
