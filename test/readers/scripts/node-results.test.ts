import { describe, expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered } from './support.js';

const read = (body, files = {}, options = {}) =>
  machine({ 'package.json': '{ "name": "tool" }', tool: `#!/usr/bin/env node\n${body}\n`, ...files }).read(
    'tool',
    options,
  );
const minimist = (settings = '{}') => `require('minimist')(process.argv.slice(2), ${settings})`;

describe('the keys that are read from the result of a parse', () => {
  test.each([
    [`const given = ${minimist()}; const port = given.port || 80; if (!given.silent) go(port);`, '--port= --silent?'],
    [`const { dryRun, q, _ } = ${minimist()};`, '--dryRun? -q?'],
    [`const given = { ...defaults, ...${minimist()} }; go(given['log-ip']);`, '--log-ip?'],
    [
      `const given = ${minimist()}; given.made = 1; go(given.made, given.hasOwnProperty, given.then, given.all);`,
      '--all?',
    ],
    [`go(${minimist("{ boolean: ['a', 'b', 'c', 'd', 'e'] }")}.internal);`, '-a -b -c -d -e'],
    ["go(require('yargs').argv.dryRun);", '--dry-run? --help --version'],
    ["go(require('yargs').option('all').argv.derived);", '--all? --help --version'],
    ["go(require('meow')('').flags.dryRun);", '--dry-run? --help --version'],
    ["go(require('util').parseArgs({ strict: false }).values.all);", '--all?'],
    ["const flags = {}; for (const word of process.argv) flags[word] = true; go(flags['--fix']);", '--fix?'],
  ])('%s', async (body, names) => {
    expect(offered((await read(body)).spec)).toBe(names);
  });

  test('do not count in another package', async () => {
    const files = {
      'node_modules/lib/package.json': '{ "name": "lib" }',
      'node_modules/lib/index.js': 'module.exports = (given) => given.theirs;',
    };
    const { spec } = await read(
      `/* ${'-'.repeat(2000)} */ const given = ${minimist()}; require('lib')(given, given.ours);`,
      files,
    );
    expect(offered(spec)).toBe('--ours?');
  });
});

describe('values from the checks after a parse', () => {
  const commander = "const { program } = require('commander'); program.option('--log-level <level>')";
  const valuesOf = ({ spec }) => optionNamed(spec.subcommands[0] ?? spec, '--log-level').values;
  const after = (check) => `${commander}.parse(); const level = program.opts().logLevel; ${check}`;
  const check = "(given) => ['info', 'warn'].includes(given.logLevel)";

  test.each([
    after("if (level && !['info', 'warn'].includes(level)) throw new Error();"),
    after("switch (level.toLowerCase()) { case 'info': break; case 'warn': break; }"),
    after("const chosen = level ?? 'info'; go(chosen === 'info', chosen !== 'warn');"),
    after('go({ info: 1, warn: 2 }[level]);'),
    after("new Set(['info', 'warn']).has(level);"),
    after('level.forEach((each) => each in { info: 1, warn: 2 });'),
    `${commander}; program.command('run <file>').action((file, given) => (${check})(given)); program.parse();`,
    `require('commander').program.option('--log-level <level>', '', (logLevel) => (${check})({ logLevel })).parse();`,
    `require('yargs').command('run', '', { 'log-level': { type: 'string' } }, ${check}).parse();`,
    `require('yargs').string('log-level').check(${check}).parse();`,
    `const cli = require('cac')(); cli.command('run').option('--log-level <level>').action(${check}); cli.parse();`,
    `require('citty').runMain({ args: { 'log-level': { type: 'string' } }, run: ({ args }) => (${check})(args) });`,
    `(${check})(require('util').parseArgs({ options: { 'log-level': { type: 'string' } } }).values);`,
    `const level = ${minimist()}['log-level']; go(level === 'info' || level === 'warn');`,
  ])('%s', async (body) => {
    expect(valuesOf(await read(body))).toEqual(['info', 'warn']);
  });

  test.each([
    ['words that are refused', after("if (['root', 'admin'].includes(level)) throw new Error();")],
    ['one special word', after("go(level === 'auto');")],
    ['an option that names a file', after("go(level === 'stdout', level === 'stderr');").replace('<level>', '<file>')],
  ])('none come from %s', async (_, body) => {
    expect(valuesOf(await read(body))).toBeUndefined();
  });

  test('what follows the last parse does not change the parser', async () => {
    const { spec, warning } = await read(
      after("unknown(program); program.option('--late'); process.argv.includes('--other');"),
    );
    expect([offered(spec), spec.coverage, warning]).toEqual(['--help --log-level= -h', 'whole', undefined]);
  });

  test('a check behind much work is left to a thorough reading', async () => {
    const body = after('for (let n = 0; n < 5000; n++); go({ info: 1, warn: 2 }[level]);');
    const [quick, thorough] = [await read(body), await read(body, {}, { thorough: true })];
    expect([quick.spec.gaps, quick.warning]).toMatchObject([[{ cause: 'cut-short', lacks: 'details' }], undefined]);
    expect([valuesOf(thorough), thorough.spec.gaps]).toEqual([['info', 'warn'], undefined]);
  });
});

test('a table that is given to `options` is read, with its flags, full names and defaults', async () => {
  const { spec } = await read(`const parser = { options(table) { return { parse() {} }; } };
    parser.options({
      dryRun: { full: 'dry', abbr: 'd', flag: true, help: 'change nothing' },
      out: { metavar: 'FILE', help: 'where to' },
      color: { flag: true, default: true, help: 'Disable colours' },
      trace: { flag: true, help: 'for developers', groups: ['hidden'] },
    }).parse();`);
  expect(offered(spec)).toBe('--dry --no-color --out= -d');
});

test.each([
  ["type: 'array', items: { enum: ['css', 'less'] }", undefined],
  ["type: 'string', anyOf: [{ enum: ['css'] }, { enum: ['less'] }]", undefined],
  ["type: 'string', oneOf: [{ const: 'css', description: 'plain' }, { const: 'less' }]", { css: 'plain' }],
])('a row that is a JSON schema gives its values: %s', async (schema, described) => {
  const { spec } = await read(
    `require('some-cli').parse(process.argv, { style: { description: 'which', ${schema} } });`,
  );
  const { values, valueDescriptions } = optionNamed(spec, '--style');
  expect([values, valueDescriptions]).toEqual([['css', 'less'], described]);
});
