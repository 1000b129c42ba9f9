import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { answerCompletion } from '../../daemon/completion/answer.js';
import { nameFilesFor } from '../../src/complete/complete.js';
import { commandFileProblems, layerAt, problemsAt } from '../../src/overlay/files.js';
import { overlaid } from '../../src/overlay/overlay.js';
import { command, option } from '../complete/specs.js';
import { scratch } from '../support/scratch.js';

const OWN = '.config/optenum/commands';
const PATH = scratch(Object.fromEntries('tool make pnpm git cargo docker uv'.split(' ').map((name) => [name, ''])));
const TOOL = command(['--stage=', '--stale', '-q --quiet'], [command(['--legacy', '--level'], [], { name: 'bake' })]);

/** Presses TAB in a home with these files. The result is the kind of the reply, and then its candidates. */
function homeWith(files, spec) {
  const home = scratch(files);
  const variables = { PATH, HOME: home, XDG_DATA_DIRS: `${home}/first:${home}/second` };
  const tab = async (line, more = {}) => {
    const fields = new Map(Object.entries({ ...variables, cwd: home, line, ...more }));
    const [, heading, ...lines] = (await answerCompletion(fields, async () => spec)).split('\n').slice(0, -2);
    return [heading.split('\t')[0], ...lines.map((each) => each.replace(/\t$/, '').replace('\t', '='))].join(' ');
  };
  return { home, tab, environment: { cwd: home, variables } };
}

describe("a user's file", () => {
  const { tab } = homeWith(
    {
      [`${OWN}/tool.toml`]: `version = 1
[options]
"--stage" = { values = { rehearsal = "try it", live = "" } }
"--stale" = { hidden = true }
"-j, --jobs" = { values = [1, 2], separate = true }
"--quiet, --silent" = { description = "hush" }
"--plan" = { extensions = ".toml" }
"--name" = { live = "variables", everywhere = true }
[subcommands.bake.options."--legacy"]
hidden = true
[subcommands.brew]
description = "make tea"
aliases = ["steep"]
operands = [{ values = ["green"] }, { live = "make-targets", repeats = true }]
`,
      Makefile: 'pot:\n',
      'trip.toml': '',
      'trip.txt': '',
      'trunk/file': '',
    },
    TOOL,
  );

  test.each([
    ['tool --sta', 'option --stage='],
    ['tool --stage=', 'value rehearsal=try it live'],
    ['tool --j', 'option --jobs'],
    ['tool -j ', 'value 1 2'],
    ['tool --si', 'option --silent=hush'],
    ['tool --plan tr', 'value trip.toml trunk/'],
    ['tool --plan trip.tx', 'file'],
    ['tool bake --l', 'option --level'],
    ['tool bake --name ED', 'value EDITOR'],
    ['tool br', 'command brew=make tea'],
    ['tool steep ', 'value green'],
    ['tool brew green pot ', 'value pot'],
  ])('%j gives %j', async (line, expected) => {
    expect(await tab(line, { names: 'EDITOR HOME' })).toBe(expected);
  });
});

test('a file holds from the next TAB, needs no reading, and outranks those that are shipped', async () => {
  const values = (name, value) => `[options."${name}"]\nvalues = ["${value}"]\n`;
  const { home, tab } = homeWith({
    'second/optenum/commands/tool.toml': values('-a', 'second') + values('-b', 'second') + values('-c', 'second'),
    'first/optenum/commands/tool.toml': values('-a', 'first') + values('-b', 'first'),
    [`${OWN}/tool.toml`]: values('-a', 'own'),
    'other/optenum/commands/tool.toml': values('-a', 'other'),
  });
  expect([await tab('tool -a '), await tab('tool -b '), await tab('tool -c ')]).toEqual([
    'value own',
    'value first',
    'value second',
  ]);
  expect(await tab('tool -a ', { XDG_CONFIG_HOME: `${home}/other` })).toBe('value other');
  writeFileSync(join(home, OWN, 'tool.toml'), values('-a', 'new'));
  expect(await tab('tool -a ')).toBe('value new');
});

test('a mistake costs only its key, and is told with its line', async () => {
  const text = `like = "other"
[options."--stage"]
values = [
  "live",
]
hiden = true
live = "git-twigs"

[options.stale]
[subcommands.bake]
hidden = "yes"
`;
  const { home, tab, environment } = homeWith(
    { [`${OWN}/tool.toml`]: text, [`${OWN}/other.toml`]: '\nlike = tool' },
    TOOL,
  );
  expect(await tab('tool --stage ')).toBe('value live');
  expect(
    commandFileProblems('tool', environment).map(
      ({ path, line, message }) => `${path.slice(home.length + OWN.length + 2)}:${line}: ${message}`,
    ),
  ).toEqual([
    expect.stringMatching(/^tool.toml:6: unknown key hiden; the keys here are .*hidden/),
    expect.stringMatching(/^tool.toml:7: live has to be one of .*git-branches/),
    "tool.toml:9: stale is not an option's name, such as --stage",
    'tool.toml:11: hidden has to be true or false',
    'other.toml:2: not valid TOML: invalid value',
  ]);
});

test.each(['version = 2\n[options."--stale"]\nhidden = true', '[options."--stale"\nhidden = true'])(
  'a file that cannot be understood changes nothing (%#)',
  async (text) => {
    const { tab, environment } = homeWith({ [`${OWN}/tool.toml`]: text }, TOOL);
    expect(await tab('tool --sta')).toBe('option --stage= --stale');
    expect(commandFileProblems('tool', environment)).toMatchObject([{ line: 1 }]);
  },
);

test('`like` takes over the files of another command, even in a circle, and leaves the reading as it was', async () => {
  const before = structuredClone(TOOL);
  const files = { [`${OWN}/tool.toml`]: 'like = "make"', [`${OWN}/make.toml`]: 'like = "tool"', Makefile: 'pot:\n' };
  expect(await homeWith(files, TOOL).tab('tool po')).toBe('value pot');
  expect(TOOL).toEqual(before);
});

describe('the conventions', () => {
  const files = {
    'package.json': '{"scripts": {"build": "", "-x": "", "bad\\u001b[2J": "", "test": ""}}',
    'site/site.mk': 'publish: ## Send \x1b[1mit\n',
    'site/broken/package.json': '{',
    'compose.yaml': 'services: {web: {}}',
    'pyproject.toml': '[dependency-groups]\nlint = []',
    'Cargo.toml': 'package.name = "shop"\n[features]\nfast = []\nsafe = []',
    '.git/packed-refs': 'abc refs/heads/main\nabc refs/tags/v1\n',
    '.git/config': '[remote "origin"]\n',
  };

  test.each([
    ['make -C site -f site.mk p', 'value publish=Send it'],
    ['make --directory=site -fsite.mk publish p', 'value publish=Send it'],
    ['make p', 'unknown'],
    ['make --f', 'unknown'],
    ['pnpm run ', 'value build test'],
    ['git push ', 'value origin'],
    ['git push origin ', 'value main v1'],
    ['git checkout -- m', 'unknown'],
    ['git che', 'unknown'],
    ['cargo build --features fast,', 'value safe'],
    ['cargo add serde --features f', 'unknown'],
    ['docker compose -f compose.yaml logs -f w', 'value web'],
    ['git -C site/.. switch m', 'value main'],
  ])('with nothing read, %j gives %j', async (line, expected) => {
    expect(await homeWith(files).tab(line)).toBe(expected);
  });

  test('put scripts beside subcommands, and offer nothing that the program lacks', async () => {
    const subcommands = ['bugs', 'test'].map((name) => command([], [], { name }));
    const { tab } = homeWith(files, command(['--fix'], subcommands));
    expect(await tab('pnpm ')).toBe('command bugs test build');
    expect(await tab('pnpm --f')).toBe('option --fix');
    expect(await tab('pnpm run --f')).toBe('operand');
  });

  test("keep the machine's groups away from a project's", async () => {
    const sync = command([option('--group=', { argumentName: 'GROUP' })], [], { name: 'sync' });
    expect(await homeWith(files, command([], [sync])).tab('uv sync --group ro')).toBe('operand');
  });

  test('tell which files a line reads, and what is wrong with them', () => {
    const { home, environment } = homeWith(files);
    const filesFor = (...args) => nameFilesFor(overlaid(command([]), 'pnpm', environment), args, '', environment);
    expect(filesFor('run')).toEqual({ files: [`${home}/package.json`], problems: [] });
    expect(filesFor('-C', 'site/broken', 'run').problems).toMatchObject([{ message: 'not valid JSON' }]);
  });

  test('have no mistake, and only attach sources and say where plugins live', () => {
    const top = resolve(import.meta.dirname, '../../conventions');
    const paths = readdirSync(top, { recursive: true })
      .filter((each) => each.endsWith('.toml'))
      .map((each) => join(top, each));
    expect(paths.length).toBeGreaterThan(20);
    expect(paths.flatMap(problemsAt)).toEqual([]);
    for (const path of paths) {
      expect(JSON.stringify(layerAt(path, 'convention')[0].rule)).not.toMatch(
        /"(?:values|description|aliases|hidden)":/,
      );
    }
  });
});

test('the examples in the manual have no mistake', () => {
  const manual = readFileSync(resolve(import.meta.dirname, '../../docs/commands.md'), 'utf8');
  const examples = [...manual.matchAll(/```toml\n(.*?)```/gs)].map(([, text]) =>
    join(scratch({ 'a.toml': text }), 'a.toml'),
  );
  expect(examples).not.toEqual([]);
  expect(examples.flatMap(problemsAt)).toEqual([]);
});

test("an exported file has the user's corrections", () => {
  const script = '#!/bin/sh\ngetopts ab: key\n';
  const home = scratch({ tool: script, [`${OWN}/tool.toml`]: '[options]\n-a.hidden = true\n-b.values = ["live"]\n' });
  const optenum = resolve(import.meta.dirname, '../../dist/src/cli/optenum.js');
  const exported = execFileSync(process.execPath, [optenum, '--format=carapace', `${home}/tool`], {
    env: { HOME: home },
    encoding: 'utf8',
  });
  expect(exported).toContain('"b": ["live"]');
  expect(exported).not.toContain('"-a"');
});

test('a file of arguments is completed after its mark, and is no operand', async () => {
  const { tab } = homeWith({ 'usual.args': '' }, { ...TOOL, argumentFilePrefixes: '@' });
  expect(await tab('tool bake @usu', { shell: 'fish' })).toBe('value usual.args');
  expect(await tab('tool @usual.args ba')).toBe('command bake');
});

test('each word of an option has the values of its place', async () => {
  const paint = option('--paint=', {
    valueCount: { min: 2, max: 2 },
    places: [{ values: ['wall'] }, { values: ['green'] }],
  });
  const { tab } = homeWith({}, command([paint]));
  expect([await tab('tool --paint '), await tab('tool --paint wall ')]).toEqual(['value wall', 'value green']);
});
