import { beforeAll, describe, expect, test } from 'vitest';
import { thoroughly } from '../../../src/gaps/effort.js';
import type { CommandSpec } from '../../../src/spec/model.js';
import { gapsIn } from '../../../src/spec/warning.js';
import { leftOutFor } from '../../support/excerpt.js';
import { newerRust } from '../../support/newer-rust.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { refusedBy, says } from './refusals.js';

const BUILD_MS = 600_000;

function withClap(machine, settings = {}) {
  const rust = newerRust(machine);
  rust.library('anstyle', { features: ['std'] });
  rust.library('clap_lex');
  rust.library('clap_builder', { crates: ['anstyle', 'clap_lex'], features: ['std', 'help'], ...settings });
  return (source, name, flags = []) => rust.program(source, name, ['clap_builder'], flags);
}

/** As a release that is newer than this reader might have. */
const ONE_MORE_FIELD = {
  'src/builder/arg.rs': (source) => source.replace('pub(crate) index:', 'pub(crate) novelty: Option<String>, $&'),
  'src/builder/command.rs': (source) =>
    source
      .replace('    long_help_exists: bool,', '$& novelty: Option<String>,')
      .replace('long_help_exists: false,', '$& novelty: None,'),
};

const depots = {};
const yards = {};
const keepers = {};
const sorters = {};
const others = {};

beforeAll(() => {
  const build = withClap('x86_64', { features: ['std', 'help', 'env'] });
  depots['x86-64'] = build('depot.rs', 'depot');
  depots['a shared library'] = build('depot.rs', 'binding.node', ['--crate-type=cdylib']);
  const buildOther = withClap('aarch64', { features: ['std', 'help', 'env', 'string'], edits: ONE_MORE_FIELD });
  depots['AArch64, with owned names and one more field'] = buildOther('depot.rs', 'depot');
  yards['x86-64'] = build('yard.rs', 'yard');
  others.wheel = build('wheel.rs', 'wheel');
  others.unreachable = build('wheel.rs', 'wheel-cli', ['--cfg', 'unreachable']);
  others.chores = build('chores.rs', 'chores');
  keepers['x86-64'] = build('keeper.rs', 'keeper');
  keepers.AArch64 = buildOther('keeper.rs', 'keeper');
  sorters['x86-64'] = build('sorter.rs', 'sorter');
  sorters.AArch64 = buildOther('sorter.rs', 'sorter');
  yards.AArch64 = withClap('aarch64')('yard.rs', 'yard');
  yards.newer = buildOther('yard.rs', 'yard');
}, BUILD_MS);

describe.each(['x86-64', 'a shared library', 'AArch64, with owned names and one more field'])(
  'clap 4.5 in %s',
  (build) => {
    let spec: CommandSpec;
    beforeAll(async () => {
      spec = await specOf(depots[build]);
    });
    const membersOf = (member, names) => names.map((name) => optionNamed(spec, name)[member]);

    test("gives the program's command, not its helper's", () => {
      expect(spellings(spec).join(' ')).toBe(
        '--fields= --format= --help --label= --limit= --owner= --quiet --retries= --root= --silent --status= --tar --verbose --version --zip -V -h -q -v',
      );
      expect(spec.coverage).toBe('whole');
      expect(optionNamed(spec, '--hush').hidden).toBe(true);
      // A heading is no description.
      expect(membersOf('description', ['-v', '-q'])).toEqual(['say more', undefined]);
    });

    test('gives values, and their kinds', () => {
      expect(optionNamed(spec, '--format')).toMatchObject({
        values: ['json', 'plain'],
        valueDescriptions: { json: 'for programs', plain: 'for people' },
      });
      expect(optionNamed(spec, '--fields').values).toEqual(['name', 'size']);
      expect(membersOf('separator', ['--fields', '--status'])).toEqual([',', undefined]);
      const kinds = membersOf('valueKind', ['--root', '--owner', '--retries', '--limit', '--label']);
      expect(kinds).toEqual(['directory', 'user', 'number', 'number', undefined]);
    });

    test('tells what repeats, and what excludes what', () => {
      expect(membersOf('repeats', ['-v', '--fields', '-q', '--root'])).toEqual([true, true, false, false]);
      expect(membersOf('excludes', ['-q', '--zip', '--root'])).toEqual([['-v', '--verbose'], ['--tar'], undefined]);
      expect(optionNamed(spec, '-v').excludes).toContain('--quiet');
    });

    test('gives aliases and operands, and what a subcommand defers', () => {
      const [put, list] = spec.subcommands;
      expect(put).toMatchObject({ name: 'put', aliases: ['add'] });
      expect(put.operands).toEqual([
        { name: 'shelf', values: ['top', 'bottom'], valueCount: { min: 1, max: 1 } },
        { name: 'FILE', valueKind: 'file', valueCount: { min: 0 } },
      ]);
      expect(spellings(list).join(' ')).toBe('--help --long --verbose -h -v');
    });
  },
);

describe.each(['x86-64', 'AArch64'])('derived subcommands in %s', (machine) => {
  test.each([
    ['--', ['load', 'scrap', 'gate']],
    ['load --', ['scrap', 'gate']],
    ['gate shut --', ['load', 'scrap', 'gate open']],
    ['', ['gate open', 'gate shut']],
    ['gate ', ['load', 'scrap']],
    ['fill --', 'not enough'],
    ['scrap --', 'not enough'],
  ])('for TAB after "%s", %j are not built', async (line, expected) => {
    expect(await leftOutFor(yards[machine], line)).toEqual(expected);
  });
});

test('where the layout of a bare command is in doubt all are built, so that an alias is known', async () => {
  expect(await leftOutFor(yards.newer, 'fill --')).toEqual(['scrap', 'gate']);
});

test('clap 4.5 takes what TAB inserts', async () => {
  expect(await refusedBy(depots['x86-64'], says(/^error:/m))).toEqual([]);
});

test('a flattened struct with the name of the program is not taken for its command', async () => {
  const spec = await specOf(others.wheel);
  expect(spec.subcommands.map(({ name }) => name)).toEqual(['build', 'upload', 'help']);
  expect(spellings(spec)).toEqual(['--help', '-h']);
  expect(gapsIn(spec)).toEqual([]);
});

test.each(['x86-64', 'AArch64'])(
  'a command that is kept in a struct is found from its declarations, in %s',
  async (machine) => {
    const spec = await specOf(keepers[machine]);
    expect(spellings(spec).join(' ')).toBe('--debug --help --quiet --version -V -h');
    expect(spec.subcommands.map(({ name }) => name)).toEqual(['feed', 'wash', 'help']);
    expect(spellings(spec.subcommands[1]).join(' ')).toBe('--brush --dry --help --hose --rinse --soap --warm -h');
    expect(gapsIn(spec)).toEqual([]);
  },
);

describe.each(['x86-64', 'AArch64'])('what only code knows, in %s', (machine) => {
  let spec: CommandSpec;
  beforeAll(async () => {
    spec = await thoroughly(() => specOf(sorters[machine]));
  });

  test('the words that a parser of values takes, unless it takes any', () => {
    expect(['--sort', '--shade', '--title'].map((name) => optionNamed(spec, name).values)).toEqual([
      ['age', 'changed', 'created', 'modification-time-reversed', 'name', 'size'],
      ['dark', 'dawn', 'light'],
      undefined,
    ]);
  });

  test('arguments that are added by way of a hash table', () => {
    expect(spellings(spec).filter((name) => name.startsWith('--no-'))).toEqual(['--no-with-dots', '--no-with-links']);
    expect(gapsIn(spec)).toEqual([]);
  });

  test('a quick reading leaves both for a thorough one', async () => {
    const quick = await specOf(sorters[machine]);
    expect(optionNamed(quick, '--sort').values).toBeUndefined();
    expect(quick.gaps).toContainEqual(expect.objectContaining({ cause: 'cut-short' }));
  });
});

test('a parser of values takes those that TAB inserts', async () => {
  expect(await thoroughly(() => refusedBy(sorters['x86-64']))).toEqual([]);
});

test('a command that has few of the declared arguments is not whole, and says so', async () => {
  const spec = await specOf(others.unreachable);
  expect(spec.coverage).not.toBe('whole');
  expect(gapsIn(spec)).toMatchObject([{ cause: 'one-branch', path: [], explained: { found: 2, declared: 14 } }]);
});

test('a command that demands a subcommand and has none says so', async () => {
  expect(gapsIn(await specOf(others.chores))).toMatchObject([{ cause: 'run-time', path: ['run'] }]);
});

test('tells where options end, and where -3 is an operand', async () => {
  const [, exec, shift] = (await specOf(others.chores)).subcommands;
  expect([exec, shift].map(({ operands }) => operands[0].endsOptions)).toEqual([true, undefined]);
  expect([exec, shift].map(({ options }) => options[0].traits?.negativeOperands)).toEqual([undefined, true]);
});

test('a layout that is not known is reported, and nothing is made of it', { timeout: BUILD_MS }, async () => {
  const spec = await specOf(withClap('x86_64', { flags: ['-Zrandomize-layout'] })('plain.rs', 'plain'));
  expect(gapsIn(spec)).toMatchObject([{ cause: 'unknown-layout' }]);
  expect(spec.options.filter(({ source }) => source === 'clap')).toEqual([]);
});
