import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyze, areCurrent } from '../../../src/index.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build, offered } from './builds.js';

const environment = { cwd: '/', variables: {} };

function install(how, flags, libraryDirectory = 'lib') {
  const root = scratch();
  const directory = join(root, libraryDirectory);
  for (const each of [directory, join(root, 'bin')]) mkdirSync(each, { recursive: true });
  const library = join(directory, 'libparse.so');
  const buildLibrary = (name) =>
    build(
      'library',
      [how[0], '-O2', ...how.filter((flag) => /target|lld/.test(flag))],
      ['-shared', '-fPIC', `-DSHARED_NAME="${name}"`],
      library,
    );
  buildLibrary('shared');
  const program = build('library-user', how, [...flags, `-L${directory}`, '-lparse'], join(root, 'bin/tool'));
  return { root, program, library, buildLibrary };
}

const BESIDE = '-Wl,-rpath,$ORIGIN/../lib';

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test('the call is in a library', async () => {
    expect(await offered(install(how, [BESIDE]).program)).toBe('--mine= -s');
  });

  test('the table is in a library', async () => {
    expect(await offered(install(how, [BESIDE, '-DTABLE_IN_LIBRARY']).program)).toBe('--shared -s');
  });
});

test('finds a library under another root', async () => {
  const { root, program } = install(BUILDS['AArch64 gcc -O2'], [], 'usr/lib/aarch64-linux-gnu');
  expect(await offered(program, { root })).toBe('--mine= -s');
  expect(await offered(program)).toBe('');
});

describe('the search for a library', () => {
  const GCC = BUILDS['gcc -O2'];
  const IN_LIBRARY = '-DTABLE_IN_LIBRARY';
  const MULTIARCH = 'lib/x86_64-linux-gnu';

  /** Throws unless the real loader finds the library too. */
  const run = (program, cwd, env) => execFileSync(program, [], { cwd, env, stdio: 'ignore' });

  test('follows ld.so.conf in its order, before the multiarch directories', async () => {
    const { root, program, library, buildLibrary } = install(GCC, [IN_LIBRARY], `usr/${MULTIARCH}`);
    for (const name of ['first', 'second']) {
      mkdirSync(join(root, name));
      buildLibrary(name);
      renameSync(library, join(root, name, 'libparse.so'));
    }
    buildLibrary('system');
    mkdirSync(join(root, 'etc/more'), { recursive: true });
    writeFileSync(join(root, 'etc/more/a.conf'), 'include /etc/ld.so.conf\n  /second # a remark\n');
    writeFileSync(join(root, 'etc/more/0.disabled'), '/first\n');
    for (const [configuration, expected] of [
      ['# /first\n', '--system -s'],
      ['/first\ninclude more/*.conf\n', '--first -s'],
      ['include /etc/more/*.conf\n/first\n', '--second -s'],
    ]) {
      writeFileSync(join(root, 'etc/ld.so.conf'), configuration);
      expect(await offered(program, { root })).toBe(expected);
    }
  });

  test('expands $LIB as the loader does', async () => {
    const { program } = install(GCC, ['-Wl,-rpath,$ORIGIN/../$LIB'], MULTIARCH);
    run(program, '/', {});
    expect(await offered(program)).toBe('--mine= -s');
  });

  test.each([MULTIARCH, 'lib64', 'lib'])('expands it to %s on a system that keeps its libraries there', async (lib) => {
    const { root, program } = install(GCC, ['-Wl,-rpath,/opt/$LIB'], `opt/${lib}`);
    mkdirSync(join(root, 'usr', lib), { recursive: true });
    expect(await offered(program, { root })).toBe('--mine= -s');
  });

  test.each([
    ['lib', '.'],
    ['/nowhere;../lib', 'bin'],
    ['/nowhere:', 'lib'],
  ])('LD_LIBRARY_PATH=%s counts from the working directory', async (LD_LIBRARY_PATH, directory) => {
    const { root, program } = install(GCC, []);
    const here = { cwd: join(root, directory), variables: { LD_LIBRARY_PATH } };
    const elsewhere = { ...here, cwd: scratch() };
    run(program, here.cwd, here.variables);
    expect(await offered(program, { environment: here })).toBe('--mine= -s');
    expect(await offered(program, { environment: elsewhere })).toBe('');
    const inputs = async () => (await analyze(program, { man: false, environment: here })).inputs;
    await expect.poll(async () => areCurrent(await inputs(), here)).toBe(true);
    expect(areCurrent(await inputs(), elsewhere)).toBe(false);
  });
});

test('a changed library outdates the result, and is read anew', async () => {
  const { program, buildLibrary } = install(BUILDS['gcc -O2'], [BESIDE, '-DTABLE_IN_LIBRARY']);
  const inputs = async () => (await analyze(program, { man: false, environment })).inputs;
  await expect.poll(async () => areCurrent(await inputs(), environment)).toBe(true);
  const before = await inputs();
  buildLibrary('renamed');
  expect(areCurrent(before, environment)).toBe(false);
  expect(await offered(program)).toBe('--renamed -s');
});

test('with the library gone, what is known is not called complete', async () => {
  const { program, library } = install(BUILDS['gcc -O2'], [BESIDE, '-DTABLE_IN_LIBRARY']);
  rmSync(library);
  const { findings } = await analyze(program, { man: false });
  expect(findings[0]).toMatchObject({ rank: 'code', options: [{ names: ['-s'] }] });
});
