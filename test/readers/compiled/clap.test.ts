import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { refusedBy, says } from './refusals.js';

const DEBIAN_CRATES = `[source.crates-io]
replace-with = "debian"
[source.debian]
directory = "/usr/share/cargo/registry"
`;

let crate = '';

beforeAll(() => {
  crate = scratch({ 'home/config.toml': DEBIAN_CRATES });
  cpSync(join(FIXTURES, 'languages/rust'), crate, { recursive: true });
  const env = { PATH: '/usr/bin:/bin', CARGO_HOME: join(crate, 'home') };
  execFileSync('/usr/bin/cargo', ['build', '--release', '--offline'], { cwd: crate, env, stdio: 'pipe' });
}, 900_000);

test('reads that a value is optional in clap 4, and what a value parser lists', async () => {
  const spec = await specOf(join(crate, 'target/release/store4'));
  expect(optionNamed(spec, '--color').argument).toBe('optional');
  expect(optionNamed(spec, '--level').values).toEqual(['fast', 'best']);
});

test("a program's own --version takes the place of clap 3's", async () => {
  const spec = await specOf(join(crate, 'target/release/versioned3'));
  expect(spellings(spec).join(' ')).toBe('--help --quiet --version -h -q -v');
});

test.each([2, 3, 4])('reads the command that a program builds with clap %i', async (version) => {
  const spec = await specOf(join(crate, `target/release/store${version}`));
  expect(spellings(spec).join(' ')).toBe('--directory= --help --level= --verbose --version -C= -V -h -q -v');
  expect(optionNamed(spec, '-C')).toMatchObject({
    names: ['-C', '--directory'],
    argument: 'required',
    argumentName: 'DIR',
    description: 'work in there',
    source: 'clap',
  });
  expect(optionNamed(spec, '-q').description).toBe('say less');
  expect(optionNamed(spec, '--trace').hidden).toBe(true);

  const [put, list, help] = spec.subcommands;
  expect([put.name, list.name, help.name]).toEqual(['put', 'list', 'help']);
  expect(put.description).toBe('Store a file');
  expect(spellings(put).join(' ')).toBe('--compress --encrypt --help --verbose -h -v');
  expect(spellings(list).join(' ')).toBe('--help --verbose -h -v');
});

test.each([2, 3, 4])('obeys the settings of the commands of clap %i', async (version) => {
  const spec = await specOf(join(crate, `target/release/settings${version}`));
  expect(spec.subcommands.map((each) => [each.name, each.hidden ?? spellings(each).join(' ')])).toEqual([
    ['put', '--force --help --version -V -h'],
    ['bare', '--all'],
    ['repair', true],
  ]);
  expect(spec.operands).toEqual([{ name: 'place', valueCount: { min: 1, max: 1 } }, { valueKind: 'subcommand' }]);
  expect(optionNamed(spec, '--mode').traits.longValue).toBe('joined');
});

test('reads how many values an option takes in clap 4', async () => {
  const spec = await specOf(join(crate, 'target/release/settings4'));
  const counts = ['--size', '--tags', '--color'].map((name) => optionNamed(spec, name).valueCount);
  expect(counts).toEqual([{ min: 2, max: 2 }, { min: 1 }, undefined]);
});

const PROGRAMS = ['versioned3', ...[2, 3, 4].flatMap((version) => [`store${version}`, `settings${version}`])];

test.each(PROGRAMS)('%s takes what TAB inserts', async (name) => {
  // A line that stops before its subcommand is unfinished, not wrong.
  const isRefusal = says(/^error:(?!.*(?:requires a subcommand|subcommand is required))/m);
  expect(await refusedBy(join(crate, 'target/release', name), isRefusal)).toEqual([]);
});
