import { mkdirSync, rmSync } from 'node:fs';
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
