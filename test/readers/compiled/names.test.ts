import { linkSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { analyze } from '../../../src/index.js';
import { readCode } from '../../../src/readers/compiled/read-code.js';
import { optionNamed, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build } from './builds.js';

vi.mock('../../../src/readers/compiled/read-code.js', { spy: true });

const [GCC] = Object.values(BUILDS);
/** A file that has just changed is not taken for the same one twice. */
const settle = () => sleep(50);

async function withNames(program, names) {
  const paths = names.map((name) => join(dirname(program), name));
  for (const [index, path] of paths.entries()) (index === 0 ? linkSync : symlinkSync)(program, path);
  await settle();
  return paths;
}

async function inTurn(paths) {
  vi.mocked(readCode).mockClear();
  const analyses = [];
  for (const path of paths) analyses.push(await analyze(path, { isReadAgain: path !== paths.at(-1) }));
  return { analyses, readings: vi.mocked(readCode).mock.calls.length };
}

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test('a file is read again only for a name that its code tells apart', async () => {
    const paths = await withNames(build('names', how), ['pack', 'unpack', 'pack-2', 'p']);
    const { analyses, readings } = await inTurn(paths);
    expect(analyses.map(({ spec }) => spellings(spec).join())).toEqual(['--level=', '--keep', '--level=', '--level=']);
    expect(readings).toBe(2);
    for (const [index, path] of paths.entries()) expect(analyses[index].spec).toEqual((await analyze(path)).spec);
  });
});

test('a later name has the values too', async () => {
  const { analyses } = await inTurn(await withNames(build('names', GCC), ['pack', 'press']));
  expect(optionNamed(analyses[1].spec, '--level').values).toEqual(['fast', 'best']);
});

test('nothing is kept unless that is asked for, nor of a file that has changed', async () => {
  const program = build('names', GCC);
  await settle();
  vi.mocked(readCode).mockClear();
  await analyze(program);
  await analyze(program, { isReadAgain: true });
  build('popt', GCC, ['-lpopt'], program);
  await settle();
  expect((await analyze(program)).spec.options[0].source).toBe('popt');
  expect(readCode).toHaveBeenCalledTimes(3);
});

test('a later name depends on the same libraries, and sees one that has changed', async () => {
  const library = join(scratch(), 'libparse.so');
  const buildLibrary = (name) => build('library', GCC, ['-shared', '-fPIC', `-DSHARED_NAME="${name}"`], library);
  buildLibrary('before');
  const flags = ['-DTABLE_IN_LIBRARY', `-Wl,-rpath,${dirname(library)}`, `-L${dirname(library)}`, '-lparse'];
  const [one, two, three] = await withNames(build('library-user', GCC, flags), ['one', 'two', 'three']);
  vi.mocked(readCode).mockClear();
  await analyze(one, { isReadAgain: true });
  const { inputs } = await analyze(two, { isReadAgain: true });
  expect(readCode).toHaveBeenCalledTimes(1);
  expect(inputs.map(([, subject]) => subject)).toContain(library);
  buildLibrary('after');
  expect(spellings((await analyze(three)).spec)).toContain('--after');
});
