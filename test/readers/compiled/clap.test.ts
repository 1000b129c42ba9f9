import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';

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

test('reads that a value is optional in clap 4', async () => {
  const spec = await specOf(join(crate, 'target/release/store4'));
  expect(optionNamed(spec, '--color').argument).toBe('optional');
});

test("a program's own --version takes the place of clap 3's", async () => {
  const spec = await specOf(join(crate, 'target/release/versioned3'));
  expect(spellings(spec).join(' ')).toBe('--help --quiet --version -h -q -v');
});

test.each([2, 3, 4])('reads the command that a program builds with clap %i', async (version) => {
  const spec = await specOf(join(crate, `target/release/store${version}`));
  expect(spellings(spec).join(' ')).toBe('--directory= --help --level= --verbose --version -C= -V -h -q -v');
  expect(optionNamed(spec, '-C')).toEqual({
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
