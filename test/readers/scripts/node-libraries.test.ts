import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { refusedLines } from '../../support/accepted.js';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

const LIBRARIES = join(FIXTURES, 'node-libraries');
const PACKAGES = resolve(import.meta.dirname, '../../../node_modules');

const fixture = (name) => specOf(join(LIBRARIES, name));
const commandIn = (spec, path) =>
  path.reduce((command, word) => command.subcommands.find(({ name }) => name === word), spec);
const sortedEach = (lines) => Object.fromEntries(Object.entries(lines).map(([name, line]) => [name, sorted(line)]));

async function specOfCode(code, files = {}) {
  return (await machine({ 'bin/tool': `#!/usr/bin/env node\n${code}\n`, ...files }).read('bin/tool')).spec;
}

/** Each fixture with what it offers, and what each of its subcommands does. */
const OFFERS = [
  ['commander.mjs', '--on-foot --by-bike --tag= --jobs=', {}],
  ['commander-programs/tool.cjs', '', { send: '--fast', help: '' }],
  ['yargs/tool.cjs', '--help', { go: '--help --foot --bike --jobs= -v' }],
  ['sade.cjs', '-h --help -v --version -q --quiet --depth=', { 'add|a': '-h --help -v --version -q --quiet --depth=' }],
  ['argparse.cjs', '-j= --jobs=', { 'send|s': '--foot --bike' }],
  ['clipanion.cjs', '-v --version', { remote: '', 'remote add|a': '-q --quiet --tag= -h --help' }],
  ['cleye.mjs', '-n --dry-run --jobs= -h --help', { 'send|s': '--tag=' }],
  ['citty.mjs', '-h --help --version', { send: '--speed= --sign --no-sign -h --help' }],
  ['brocli.mjs', '-h --help -v --version', { 'send|s': '-n --dry-run --speed= -h --help -v --version' }],
  ['optionator.cjs', '--foot -b --bike --no-sign --speed=', {}],
  ['command-line-args.cjs', '-a --all --jobs= --source=', {}],
  ['dashdash.cjs', '-v --verbose --jobs=', {}],
  ['jackspeak.cjs', '-a --all --port=', {}],
  ['nopt.cjs', '-a --all -s --speed= --tag=', {}],
  ['yargs-parser.cjs', '-v --verbose --jobs= --size=', {}],
  ['getopts.cjs', '-a --all -o= --out=', {}],
  ['cmd-ts.cjs', '', { send: '-n --dry-run --jobs=' }],
  ['oclif/run.cjs', '--help --version', { remote: '--help', 'remote add': '--sign --no-sign -j= --jobs= --help' }],
];

/** The parser took every word, and asks for a subcommand. */
const WANTS_MORE = /No command specified|Command not found; did you mean one of|^Usage: tool /m;

describe.each(OFFERS)('%s', (name, options, subcommands) => {
  test('offers what its parser was given', async () => {
    const spec = await fixture(name);
    expect(offered(spec)).toBe(sorted(options));
    expect(subcommandsOf(spec)).toEqual(sortedEach(subcommands));
  });

  test('accepts all that TAB inserts', async () => {
    const cwd = scratch();
    const isRefusal = ({ stdout, stderr }) =>
      (stderr !== '' || /Syntax Error/.test(stdout)) && !WANTS_MORE.test(stdout + stderr);
    const judge = (result) => isRefusal(result) || /made-up/.test(result.stdout + result.stderr);
    const command = [process.execPath, join(LIBRARIES, name)];
    expect(refusedLines(await fixture(name), command, judge, { cwd, env: { HOME: cwd } })).toEqual([]);
  });
});

test.each([
  ['commander.mjs', [], '--on-foot', { excludes: ['--by-bike'], repeats: false }],
  ['commander.mjs', [], '--by-bike', { excludes: ['--on-foot'] }],
  ['commander.mjs', [], '--tag', { repeats: true }],
  ['commander.mjs', [], '--jobs', { valueKind: 'number', repeats: false }],
  ['yargs/tool.cjs', ['go'], '--bike', { excludes: ['--foot'], repeats: false }],
  ['yargs/tool.cjs', ['go'], '--jobs', { valueKind: 'number' }],
  ['yargs/tool.cjs', ['go'], '-v', { repeats: true }],
  ['argparse.cjs', [], '--jobs', { valueKind: 'number', description: 'how many' }],
  ['argparse.cjs', ['send'], '--foot', { excludes: ['--bike'] }],
  ['clipanion.cjs', ['remote', 'add'], '--tag', { repeats: true }],
  ['cleye.mjs', [], '--jobs', { valueKind: 'number', repeats: false }],
  ['cleye.mjs', ['send'], '--tag', { repeats: true }],
  ['citty.mjs', ['send'], '--speed', { values: ['slow', 'swift'] }],
  ['brocli.mjs', ['send'], '--trace', { hidden: true }],
  ['optionator.cjs', [], '--foot', { excludes: ['-b', '--bike'] }],
  ['optionator.cjs', [], '--no-sign', { description: 'do not sign' }],
  ['command-line-args.cjs', [], '--source', { valueCount: { min: 1 } }],
  ['dashdash.cjs', [], '--jobs', { valueKind: 'number', argumentName: 'N' }],
  ['jackspeak.cjs', [], '--port', { valueKind: 'number', repeats: true }],
  ['nopt.cjs', [], '--speed', { values: ['slow', 'swift'], repeats: false }],
  ['yargs-parser.cjs', [], '--size', { valueCount: { min: 2, max: 2 } }],
  ['oclif/run.cjs', ['remote', 'add'], '--jobs', { valueKind: 'number', excludes: ['--sign'], repeats: false }],
])('%s %j knows more of %s', async (name, path, option, details) => {
  expect(optionNamed(commandIn(await fixture(name), path), option)).toMatchObject(details);
});

test.each([
  'commander.mjs',
  'sade.cjs',
  'clipanion.cjs',
  'cleye.mjs',
  'citty.mjs',
  'brocli.mjs',
  'command-line-args.cjs',
  'jackspeak.cjs',
  'yargs-parser.cjs',
  '../scripts/node/commander-old.cjs',
  ...['yargs.mjs', 'cac.mjs', 'minimist.cjs', 'mri.cjs', 'meow.mjs', 'arg.cjs'].map(
    (name) => `../scripts/node/${name}`,
  ),
])('%s offers the same when it is bundled with its library and minified', async (name) => {
  const outfile = join(scratch(), 'tool.mjs');
  const alias = name.includes('commander-old') ? { commander: 'commander-2' } : {};
  const entryPoints = [join(LIBRARIES, name)];
  buildSync({ entryPoints, outfile, alias, bundle: true, minify: true, platform: 'node', format: 'esm' });
  const [bundled, plain] = [await specOf(outfile), await fixture(name)];
  expect([offered(bundled), subcommandsOf(bundled)]).toEqual([offered(plain), subcommandsOf(plain)]);
});

test('a bundled yargs is still the shared parser that its module is', async () => {
  const outfile = join(scratch(), 'tool.js');
  const contents = "require('yargs').version(false).boolean('fast').argv";
  buildSync({ stdin: { contents, resolveDir: LIBRARIES }, outfile, bundle: true, minify: true, platform: 'node' });
  expect(offered(await specOf(outfile))).toBe('--fast --help');
});

const SPEED = { name: 'speed', values: ['slow', 'swift'], valueCount: { min: 0, max: 1 } };

test.each([
  [
    'commander.mjs',
    [],
    [
      { ...SPEED, description: 'how fast' },
      { name: 'files', valueCount: { min: 0 } },
    ],
  ],
  ['commander-programs/tool.cjs', ['send'], [{ name: 'to', valueCount: { min: 0, max: 1 } }]],
  ['yargs/tool.cjs', ['go'], [SPEED, { name: 'stops', valueCount: { min: 0 } }]],
  ['clipanion.cjs', ['remote', 'add'], [{ name: 'name', valueCount: { min: 0, max: 1 } }]],
  ['cleye.mjs', ['send'], [{ name: 'to', valueCount: { min: 0 } }]],
  ['oclif/run.cjs', ['remote', 'add'], [SPEED]],
])('%s %j has its operands', async (name, path, operands) => {
  expect(commandIn(await fixture(name), path).operands).toEqual(operands);
});

test.each(['yargs/tool.cjs', 'clipanion.cjs'])('%s hides the command that its help leaves out', async (name) => {
  expect(commandIn(await fixture(name), ['trace']).hidden).toBe(true);
});

test('commander 2 has no help command, and takes no value in the word of its letter', async () => {
  const { root, read } = machine({
    'node_modules/commander': `-> ${PACKAGES}/commander-2`,
    tool: `#!/usr/bin/env node
      const program = require('commander').option('-o <file>').option('-v').on('option:v', () => {});
      program.command('send').action(() => {});
      program.parse(process.argv);`,
  });
  const { spec } = await read('tool');
  expect(Object.keys(subcommandsOf(spec))).toEqual(['send']);
  expect(optionNamed(spec, '-o').traits.attachedValue).toBe(false);
  expect(optionNamed(spec, '-v').repeats).toBeUndefined();
  expect(refusedLines(spec, [process.execPath, join(root, 'tool')], ({ stderr }) => stderr !== '')).toEqual([]);
});

describe('an oclif manifest', () => {
  test('gives what the commands’ own files do', async () => {
    const root = join(scratch(), 'tool');
    cpSync(join(LIBRARIES, 'oclif'), root, { recursive: true });
    symlinkSync(PACKAGES, join(root, 'node_modules'));
    const plugin = new (createRequire(import.meta.url)('@oclif/core').Plugin)({ root, ignoreManifest: true });
    await plugin.load();
    writeFileSync(join(root, 'oclif.manifest.json'), JSON.stringify(plugin.manifest));
    writeFileSync(join(root, 'commands/remote/add.js'), '');
    const spec = await specOf(join(root, 'run.cjs'));
    expect(subcommandsOf(spec)).toEqual(subcommandsOf(await fixture('oclif/run.cjs')));
    expect(commandIn(spec, ['remote']).description).toBe('manage remotes');
    expect(commandIn(spec, ['remote', 'add'])).toMatchObject({
      description: 'add a remote to tool',
      operands: [SPEED],
    });
  });

  const manifest = (commands) => JSON.stringify({ commands });
  const files = {
    'package.json': JSON.stringify({
      bin: 'bin/tool',
      dependencies: { 'extra-a': '1' },
      oclif: { plugins: ['extra-*'] },
    }),
    'oclif.manifest.json': manifest({ 'apps:list': { aliases: ['ls'] }, 'debug:dump': { hidden: true } }),
    'node_modules/extra-a/package.json': '{ "oclif": { "plugins": ["extra-a"] } }',
    'node_modules/extra-a/oclif.manifest.json': manifest({ update: { flags: { force: { type: 'boolean' } } } }),
  };

  test('has topics, and is joined by those of the plugins', async () => {
    expect(subcommandsOf(await specOfCode('', files))).toEqual({
      apps: '--help',
      'apps:list|ls': '--help',
      update: '--force --help',
    });
  });

  test.each(['{', '[]', '{ "commands": { "a": 1, "b": { "flags": [2], "args": "x", "aliases": {} } } }'])(
    'that holds %s does no harm to the others',
    async (text) => {
      expect(subcommandsOf(await specOfCode('', { ...files, 'oclif.manifest.json': text })).update).toBe(
        '--force --help',
      );
    },
  );
});

test('yargs is followed past a first look at the arguments, into builders that use the shared parser', async () => {
  const spec = await specOfCode(`
    const yargs = require('yargs').help(false).version(false).string('config');
    yargs.parse(process.argv.slice(2));
    yargs.parserConfiguration({ 'boolean-negation': false }).option('sign', { default: true });
    yargs.command('send', 'send it', () => yargs.boolean('fast').argv).help('h').argv;`);
  expect(offered(spec)).toBe(sorted('--config= --sign -h'));
  expect(subcommandsOf(spec)).toEqual({ send: sorted('--config= --sign -h --fast') });
});

test('sade’s commands of several words are nested', async () => {
  const spec = await specOfCode(
    "require('sade')('tool').command('remote add <name>').option('--depth', '', 1).parse()",
  );
  expect(commandIn(spec, ['remote', 'add']).operands).toEqual([{ name: 'name' }]);
  expect(optionNamed(commandIn(spec, ['remote', 'add']), '--depth').valueKind).toBe('number');
});

test('cac’s command without a name gets one from an alias', async () => {
  const spec = await specOfCode(
    "const cli = require('cac')(); cli.command('[root]').alias('dev').alias('d').option('--open'); cli.parse()",
  );
  expect([offered(spec), subcommandsOf(spec)]).toEqual(['--open', { 'dev|d': '--open' }]);
});

describe('a table for a library without a model', () => {
  const TABLE = "{ all: { type: 'boolean', short: 'a' }, out: { type: 'string', description: 'where to' } }";

  test.each([
    `require('unheard-of').read(process.argv.slice(2), ${TABLE})`,
    `require('unheard-of').parseOptions(${TABLE})`,
    `new (require('unheard-of').Parser)({ options: ${TABLE} }).parse()`,
  ])('is read from %s', async (code) => {
    const spec = await specOfCode(code);
    expect(offered(spec)).toBe('--all --out= -a');
    expect(spec.coverage).toBeUndefined();
  });

  test('is read where it is given to a function of the program, with commands in a Map', async () => {
    const spec = await specOfCode(`
      function start(words, main, more) {}
      const send = { toKebab: true, args: { dryRun: { type: 'boolean', description: 'only tell' } } };
      const main = { args: ${TABLE} };
      start(process.argv.slice(2), main, { subCommands: new Map([['send', send]]) });`);
    expect([offered(spec), subcommandsOf(spec)]).toEqual(['--all --out= -a', { send: '--dry-run' }]);
  });

  test('gives a name in a row as it stands, and a key in camel case only if that is documented', async () => {
    const row = "type: new Map([['slow', 1], ['swift', 2]]), description: { message: 'how fast' }";
    const read = (table) => specOfCode(`require('unheard-of').read(process.argv, ${table})`);
    const named = optionNamed(await read(`[{ name: 'topSpeed', ${row} }]`), '--topSpeed');
    expect(named).toMatchObject({ values: ['slow', 'swift'], description: 'how fast' });
    expect(offered(await read(`{ topSpeed: { ${row} } }`))).toBe('');
  });

  test('is still evaluated by a package that only copies it', async () => {
    const files = { 'node_modules/copy/index.js': 'module.exports = (table) => ({ ...table });' };
    const spec = await specOfCode(`require('util').parseArgs({ options: require('copy')(${TABLE}) })`, files);
    expect(optionNamed(spec, '--all').source).toBe('parseArgs');
  });

  test.each([
    `const unused = ${TABLE}`,
    `require('unheard-of').validate(${TABLE})`,
    `require('unheard-of').defineCommand({ options: ${TABLE} })`,
    "require('unheard-of').read(process.argv, { name: { type: 'string' }, age: { type: 'number' } })",
  ])('is not read from %s', async (code) => {
    expect(offered(await specOfCode(code))).toBe('');
  });
});

describe('a table without descriptions', () => {
  const parse = (options) =>
    `const { values } = require('node:util').parseArgs({ allowNegative: true, options: ${options} });`;

  test('offers the negation of a flag only if that is on by default', async () => {
    const spec = await specOfCode(parse("{ sign: { type: 'boolean', default: true }, fast: { type: 'boolean' } }"));
    expect(offered(spec)).toBe('--fast --no-sign --sign');
    expect(optionNamed(spec, '--no-fast').hidden).toBe(true);
  });

  test('offers what the help shows that the program prints after it has parsed', async () => {
    const spec = await specOfCode(`
      const rows = [['quiet', 'say less'], ['no-fast', 'take your time'], ['fast', 'hurry']];
      ${parse("Object.fromEntries(['quiet', 'fast', 'obsolete'].map((name) => [name, { type: 'boolean' }]))")}
      if (values.help) console.log('Usage: tool [options]\\n\\n' + rows.map(([name, text]) => '  --' + name + '   ' + text).join('\\n'));`);
    expect(offered(spec)).toBe('--fast --no-fast --quiet');
    expect(optionNamed(spec, '--quiet').description).toBe('say less');
  });
});

test.each([
  ["require('arg')({ '--debug': Boolean }, { permissive: true })._"],
  ["require('minimist')(process.argv.slice(2), { boolean: ['debug'], stopEarly: true })._"],
  ["require('util').parseArgs({ options: { debug: { type: 'boolean' } }, strict: false }).positionals"],
])('the first of %s picks a subcommand with a parser of its own', async (operands) => {
  const spec = await specOfCode(`
    const [name] = ${operands};
    if (name === 'add') require('arg')({ '--force': Boolean });
    else if (name === 'list') require('arg')({ '--long': Boolean });`);
  expect([offered(spec), subcommandsOf(spec)]).toEqual(['--debug', { add: '--force', list: '--long' }]);
});

describe('hostile input ends', () => {
  const names = Array.from({ length: 5000 }, (_, number) => `name${number}`);

  test('with thousands of options in conflict', async () => {
    const rows = names.map((name) => `${name}: { conflicts: 'first' }`);
    const spec = await specOfCode(`require('yargs/yargs')().options({ first: {}, ${rows} }).parse()`);
    expect(spec.options).toHaveLength(5003);
    expect(optionNamed(spec, '--name0').excludes).toEqual(['--first']);
  });

  test('with a command that is its own subcommand', async () => {
    const spec = await specOfCode(`
      const main = { args: { all: { type: 'boolean' } }, subCommands: { one: () => main, two: () => main } };
      require('citty').runMain(main);`);
    expect(offered(commandIn(spec, ['one']))).toBe('--all --help -h');
  });

  test('with directories of commands that link to themselves', async () => {
    const spec = await specOfCode("require('yargs/yargs')().commandDir('../parts', { recurse: true }).parse()", {
      'parts/one': '-> .',
      'parts/two': '-> .',
      'parts/more/send.js': "exports.describe = 'send it';",
    });
    expect(Object.keys(subcommandsOf(spec))).toEqual(['send']);
  });

  test('with a subcommand whose program is the script itself', async () => {
    const spec = await specOfCode(
      "require('commander').program.command('again', 'once more', { executableFile: 'tool' }).parse()",
    );
    expect(Object.keys(subcommandsOf(spec))).toEqual(['again', 'again again', 'again help', 'help']);
  });
});
