import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { analyze, areCurrent } from '../../../src/index.js';
import { compileForMac, universal } from '../../support/macos.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build, offered } from './builds.js';
import { build as buildGo, SLOW } from './go-programs.js';

const MAC_BUILDS = {
  'arm64 with chained fixups': { isChained: true },
  'arm64 -Os with binds': { flags: ['-Os'] },
  'x86-64 with binds': { arch: 'x86_64' },
};
const FIXTURES =
  `loop short-only long-only through-callers passes behind-switch on-stack on-heap converted derived-letters
  printed-letters own-getopt compare letters commands struct-array values`.split(/\s+/);

const outline = (spec) => ({
  options: spellings(spec),
  values: spec.options.flatMap(({ names, values }) => (values ? `${names} ${values}` : [])).sort(),
  subcommands: Object.fromEntries(spec.subcommands.map((each) => [each.name, outline(each)])),
});

test.each(FIXTURES)('%s reads as it does on Linux', async (fixture) => {
  const twin = outline(await specOf(build(fixture, BUILDS['clang -O2'])));
  expect(twin.options.length + Object.keys(twin.subcommands).length).toBeGreaterThan(0);
  for (const [name, how] of Object.entries(MAC_BUILDS))
    expect(outline(await specOf(compileForMac(`binary/${fixture}.c`, how))), name).toEqual(twin);
});

test('a Go program reads as it does on Linux', SLOW, async () => {
  const twin = outline(await specOf(buildGo('plain')));
  vi.stubEnv('GOOS', 'darwin');
  onTestFinished(vi.unstubAllEnvs);
  const program = buildGo('plain', { arch: 'arm64' });
  expect(readFileSync(program).includes('libSystem')).toBe(true);
  expect(twin.options.length).toBeGreaterThan(0);
  expect(outline(await specOf(program))).toEqual(twin);
});

test.each(['arm64', 'x86_64'])('the functions that only macOS has are known on %s', async (arch) => {
  const program = compileForMac('macho/habits.c', { arch, flags: ['-O2', '-fno-builtin'] });
  symlinkSync(program, join(dirname(program), 'unpack'));
  expect(await offered(program)).toBe('--from= --to= -z');
  expect(await offered(join(dirname(program), 'unpack'))).toBe('--from= --to= -k');
});

test('the system’s getopt stops at the first operand, and its getopt_long does not', async () => {
  const traitsOf = async (fixture, name) =>
    optionNamed(await specOf(compileForMac(`binary/${fixture}.c`)), name).traits;
  expect((await traitsOf('short-only', '-x')).afterSubcommand).toBe(false);
  expect((await traitsOf('through-callers', '-v')).afterSubcommand).not.toBe(false);
});

test('of a universal file, the part for the target’s processor is read', async () => {
  const file = universal(compileForMac('binary/short-only.c', { arch: 'x86_64' }), compileForMac('binary/long-only.c'));
  const under = (prefix) => ({ root: scratch({ [`${prefix}/.keep`]: '' }) });
  expect(await offered(file, under('opt/homebrew'))).toBe('--display= --sync');
  expect(await offered(file, under('usr/local/Cellar'))).toBe('-0 -x -y=');
});

describe('a library', () => {
  function install(installName, { linkFlags = [], flags = [], ...how } = {}) {
    const root = scratch();
    for (const each of ['lib', 'bin']) mkdirSync(join(root, each));
    const library = compileForMac('binary/library.c', {
      ...how,
      flags: ['-O2', '-DSHARED_NAME="shared"'],
      linkFlags: ['-dylib', '-install_name', installName],
      output: join(root, 'lib/libparse.dylib'),
    });
    const output = join(root, 'bin/tool');
    compileForMac('binary/library-user.c', {
      ...how,
      flags: ['-O2', ...flags],
      linkFlags: [...linkFlags, library],
      output,
    });
    return { root, program: output, library };
  }
  const RUN_PATHS = ['-rpath', '@loader_path/none', '-rpath', '@executable_path/../lib'];

  test.each(Object.entries(MAC_BUILDS))('holds the call or the table, on %s', async (_, { arch, isChained }) => {
    const how = { arch, isChained, linkFlags: RUN_PATHS };
    expect(await offered(install('@rpath/libparse.dylib', how).program)).toBe('--mine= -s');
    const flags = ['-DTABLE_IN_LIBRARY'];
    expect(await offered(install('@rpath/libparse.dylib', { ...how, flags }).program)).toBe('--shared -s');
  });

  test('is found from the real place of a program that is run by a link', async () => {
    const link = join(scratch(), 'tool');
    symlinkSync(install('@loader_path/../lib/libparse.dylib').program, link);
    expect(await offered(link)).toBe('--mine= -s');
  });

  test('is found by its absolute name under the root', async () => {
    const { root, program } = install('/lib/libparse.dylib');
    expect(await offered(program, { root })).toBe('--mine= -s');
    expect(await offered(program)).toBe('');
  });

  test('that was missing is looked for again, unlike the system’s', async () => {
    const { program, library } = install('@rpath/libparse.dylib', { linkFlags: RUN_PATHS });
    const environment = { cwd: '/', variables: {} };
    renameSync(library, `${library}.aside`);
    const { inputs } = await analyze(program, { man: false, environment });
    const ofLibraries = inputs.filter(([, subject]) => subject.endsWith('.dylib'));
    expect(ofLibraries.join()).not.toContain('libSystem');
    expect(areCurrent(ofLibraries, environment)).toBe(true);
    renameSync(`${library}.aside`, library);
    expect(areCurrent(ofLibraries, environment)).toBe(false);
  });
});
