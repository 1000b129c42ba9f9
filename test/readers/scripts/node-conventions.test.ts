import { expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

async function specOfCode(code: string, files: Record<string, string> = {}) {
  const all = { 'package.json': '{ "name": "tool" }', 'bin/tool': `#!/usr/bin/env node\n${code}\n`, ...files };
  return (await machine(all).read('bin/tool')).spec;
}

test.each([
  ["{ out: ['o', 'where to', 'file'], speed: [false, 'how fast', ['slow', 'swift']], all: ['all', 'every file'] }"],
  ["[['-o', '--out FILE', 'where to'], ['--speed <how>', 'how fast'], ['--all', 'every file']]"],
])('rows that are lists are read: %s', async (table) => {
  const spec = await specOfCode(`require('some-cli').parse(${table});`);
  expect(offered(spec)).toBe(sorted('-o= --out= --speed= --all'));
  expect(optionNamed(spec, '--out').description).toBe('where to');
});

test('lists of other things are no rows', async () => {
  const spec = await specOfCode("require('some-cli').parse({ red: ['ff', 'a warm colour'], size: [1, 2] });");
  expect(spec.options).toEqual([]);
});

test("a program's own parser is read from the table that it keeps, in a folder on its search path", async () => {
  const spec = await specOfCode(
    `const parser = new (require('tool/parser'))();
     parser.add('o', 'out', true, 'where to');
     parser.add('', 'all', false, 'every file');
     const words = process.argv.slice(2);
     parser.parse(words.constructor === String ? String(words).split(' ') : words);`,
    {
      'lib/tool/parser.js': `module.exports = class {
        rows = [];
        add(shortName, longName, hasValue, helpText) { this.rows.push({ shortName, longName, hasValue, helpText }); }
        parse(words) {}
      };`,
    },
  );
  expect(offered(spec)).toBe(sorted('-o= --out= --all'));
});

test.each([
  ['a new object', 'return new Program();'],
  ['the same object', 'return this;'],
])('chains of a library without a model are read, where `command` gives %s', async (_, body) => {
  const spec = await specOfCode(
    "new (require('chained'))().option('-o, --out <file>', 'where to').command('send').option('--fast').run();",
    {
      'node_modules/chained/index.js': `module.exports = class Program {
        option() { return this; }
        command() { ${body} }
        run() {}
      };`,
    },
  );
  expect([offered(spec), subcommandsOf(spec)]).toEqual([sorted('-o= --out='), { send: '--fast' }]);
});

test('a method `command` alone makes no parser', async () => {
  expect((await specOfCode("class Client { command() {} }\nnew Client().command('ping');")).subcommands).toEqual([]);
});

test('each command of a table adds its own options to the parser that it is given', async () => {
  const spec = await specOfCode(`
    const { program } = require('commander');
    const adding = (flags) => ({ setFlags: (parser) => parser.option(flags) });
    const commands = { add: adding('--dev'), list: adding('--long'), dryRun: adding('--all') };
    commands['dry-run'] = commands.dryRun;
    program.helpOption(false).option('--quiet');
    commands[process.argv[2]].setFlags(program);
    program.parse();`);
  expect([offered(spec), subcommandsOf(spec)]).toEqual([
    '--quiet',
    { add: '--dev --quiet', list: '--long --quiet', 'dry-run': '--all --quiet' },
  ]);
});

test('subcommands that are declared in the action of a parser that lets unknown options through', async () => {
  const spec = await specOfCode(`
    const { program } = require('commander');
    const types = new Set([String]);
    program.helpOption(false).allowUnknownOption().action(() => {
      const [word] = program.parseOptions(program.args).operands;
      if (word === 'build') program.command('build').option(types.has(Boolean) ? '--out' : '--out <file>').parse();
      else if (word === 'info') program.command('info').option('--json').parse();
    });
    program.parse();`);
  expect([offered(spec), subcommandsOf(spec)]).toEqual(['', { build: '--out=', info: '--json' }]);
});

test('a comparison with `--name=` gives a value to the spellings of an earlier one', async () => {
  const spec = await specOfCode(
    "for (const word of process.argv) if (['-l', '--level'].includes(word) || word.startsWith('--level=')) break;",
  );
  expect(offered(spec)).toBe(sorted('-l= --level='));
});
