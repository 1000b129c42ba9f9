import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { Types } from '../../../src/readers/compiled/go/go-type.js';
import { leftOutFor } from '../../support/excerpt.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { build, COMPLAINS, names, SLOW, STRIPPED, subcommand } from './go-programs.js';
import { refusedBy } from './refusals.js';

/** A build for this machine is also run, with all that TAB inserts. */
async function acceptedSpecOf(name, options = {}) {
  const program = build(name, options);
  if (options.arch !== 'arm64' && !options.flags)
    expect(await refusedBy(program, COMPLAINS)).toEqual(options.refused ?? []);
  return specOf(program);
}

const PLAIN = `-dry-run -help -include= -louder -max-files= -max-jobs= -noisy-level= -o= -output= -skip-build
  -skip-fetch -skip-pack -timeout=`.split(/\s+/);

describe('flag', SLOW, () => {
  test.each([
    ['stripped', {}],
    ['position-independent', { flags: ['-buildmode=pie', STRIPPED] }],
    ['for AArch64', { arch: 'arm64' }],
    ['not optimized, with symbols', { flags: ['-gcflags=-N -l'] }],
  ])('is read in a program that is %s', async (_, options) => {
    const spec = await acceptedSpecOf('plain', options);
    expect(spellings(spec)).toEqual(PLAIN);
    expect(spec).toMatchObject({ coverage: 'whole', operands: [{ endsOptions: true }] });
    expect(optionNamed(spec, '-o')).toMatchObject({
      names: ['-o', '-output'],
      argument: 'required',
      argumentName: 'FILE',
      description: 'write to FILE',
      source: 'go-flag',
    });
    expect(optionNamed(spec, '-skip-build').description).toBe('do not compile them');
    expect(optionNamed(spec, '-timeout').description).toBe('give up after this long, at most ...');
  });

  test('is read without section headers', async () => {
    const program = build('plain');
    writeFileSync(program, readFileSync(program).fill(0, 0x28, 0x30).fill(0, 0x3c, 0x40));
    expect(spellings(await specOf(program))).toEqual(PLAIN);
  });

  test('gives only the set that is parsed, spelled as the usage text spells it', async () => {
    expect(spellings(await acceptedSpecOf('ownset'))).toEqual(['--help', '--quiet', '--retries=', '-q']);
  });

  test('gives nothing for a program that never parses', async () => {
    expect(spellings(await specOf(build('unparsed')))).toEqual([]);
  });

  test('does not take the keywords of an operand for subcommands', async () => {
    const spec = await acceptedSpecOf('query');
    expect(spellings(spec)).toEqual(['-help', '-raw']);
    expect(spec.subcommands).toEqual([]);
  });

  test('takes a set that parses later words for a subcommand', async () => {
    const spec = await acceptedSpecOf('verbs');
    expect(spellings(spec)).toEqual(['-debug', '-help']);
    expect(names(spec)).toEqual(['pull', 'push']);
    expect(spellings(subcommand(spec, 'push'))).toEqual(['-force']);
    expect(spellings(subcommand(spec, 'pull'))).toEqual(['-depth=']);
  });
});

describe.each(['amd64', 'arm64'])("a program's own way to its flags, on %s", SLOW, (arch) => {
  test('gives the commands in a table and in a map, but no entry that cannot be run', async () => {
    const spec = await acceptedSpecOf('table', { arch });
    expect(spellings(spec)).toEqual(['-debug', '-help']);
    expect(names(spec)).toEqual(['fetch', 'remote', 'reports']);
    expect(names(subcommand(spec, 'reports'))).toEqual(['local', 'off', 'on']);
    expect(subcommand(spec, 'fetch').description).toBe('Get what is new');
    expect(spellings(subcommand(spec, 'fetch'))).toEqual(['-depth=']);
    const remote = subcommand(spec, 'remote');
    expect(names(remote)).toEqual(['add', 'prune']);
    expect(spellings(subcommand(remote, 'add'))).toEqual(['-mirror']);
  });

  test('is followed through a goroutine, reflection and an interface', async () => {
    const spec = await acceptedSpecOf('reflected', { arch });
    expect(spellings(spec)).toEqual(['-help', '-log.file=', '-name=', '-port=']);
    expect(optionNamed(spec, '-log.file').description).toBe('write here');
    expect(optionNamed(spec, '-port')).toMatchObject({ valueKind: 'number', repeats: false });
  });
});

describe('other libraries', SLOW, () => {
  test.each([
    [
      'kong',
      '--color --config= --help --http-retry-2= --no-color --proxy.host= --quiet --speed= --tag= --verbose -c= -h',
    ],
    ['goarg', '--config= --help --max-tries= --quiet --tag= --version -c= -h'],
    ['flaggy', '--config= --help --quiet --version -c= -h'],
  ])('%s is read', async (fixture, shown) => {
    // This version of flaggy takes a subcommand's switch only if another word follows it.
    const spec = await acceptedSpecOf(fixture, fixture === 'flaggy' ? { refused: ['store -f', 'store --force'] } : {});
    expect(spellings(spec).join(' ')).toBe(shown);
    expect(optionNamed(spec, '-c').description).toBe('read settings from FILE');
    expect(names(spec)).toEqual(['store']);
    const store = subcommand(spec, 'store');
    expect(store.description).toBe('keep a file');
    expect(optionNamed(store, '-f')).toMatchObject({ argument: 'none', description: 'overwrite it' });
    expect(spellings(store)).toContain('--config=');
  });

  test('mitchellh/cli gives each command the flags that its help lists, or else those that it parses', async () => {
    const program = build('factories');
    // The library answers a word that is no command with its help, and this status.
    expect(await refusedBy(program, (result) => result.status === 127 || COMPLAINS(result))).toEqual([]);
    const spec = await specOf(program);
    expect(spellings(spec)).toEqual(['--help', '--version']);
    expect(names(spec)).toEqual(['bed', 'plant']);
    const plant = subcommand(spec, 'plant');
    expect(plant.description).toBe('Plant a tree');
    expect(spellings(plant)).toEqual(['-depth=', '-water']);
    expect(optionNamed(plant, '-water').description).toMatch(/^Water it afterwards/);
    expect(spellings(subcommand(subcommand(spec, 'bed'), 'weed'))).toEqual(['-roots']);
  });

  test("a plugin that puts its own name before the user's words is that subcommand of its host", async () => {
    const spec = await acceptedSpecOf('crate-lift');
    expect(names(spec)).toEqual(['down', 'up']);
    expect(spellings(spec)).toEqual(['--gently', '--help', '-h']);
  });

  test("kong's tags tell about the rest of the line", async () => {
    const spec = await specOf(build('kong'));
    expect(optionNamed(spec, '--quiet').excludes).toEqual(['--verbose']);
    expect(optionNamed(spec, '--speed').values).toEqual(['slow', 'fast']);
    expect(optionNamed(spec, '--tag')).toMatchObject({ repeats: true, separator: ',' });
    expect(optionNamed(spec, '--config')).toMatchObject({ repeats: false, valueKind: 'file' });
    expect(optionNamed(spec, '--http-retry-2')).toMatchObject({
      valueKind: 'number',
      description: 'try, and try again',
    });
    expect(subcommand(spec, 'store')).toMatchObject({ aliases: ['st'], operands: [{ values: ['top', 'bottom'] }] });
    expect(subcommand(spec, 'repair').hidden).toBe(true);
  });

  test('pflag answers to the spellings of help that the program has not taken', async () => {
    const spec = await acceptedSpecOf('hosted');
    expect(spellings(spec)).toEqual(['--help', '--host=', '-h=']);
    expect(optionNamed(spec, '--help')).toMatchObject({ names: ['--help'], argument: 'none' });
  });

  test('pflag answers to both spellings of help that a usage text shows', async () => {
    const spec = await acceptedSpecOf('helped');
    expect(spellings(spec)).toEqual(['--help', '--quiet', '-h']);
  });

  test('one that is not known is read by the shape of the calls to the object that parses', async () => {
    const spec = await acceptedSpecOf('shaped');
    expect(spellings(spec)).toEqual(['--keep-comments', '--output=', '--quiet', '-o=', '-q']);
    expect(optionNamed(spec, '-o')).toMatchObject({ names: ['-o', '--output'], description: 'write here' });
  });

  test('a fork of pflag is read, with its own way to take a value', async () => {
    const spec = await acceptedSpecOf('forked');
    expect(spellings(spec)).toEqual(['--help', '--quiet', '--tries=', '-q', '-t=']);
    expect(optionNamed(spec, '--tries').traits.longValue).toBe('joined');
  });
});

describe.each(['amd64', 'arm64'])('options that are declared as structs, on %s', SLOW, (arch) => {
  test.each([
    ['urfave1', '--color --config= --help --quiet --version -c= -h -v', ['help', 'store']],
    ['urfave2', '--color --config= --help --quiet --version -c= -h -v', ['help', 'store']],
    ['kingpin', '--config= --help --quiet --speed= --version -c=', ['help', 'store']],
    ['tagged', '--config= --help --proxy.host= --quiet --speed[=] --version -c= -h', ['store']],
  ])('are read in %s', async (fixture, shown, commands) => {
    const spec = await acceptedSpecOf(fixture, { arch });
    expect(spellings(spec).join(' ')).toBe(shown);
    expect(optionNamed(spec, '-c')).toMatchObject({ argumentName: 'FILE', description: 'read settings from FILE' });
    expect(optionNamed(spec, '--trace').hidden).toBe(true);
    if (shown.includes('--speed')) expect(optionNamed(spec, '--speed').values).toEqual(['slow', 'fast']);
    expect(names(spec)).toEqual(commands);
    expect(subcommand(spec, 'repair').hidden).toBe(true);
    const store = subcommand(spec, 'store');
    expect(store.description).toBe('keep a file');
    expect(optionNamed(store, '-f')).toMatchObject({ argument: 'none', description: 'overwrite it' });
    // urfave/cli alone takes a command's options only before its subcommand.
    expect(spellings(store).includes('--config=')).toBe(!fixture.startsWith('urfave'));
  });
});

describe('cobra', SLOW, () => {
  const INHERITED = ['--help', '--profile=', '--verbose', '-h', '-v'];
  const inheriting = (...own) => [...INHERITED, ...own].sort();

  test.each(['amd64', 'arm64'])('gives the tree of commands on %s', async (arch) => {
    const spec = await acceptedSpecOf('tree', { arch });
    expect(spellings(spec)).toEqual(inheriting('--licence', '--version'));
    expect(names(spec)).toEqual(['about', 'backup', 'completion', 'help', 'key']);
    expect([spec.coverage, spec.gaps?.filter(({ lacks }) => lacks !== 'details') ?? []]).toEqual(['whole', []]);

    const backup = subcommand(spec, 'backup');
    expect(backup.description).toBe('Save files');
    expect(spellings(backup)).toEqual(inheriting('--color[=]', '--exclude=', '--force', '-e='));
    const hidden = backup.options.filter((option) => option.hidden).flatMap((option) => option.names);
    expect(hidden.sort()).toEqual(['--inner', '--old', '--secret', '-f']);
    expect(optionNamed(backup, '-e')).toMatchObject({ argumentName: 'pattern', description: 'leave out a pattern' });
    expect(optionNamed(backup, '--color').values).toEqual(['auto', 'always', 'never']);

    expect(spellings(subcommand(spec, 'completion'))).toEqual(inheriting());

    const key = subcommand(spec, 'key');
    expect(key.description).toBe('Manage the keys of tree');
    expect(spellings(key)).toEqual(inheriting('--host=', '--trace'));
    expect(names(key)).toEqual(['add', 'remove']);
    expect(spellings(subcommand(key, 'remove'))).toEqual(inheriting('--host=', '--remove-all'));
    expect(subcommand(spec, 'debug').hidden).toBe(true);
  });

  test('gives a tree that a recursion builds, and what is known of values, operands and exclusions', async () => {
    const spec = await acceptedSpecOf('deep');
    const leaf = subcommand(subcommand(spec, 'branch'), 'leaf');
    expect(spellings(leaf)).toEqual(['--help', '--large-2=', '--small-1=', '-h']);

    const paint = subcommand(spec, 'paint');
    expect(paint.aliases).toEqual(['p']);
    expect(paint.operands).toEqual([
      { values: ['wall', 'floor'], valueDescriptions: { wall: 'the upright one' }, valueCount: { min: 0 } },
    ]);
    expect(optionNamed(paint, '--wet')).toMatchObject({ excludes: ['--dry'], repeats: false });
    expect(optionNamed(paint, '--colors')).toMatchObject({ repeats: true, separator: ',' });
    expect(optionNamed(paint, '--note').repeats).toBe(true);
    expect(optionNamed(paint, '--note').separator).toBeUndefined();
    expect(optionNamed(paint, '--wait').valueKind).toBe('number');
    expect(optionNamed(paint, '--brush')).toMatchObject({ argumentName: 'shape', values: ['round', 'flat'] });
    expect(optionNamed(paint, '--into').valueKind).toBe('directory');
    expect(optionNamed(paint, '--finish').values).toEqual(['matt', 'gloss']);
    // Its completion function looks at the file system.
    expect(optionNamed(paint, '--like').values).toBeUndefined();
  });
});

describe('what was not seen', SLOW, () => {
  test.each([
    ['unreached', /it links cobra/],
    ['unseen', /5 of the 6 places/],
    ['unread', /reads its arguments in a way/],
  ])('is a gap in %s', async (fixture, text) => {
    const spec = await specOf(build(fixture));
    expect(spec.gaps.filter((gap) => text.test(gap.text))).toMatchObject([{ cause: 'parser-not-followed' }]);
    expect([spec.coverage, spellings(spec).includes('--fast')]).toEqual([undefined, false]);
  });

  test('is a gap in a release of Go whose table of functions is not known', async () => {
    const program = build('plain');
    const bytes = readFileSync(program);
    // The table's header has a number for the layout, two zeros, and the sizes of an instruction and a pointer.
    const header = bytes.toString('latin1').search(/[\xf0\xf1]\xff{3}\0\0.[\b]/);
    writeFileSync(program, bytes.fill(0xe0, header, header + 1));
    expect((await specOf(program)).gaps).toMatchObject([{ cause: 'unknown-layout' }]);
  });

  test("lies on that command of mitchellh/cli's whose steps ran out", async () => {
    const spec = await specOf(build('sluggish'));
    expect(subcommand(spec, 'slow').gaps).toMatchObject([{ cause: 'cut-short' }]);
    expect([spec.gaps, subcommand(spec, 'quick').gaps]).toEqual([undefined, undefined]);
  });

  test("is no gap where the tree is another tool's, and the program's own parser is read", async () => {
    const spec = await specOf(build('guest'));
    expect(spellings(spec)).toEqual(['--help', '--loud', '--times=']);
    expect([spec.subcommands, spec.gaps]).toEqual([[], undefined]);
  });
});

describe('for one TAB', SLOW, () => {
  test("cobra's commands that are not on the line are left out", async () => {
    const program = build('tree');
    expect(await leftOutFor(program, '--')).toEqual(expect.arrayContaining(['backup', 'key']));
    const leftOut = await leftOutFor(program, 'key ');
    expect([leftOut.includes('backup'), leftOut.some((name) => name.startsWith('key'))]).toEqual([true, false]);
  });

  test("so are mitchellh/cli's", async () => {
    expect(await leftOutFor(build('factories'), 'bed weed -')).toEqual(['plant', 'sow']);
  });

  test('a program is traced again only for the first few words, and those on the line', async () => {
    const program = build('many');
    expect(await leftOutFor(program, '-')).toEqual(['grill', 'stew']);
    expect(await leftOutFor(program, 'stew -')).toEqual(['grill']);
    expect(await leftOutFor(program, '')).toEqual([]);
  });
});

describe('a program that compares its arguments by hand', SLOW, () => {
  test.each(['amd64', 'arm64'])('gives what it compares the first one with, on %s', async (arch) => {
    const spec = await acceptedSpecOf('byhand', { arch });
    expect(optionNamed(spec, '--set').joiner).toBe(':');
    expect(spellings(spec).join(' ')).toBe(
      '--all? --almost-all? --also? --brief? --check? --depth= --follow-every-single-link? --set= -a? -b? -c?',
    );
  });
});

test.each(['tree', 'table', 'kingpin', 'tagged', 'kong'])(
  'damage to %s never crashes the reader',
  SLOW,
  async (fixture) => {
    const program = build(fixture);
    const whole = readFileSync(program);
    const damage = fc.record({
      start: fc.integer({ min: 0x1000, max: whole.length - 1 }),
      length: fc.integer({ min: 1, max: 200_000 }),
      pattern: fc.uint8Array({ minLength: 1, maxLength: 9 }),
    });
    const survives = fc.asyncProperty(damage, async ({ start, length, pattern }) => {
      writeFileSync(program, Buffer.from(whole).fill(pattern, start, Math.min(start + length, whole.length)));
      expect((await analyze(program, { man: false })).error).toBeUndefined();
    });
    await fc.assert(survives, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 10) });
  },
);

test('a type whose fields are said to lie beyond exact numbers is read to an end', () => {
  const STRUCT = 25;
  const words = { 23: STRUCT, 56: 2 ** 62, 64: 1000 };
  const memory = { integer: (address) => words[address], bytes: () => Buffer.alloc(0) };
  expect([...new Types(memory, {}).at(0).fields.keys()]).toEqual(['']);
});
