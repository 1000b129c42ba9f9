import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { scratch } from '../../support/scratch.js';

const SECRET = 'hunter2';

const PYTHON = (token) => `#!/usr/bin/python3
import argparse, json, os
here = os.path.dirname(__file__)
${token}
p = argparse.ArgumentParser()
p.add_argument("--token", default=token, choices=[token, "none"], help="default: %(default)s")
p.parse_args()
`;
const pythonReading = (file) => PYTHON(`token = json.load(open(os.path.join(here, "${file}")))["token"]`);
const NODE = (token) => `#!/usr/bin/env node
const token = ${token};
require('commander').program.option('--token <t>', 'default: ' + token).parse();
`;
const SH = (file) => `#!/bin/sh\n. "$(dirname "$0")/${file}"\ncase $1 in --token) ;; --as-$TOKEN) ;; esac\n`;
const RUBY = `#!/usr/bin/ruby
require 'optparse'
require_relative 'mine'
OptionParser.new { |o| o.on('--token T', "default: #{TOKEN}") }.parse!
`;
const JSON_TEXT = JSON.stringify({ token: SECRET });

async function read(script, files, modes = {}) {
  const root = scratch({ 'bin/t': script, ...files });
  for (const [name, mode] of Object.entries(modes)) chmodSync(join(root, name), mode);
  const { spec } = await analyze(join(root, 'bin/t'), { man: false });
  expect(spec.options.flatMap(({ names }) => names)).toContain('--token');
  return JSON.stringify(spec);
}

describe("nothing from a user's file reaches the result", () => {
  test.each([
    ['Python, data', pythonReading('mine.json'), 'bin/mine.json', JSON_TEXT, { 'bin/__init__.py': '' }],
    ['Python, a module', PYTHON('from mine import token'), 'bin/mine.py', `token = "${SECRET}"`],
    [
      'Node, required data',
      NODE("require('./mine.json').token"),
      'bin/mine.json',
      JSON_TEXT,
      { 'package.json': '{"name": "t"}' },
    ],
    [
      'Node, a file that is read',
      NODE("require('fs').readFileSync(__dirname + '/mine.txt', 'utf8')"),
      'bin/mine.txt',
      SECRET,
      { 'package.json': '{"name": "t"}' },
    ],
    ['sh', SH('mine.sh'), 'bin/mine.sh', `TOKEN=${SECRET}`],
    ['Ruby', RUBY, 'bin/mine.rb', `TOKEN = "${SECRET}"`],
  ])('%s, once only its owner may read it', async (_, script, file, text, more = {}) => {
    expect(await read(script, { [file]: text, ...more })).toContain(SECRET);
    expect(await read(script, { [file]: text, ...more }, { [file]: 0o600 })).not.toContain(SECRET);
  });

  test.each([
    ['data beside a script that is in no package', pythonReading('mine.json'), { 'bin/mine.json': JSON_TEXT }],
    [
      'settings in a package',
      NODE("require('./config.json').token"),
      { 'bin/config.json': JSON_TEXT, 'package.json': '{"name": "t"}' },
    ],
    ['a dot file', SH('../.trc'), { '.trc': `TOKEN=${SECRET}` }],
    ['code under .config', SH('../.config/t/init.sh'), { '.config/t/init.sh': `TOKEN=${SECRET}` }],
    [
      'the names in a hidden directory',
      PYTHON('token = os.listdir(here + "/.keys")[0]'),
      { [`bin/.keys/${SECRET}`]: '' },
    ],
  ])('%s, whatever its mode', async (_, script, files) => {
    expect(await read(script, files)).not.toContain(SECRET);
  });

  test('where all files are private, the settings are left out and the modules are not', async () => {
    const files = (name) => [
      { [`bin/${name}.py`]: `token = "${SECRET}"` },
      { 'bin/t': 0o700, [`bin/${name}.py`]: 0o600 },
    ];
    expect(await read(PYTHON('from secrets_local import token'), ...files('secrets_local'))).not.toContain(SECRET);
    expect(await read(PYTHON('from words import token'), ...files('words'))).toContain(SECRET);
  });
});

test('source that nests too deeply is refused by name, and the process lives on', () => {
  const nested = (open, middle, close) => open.repeat(20_000) + middle + close.repeat(20_000);
  const node = (code) => `#!/usr/bin/env node\nconst a = process.argv[2];\n${code}\n`;
  const scripts = {
    'else-if': node(`if (a) {}${' else if (a) {}'.repeat(4000)}`),
    'else-if-with-an-error': node(`@@@;\nif (a) {}${' else if (a) {}'.repeat(4000)}`),
    brackets: node(`a(${nested('(', '1', ')')})`),
    templates: node(`a(${nested('`${', '1', '}`')})`),
    powers: node(`if (${'a ** '.repeat(20_000)}1) a()`),
    python: `#!/usr/bin/python3\nimport sys\na = sys.argv[1]\nx = ${nested('(', 'a', ')')}\n`,
    ruby: `#!/usr/bin/ruby\nx = ARGV[0]${'.to_s'.repeat(1000)}\n`,
    sh: `#!/bin/sh\necho $1 ${nested('$(a ', '', ')')}\n`,
    perl: `#!/usr/bin/perl\nuse Getopt::Long;\n${nested('{', '@ARGV', '}')}\n`,
  };
  const cli = resolve(import.meta.dirname, '../../../dist/src/cli/optenum.js');
  const operands = Object.keys(scripts).map((name) => `./${name}`);
  const { stdout } = spawnSync('node', [cli, '--json', ...operands], { cwd: scratch(scripts), encoding: 'utf8' });
  const reports = stdout.trim().split('\n').map(JSON.parse);
  expect(reports.map(({ path, error = '' }) => [path, /nest/.test(error)])).toEqual(
    operands.map((each) => [each, true]),
  );
});
