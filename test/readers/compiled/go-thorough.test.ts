import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { refusedLines } from '../../support/accepted.js';
import { FIXTURES } from '../../support/compile.js';
import { newerPackages } from '../../support/newer-debian.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { build, COMPLAINS, names, newerGo, SLOW, STRIPPED, subcommand } from './go-programs.js';

const thoroughSpecOf = (program) => specOf(program, { thorough: true });

/** A build for this machine is also run, with all that TAB inserts. */
async function acceptedSpecOf(name, options) {
  const program = build(name, options);
  const spec = await thoroughSpecOf(program);
  if (options.arch === 'amd64') expect(refusedLines(spec, [program], COMPLAINS)).toEqual([]);
  return spec;
}

describe.each(['amd64', 'arm64'])('on %s', SLOW, (arch) => {
  test('a framework that is handed a command is followed to the flags that it asks for', async () => {
    const spec = await specOf(build('framed', { arch }));
    expect(spellings(spec)).toEqual(['--help', '--log-file=', '-h']);
    expect(spellings(subcommand(spec, 'scan'))).toEqual(['--depth=', '--help', '--log-file=', '-h']);
    expect(spec.coverage).toBe('whole');
  });

  test('what another project supplies is followed in a second reading, which a quick one asks for', async () => {
    const quick = await specOf(build('supplied', { arch }));
    expect(names(quick)).not.toContain('order');
    expect(quick.gaps.map(({ cause }) => cause)).toEqual(expect.arrayContaining(['cut-short', 'parser-not-followed']));
    const spec = await acceptedSpecOf('supplied', { arch });
    expect([names(spec), spec.gaps]).toEqual([['about', 'count', 'help', 'order'], undefined]);
    expect(spellings(subcommand(spec, 'order'))).toEqual(['--help', '--urgent', '-h']);
  });

  test('commands that no trace sees being made join the command that was given unknown ones', async () => {
    const quick = await specOf(build('unseen', { arch }));
    expect(quick.gaps.flatMap(({ explained }) => explained ?? [])).toEqual([{ found: 1, declared: 6 }]);
    const spec = await acceptedSpecOf('unseen', { arch });
    expect(names(spec)).toEqual(['completion', 'help', 'reap', 'sow', 'water', 'weed']);
    // The call that adds them is still not followed.
    expect(spec).toMatchObject({
      coverage: 'whole',
      gaps: [{ lacks: 'details', explained: { found: 5, declared: 6 } }],
    });
  });

  test('a command that is added to an unknown one joins the one that was handed to unknown code', async () => {
    const spec = await acceptedSpecOf('modules', { arch });
    expect(names(spec)).toEqual(['completion', 'help', 'send']);
    expect(spellings(subcommand(subcommand(spec, 'send'), 'mail'))).toEqual(['--early', '--help', '--signed', '-h']);
  });

  test("a tree that is not seen to reach its library is the program's if it has its name", async () => {
    const spec = await acceptedSpecOf('unreached', { arch });
    expect([spellings(spec), spec.coverage]).toEqual([['--help', '--version', '-h', '-v'], undefined]);
  });

  test('values are those that a check accepts or a completion function lists', async () => {
    const program = build('checked', { arch });
    expect((await specOf(program)).gaps).toMatchObject([{ cause: 'cut-short', lacks: 'details' }]);
    const spec = await thoroughSpecOf(program);
    if (arch === 'amd64') expect(refusedLines(spec, [program], COMPLAINS)).toEqual([]);
    const valuesOf = (name) => optionNamed(spec, name).values?.toSorted();
    expect(valuesOf('--restart')).toEqual(['always', 'no', 'on-failure', 'unless-stopped']);
    expect(valuesOf('--level')).toEqual(['high', 'low']);
    expect(valuesOf('--side')).toEqual(['north', 'south']);
    expect([valuesOf('--label'), valuesOf('--count')]).toEqual([undefined, undefined]);
    expect(optionNamed(spec, '--output')).toMatchObject({
      values: ['json', 'table', 'yaml'],
      valueDescriptions: { table: 'for people' },
    });
    expect(optionNamed(spec, '--config')).toMatchObject({ valueKind: 'file', extensions: ['yaml', 'yml'] });
    expect(optionNamed(spec, '--key')).toMatchObject({ valueKind: 'file', extensions: ['pem'] });
    expect(spec.gaps).toBeUndefined();
  });

  test('urfave/cli 3 is read with its inherited flags, clusters and default command', async () => {
    const root = newerPackages(['golang-github-urfave-cli-v3-dev'], { dependencies: false, release: 'forky' });
    const spec = await acceptedSpecOf('urfave3', { arch, root, go: newerGo() });
    expect(spellings(spec).join(' ')).toBe(
      '--all --color --debug --help --long --no-color --speed= --version -a -d -h -v',
    );
    expect(names(spec)).toEqual(['list', 'quiet', 'store']);
    expect(spec.operands).toBeUndefined();
    expect(optionNamed(spec, '--speed').values.toSorted()).toEqual(['fast', 'slow']);
    expect(spellings(subcommand(spec, 'store'))).toEqual(['--debug', '--force', '--help', '-f', '-h']);
    expect(optionNamed(subcommand(spec, 'store'), '-f').traits.clusters).toBe(true);
    expect(spellings(subcommand(subcommand(spec, 'quiet'), 'inner'))).toEqual(['--debug', '-d']);
  });

  test("paerser's options are the paths to the fields of a struct", async () => {
    const spec = await specOf(build('configured', { arch }));
    expect(spellings(spec).join(' ')).toBe('--api.port= --debug --help --log --log.level= --log.tags= -h');
    expect(optionNamed(spec, '--log.tags')).toMatchObject({ description: 'add these', separator: ',', repeats: true });
    expect(subcommand(spec, 'version').description).toBe('show the version');
  });
});

test("kong's tags are read as the release that is linked reads them", SLOW, async () => {
  const root = newerPackages(['golang-github-alecthomas-kong-dev'], { dependencies: false });
  const earlier = await specOf(build('kongnewer', { root }));
  expect(optionNamed(earlier, '--output').names).toEqual(['--output', '--o', '--out']);
  expect([optionNamed(earlier, '--output').description, names(earlier)]).toEqual([undefined, []]);

  const overlay = join(scratch(), 'overlay.json');
  const added = join(root, 'usr/share/gocode/src/github.com/alecthomas/kong/added.go');
  writeFileSync(overlay, JSON.stringify({ Replace: { [added]: join(FIXTURES, 'languages/go/kong-1.16.go') } }));
  const spec = await specOf(build('kongnewer', { root, flags: [STRIPPED, `-overlay=${overlay}`] }));
  expect(optionNamed(spec, '--output')).toMatchObject({ description: 'write here' });
  expect(optionNamed(spec, '--output').names.toSorted()).toEqual(['--out', '--output', '-o']);
  expect(optionNamed(spec, '--in-quiet').excludes).toEqual(['--in-loud']);
  expect(spec.subcommands).toMatchObject([{ name: 'refresh', aliases: ['up'], description: 'bring up to date' }]);
  expect(spec.operands).toBeUndefined();
});
