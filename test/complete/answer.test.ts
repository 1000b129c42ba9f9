import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerCompletion } from '../../daemon/completion/answer.js';
import { candidateLines, completionFields } from '../../daemon/completion/client.js';
import { scratch } from '../support/scratch.js';
import { command, option, TOOL } from './specs.js';

const PATH = scratch({ tool: '', echo: '' });
const BASH = { shell: 'bash', wordbreaks: ' \t\n"\'@><=;|&(:' };

function answer(fields, spec = TOOL) {
  return answerCompletion(new Map(Object.entries({ PATH, ...fields })), async () => spec);
}

async function bashMatches(line, fields = {}, spec = TOOL) {
  return (await answer({ ...BASH, line, ...fields }, spec))
    .split('\n')
    .slice(2, -2)
    .map((each) => each.slice(0, -1));
}

test.each([
  ['tool --wi', 'option\tnospace\t\t--wi\n--width=\tset the width'],
  ['tool --color=n', 'value\tspace\t--color=\tn\nnever\t'],
  ['tool --user ro', 'user\tspace\t\tro'],
  ['tool --$x', 'operand\tspace\t\t--$x'],
  ['missing -', 'unknown\tspace\t\t'],
  ['echo -', 'unknown\tspace\t\t'],
  ['env echo --evo', 'option\tspace\t\t--evo\n--evoke\tlast'],
  ['tool --width ', 'none\tspace\t\t\tlabel=COLS'],
])('the reply to %j', async (line, body) => {
  expect(await answer({ shell: 'zsh', line })).toBe(`optenum/1 ok\n${body}\n.\n`);
});

test.each([
  ['tool --color=al', {}, ['always']],
  ['tool --color=al', { wordbreaks: ' ' }, ['--color=always']],
  ['tool "--color=al', {}, ['--color=always']],
  ['tool --sort="tw', {}, ['two words']],
  ['tool --sort=a:', {}, ['b']],
  ['tool --sort=a\\:', {}, ['a:b']],
  ["tool remote'", {}, []],
  ['tool -?', {}, ['-\\?']],
  ['tool --wi', { type: '33' }, ['--width=']],
  ['tool --ev', { type: '63', columns: '21' }, ['--evil=  -- x$(to...', '--evoke  -- last']],
  ['=x tool --al', { uncut: 'sudo --user=x tool --al' }, ['--all']],
  ['tool --al', { uncut: 'strace tool --al' }, ['--all']],
  ['t --ta', { aliases: 'u\x1et', expansions: 'ls\x1etool backup' }, ['--tag=']],
])('bash gets, for %j with %j, %j', async (line, fields, expected) => {
  expect(await bashMatches(line, fields)).toEqual(expected);
});

test("under menu-complete, only bash's finished matches bring a space", async () => {
  const spec = command([option('--wide'), option('--width', { argument: 'required' })]);
  expect(await answer({ ...BASH, line: 'tool --wid', type: '37' }, spec)).toContain('\tnospace\t');
  expect(await bashMatches('tool --wid', { type: '37' }, spec)).toEqual(['--wide ', '--width=']);
});

test('bash gets the files that start like a subcommand, as text', async () => {
  const cwd = scratch({ 'back up;': '', backup: '', 'back\x1b': '', 'backs/one': '', other: '' });
  expect(await bashMatches('tool back', { cwd })).toEqual(['backup', 'back\\ up\\;', 'backs/']);
  expect(await answer({ shell: 'zsh', line: 'tool back', cwd })).toContain('\tback\tfiles=1\n');
});

test("with `prefixed`, the reply names the program, and a prefix's own words are left alone", async () => {
  expect(await answer({ shell: 'fish', prefixed: '1', line: 'nice tool --al' })).toContain('\tprogram=tool\n--all');
  expect(await answer({ shell: 'fish', prefixed: '1', line: 'tool --al' })).toContain('\nunknown\t');
});

test('a path is not kept waiting for an analysis, unless it may be the value of an option', async () => {
  const waited = [];
  for (const line of ['tool some/path', 'tool ~', 'tool --input some/path', 'tool key=a/b', 'tool word']) {
    await answerCompletion(new Map(Object.entries({ PATH, line })), async (_path, _environment, { waits }) => {
      waited.push(waits);
    });
  }
  expect(waited).toEqual([false, false, true, true, true]);
});

test("a wide character counts twice in bash's list", async () => {
  const spec = command([option('-a', { description: '日本語の説明文です' })]);
  expect(await bashMatches('tool -', { type: '63', columns: '18' }, spec)).toEqual(['-a  -- 日本語...']);
});

test('optenumctl gets whole words, and can tell a reply that is cut off', async () => {
  const fields = completionFields(['tool', "it's", '--sort=t'], { cwd: '/', variables: { PATH } });
  const reply = await answerCompletion(fields, async () => TOOL);
  expect(candidateLines(reply)).toEqual(['--sort=time', '--sort=two words']);
  for (let length = 0; length < reply.length; length++) {
    expect(() => candidateLines(reply.slice(0, length))).toThrow('cut off');
  }
});

test('any line gets a whole reply, free of control characters', async () => {
  const piece = fc.constantFrom(...'\'"\\$ =-.\n\t\x1bxvsw', '--sort', '--user=', '--ev', 'remote');
  const fields = fc.record({
    line: fc.string({ unit: piece }).map((rest) => `tool ${rest}`),
    shell: fc.constantFrom('bash', 'zsh', 'fish'),
    type: fc.constantFrom('9', '33', '63', 'x'),
    columns: fc.constantFrom('80', '1', '-5', '1e99', ''),
  });
  await fc.assert(
    fc.asyncProperty(fields, async (each) => {
      expect(await answer({ ...BASH, ...each })).toMatch(
        /^optenum\/1 ok\n(?:\P{Cc}*\t){3,}\P{Cc}*\n(?:\P{Cc}+\t\P{Cc}*\n)*\.\n$/u,
      );
    }),
    { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) },
  );
});
