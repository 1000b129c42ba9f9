import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generatorOf } from '../../daemon/diagnose/remedy.js';
import { ROOT, startDaemon } from '../support/daemon.js';

const HELP = `Usage: gadget [options] <command>

Commands:
  bake    make a cake

 Later:
  serve   hand it round

Bake options:
  -n, --night          work in the dark
  --tone={warm,cold}   how it looks
`;
const OPAQUE = '#!/bin/sh\nexec elsewhere "$@"\n';
const PYTHON = (body) =>
  `#!/usr/bin/python3\nimport argparse\np = argparse.ArgumentParser()\n${body}\np.parse_args()\n`;

async function userWith(script = OPAQUE) {
  const user = await startDaemon();
  const put = (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: 0o755 });
  };
  put(join(user.bin, 'gadget'), script);
  const teach = (input, ...words) =>
    spawnSync(process.execPath, [join(ROOT, 'dist/daemon/optenumctl.js'), 'teach', ...words], {
      input,
      env: user.env,
      encoding: 'utf8',
    });
  const doctor = async (...words) => (await user.optenumctl(['doctor', ...words], { PATH: user.bin })).stdout;
  const own = join(user.env.XDG_CONFIG_HOME, 'optenum/commands/gadget.toml');
  return Object.assign(user, {
    put,
    teach,
    doctor,
    own,
    taught: join(user.env.XDG_DATA_HOME, 'optenum/taught/gadget.toml'),
  });
}

describe('teach', () => {
  test('says what it learned, which holds from the next TAB until it is forgotten', async () => {
    const user = await userWith();
    expect(user.teach(HELP, 'gadget').stdout).toMatch(
      /^Learned 2 options and 2 subcommands of gadget:\n.*--night +work in/,
    );
    expect(
      user.teach('\x1b[1mUsage:\x1b[0m gadget bake [-f]\r\n  -f, --fast   hurry\r\n', 'gadget', 'bake').status,
    ).toBe(0);
    user.teach(HELP.replace('night', 'nimble'), 'gadget');
    await user.query('invalidate');
    expect(await user.complete(['gadget', '--n'])).toEqual(['--nimble']);
    expect(await user.complete(['gadget', '--tone=w'])).toEqual(['--tone=warm']);
    expect(await user.complete(['gadget', ''])).toEqual(['bake', 'serve']);
    expect(await user.complete(['gadget', 'bake', '--f'])).toEqual(['--fast']);
    expect((await user.optenumctl(['forget', 'gadget'])).status).toBe(0);
    expect(await user.complete(['gadget', '--n'])).toEqual([]);
    expect((await user.optenumctl(['forget', 'gadget'])).stderr).toMatch(/nothing has been taught/);
  });

  test("outranks neither the user's file nor the program's code", async () => {
    const user = await userWith(PYTHON('p.add_argument("--night", choices=["long", "short"])'));
    const mine = '[options."--tone"]\nvalues = ["mine"]\n';
    user.put(user.own, mine);
    user.teach(HELP, 'gadget');
    expect(await user.complete(['gadget', '--tone='])).toEqual(['--tone=mine']);
    expect(await user.complete(['gadget', '--night', 'l'])).toEqual(['long']);
    expect(readFileSync(user.own, 'utf8')).toBe(mine);
  });

  test('refuses what is no help, and a command that there is not, by name', async () => {
    const user = await userWith();
    const refusals = [
      ['', ['gadget'], /empty.*2>&1/],
      ['Dear all,\nthe cake - a good one - is gone.\n', ['gadget'], /no help text/],
      ["gadget: unknown option '--help'\n", ['gadget'], /no help text/],
      [readFileSync('/usr/bin/ls'), ['gadget'], /no help text/],
      [HELP, ['gadgte'], /command not found/],
      [HELP, ['gadget', 'a,b'], /cannot be the name/],
    ];
    for (const [input, words, cause] of refusals)
      expect(user.teach(input, ...words)).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
    expect(existsSync(user.taught)).toBe(false);
    user.put(user.taught, 'version = 2\n');
    expect([user.teach(HELP, 'gadget').stderr, readFileSync(user.taught, 'utf8')]).toEqual([
      expect.stringMatching(/another release/),
      'version = 2\n',
    ]);
  });
});

describe('doctor', () => {
  test('gives the line that teaches, and later says that the program has changed', async () => {
    const user = await userWith();
    const line = /^ +gadget --help \| optenumctl teach gadget$/m;
    expect(await user.doctor('gadget')).toMatch(line);
    user.teach(HELP, 'gadget');
    expect(await user.doctor('gadget')).toMatch(/PARTIAL gadget: .*\nok +taught: gadget\n$/);
    appendFileSync(join(user.bin, 'gadget'), '# newer\n');
    expect(await user.doctor('gadget')).toMatch(/the program has changed since\n.*\n +gadget --help \|/);
  });

  test("names the line of a mistake in the user's file", async () => {
    const user = await userWith(PYTHON(''));
    user.put(user.own, '[options."--tone"]\nvalues = ["a"]\nhiden = true\n');
    expect(await user.doctor('gadget')).toContain(`BROKEN  file: ${user.own}, line 3: unknown key hiden`);
  });

  const command = (name, more = {}) => ({ name, options: [], subcommands: [], ...more });
  test.each([
    [{ subcommands: [command('completion', { subcommands: [command('zsh')] })] }, 'completion zsh'],
    [{ subcommands: [command('completion', { subcommands: [command('bash')] })] }, undefined],
    [
      { subcommands: [command('generate-shell-completion', { operands: [{ values: ['zsh'] }] })] },
      'generate-shell-completion zsh',
    ],
    [{ subcommands: [command('completions', { options: [{ names: ['-s', '--shell'] }] })] }, 'completions --shell zsh'],
    [{ options: [{ names: ['--completions'], argument: 'required' }] }, '--completions zsh'],
    [{ subcommands: [command('complete')] }, undefined],
  ])("knows a tool's own generator: %#", (spec, words) => {
    expect(generatorOf(command('tool', spec), 'zsh')?.join(' ')).toBe(words);
  });

  test('says why a line completes as it does', async () => {
    const user = await userWith(
      PYTHON('p.add_argument("--sly", help=argparse.SUPPRESS)\np.add_argument("--target", help="Makefile target")'),
    );
    expect(await user.doctor('--', 'sudo', 'gadget', '--sl')).toMatch(
      /program: .*\/gadget\n.*'--sl' is an option of gadget\n.*--sly: is not offered: it is hidden.*\n.*offers nothing/,
    );
    user.put(user.own, '[options."--script"]\nlive = "package-scripts"\n');
    user.put(join(user.home, 'package.json'), '{"scripts": ');
    expect(await user.doctor('--', 'gadget', '--script', '')).toMatch(
      /the value of --script[\s\S]*BROKEN +names: .*package\.json/,
    );
    expect(await user.doctor('--', 'no-such-tool', '-')).toMatch(/program: none was found/);
  });
});

test('report gives versions, language, parser and gaps, and no private text', async () => {
  const user = await userWith(PYTHON('p.add_argument("--hunter", help="hunter2")\np.add_argument(input())'));
  const { stdout } = await user.optenumctl(['report', 'gadget']);
  expect(stdout).toMatch(
    /^optenum +\d.*Node [\s\S]*a script for python3[\s\S]*parsers +argparse[\s\S]*gaps +parser-not-followed/,
  );
  expect(stdout).not.toMatch(/hunter|\//);
});

test("optenumctl's own commands complete the names of commands", async () => {
  const user = await userWith();
  user.put(join(user.bin, 'optenumctl'), `#!/bin/sh\nexec node ${ROOT}/dist/daemon/optenumctl.js "$@"\n`);
  expect(await user.complete(['optenumctl', 'te'])).toEqual(['teach']);
  for (const verb of ['doctor', 'show', 'teach', 'forget', 'report'])
    expect(await user.complete(['optenumctl', verb, 'gadg']), verb).toEqual(['gadget']);
});
