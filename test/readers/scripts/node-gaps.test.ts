import { describe, expect, test } from 'vitest';
import { machine, offered, subcommandsOf } from './support.js';

const read = (body, files = {}) =>
  machine({ 'package.json': '{}', tool: `#!/usr/bin/env node\n${body}\n`, ...files }).read('tool');
const parse = (name) => `require('node:util').parseArgs({ options: { ${name}: { type: 'boolean' } } })`;
const COMMANDER = "const { program, Command } = require('commander');";
const costly = 'for (let a = 0; a < 1e4; a++) for (let b = 0; b < 1e4; b++);';

describe('the parser of one branch', () => {
  const [serve, main] = [parse('port'), parse('project')];

  test.each([
    [`if (word === 'serve' || word === 'beta') ${serve}; else ${main};`, { serve: '--port', beta: '--port' }],
    [`if (['serve', 's'].includes(word)) ${serve}; else ${main};`, { 'serve|s': '--port' }],
    [`if ('serve' !== word) ${main}; else ${serve};`, { serve: '--port' }],
    [`(() => { if (word !== 'serve') return ${main}; ${serve}; })();`, {}],
  ])('is not the program’s in %s', async (body, subcommands) => {
    const { spec } = await read(`const word = process.argv[2]; ${body}`);
    expect([offered(spec), subcommandsOf(spec)]).toEqual(['--project', subcommands]);
  });

  test('nor is one that is only built there', async () => {
    const { spec } = await read(`${COMMANDER} if (process.argv[2] === 'serve') start(new Command().option('--port'));`);
    expect([offered(spec), subcommandsOf(spec)]).toEqual(['', { serve: '--help --port -h' }]);
  });

  test('nor is the help in a module that only it loads', async () => {
    const help = 'console.log(`Usage:\nOptions:\n  --port N  the port\n  --host H  the host\n  --open  open it\n`);';
    const table = "({ serve: () => require('./serve.js'), stop() {} })[process.argv[2]]();";
    const { spec } = await read(table, { 'serve.js': help });
    expect([offered(spec), Object.keys(subcommandsOf(spec))]).toEqual(['', ['serve', 'stop']]);
  });
});

test.each([
  [
    'rival parsers that are only built',
    `${COMMANDER} go(new Command().option('-a').option('-b'), new Command().option('-c').option('-d'));`,
    'one-branch',
  ],
  [
    'a framework that is imported and not reached',
    "start({ parse: () => require('yargs').parse() });",
    'parser-not-followed',
  ],
  [
    'a first look beside a framework',
    "require('minimist')(process.argv, { boolean: ['a', 'b', 'c', 'd', 'e'] }); setTimeout(() => require('yargs'));",
    'parser-not-followed',
  ],
  ['arguments that go to unknown code', 'require(process.env.MAIN).run(process.argv);', 'parser-not-followed'],
])('%s: nothing is offered, and that is told', async (_, body, cause) => {
  const { spec, warning } = await read(body);
  expect([offered(spec), spec.gaps.map((gap) => gap.cause)]).toEqual(['', [cause]]);
  expect(warning).toMatch(/^read in part/);
});

test.each([
  ['in a loop over something unknown', 'for (const name of plugins()) program.command(name);'],
  ['by code that is not read', 'program.addCommand(require(process.env.PLUGIN));'],
  ['when they are asked for', 'program.action((name) => program.command(name));'],
  ['by a call that was given up', `function add() { [program][0]['comm' + 'and']('a'); ${costly} } add();`],
])('subcommands that are added %s are a gap', async (_, body) => {
  const { spec } = await read(`${COMMANDER} program.option('-x'); ${body} program.parse();`);
  expect(offered(spec)).toContain('-x');
  expect(spec.gaps.filter(({ lacks }) => lacks !== 'details')).toMatchObject([
    { cause: 'parser-not-followed', lacks: 'subcommands' },
  ]);
});

test('a subcommand whose builder is cut short has the gap to itself', async () => {
  const { spec } = await read(
    `require('yargs').command('slow', '', (y) => { ${costly} }).command('quick', '').parse();`,
  );
  expect([spec, ...spec.subcommands].map(({ gaps }) => gaps?.[0].cause)).toEqual([undefined, 'cut-short', undefined]);
});

test.each([
  `${COMMANDER} program.option('-x').command('a'); program.parse(); ${costly}`,
  "require('yargs').command('$0 <file>', 'run').parse();",
  'console.log(process.argv[2]);',
])('no gap is told of %s', async (body) => {
  const { warning, error } = await read(body);
  expect([warning, error]).toEqual([undefined, undefined]);
});

test('a language without a reader is a gap', async () => {
  const { spec } = await machine({ tool: '#!/usr/bin/env php\n<?php getopt("a");\n' }).read('tool');
  expect(spec.gaps).toEqual([{ cause: 'unread-language', text: expect.stringContaining('php') }]);
});

test.each([
  `${COMMANDER} program.argument('<file>').passThroughOptions().parse();`,
  "require('yargs').parserConfiguration({ 'halt-at-non-option': true }).parse();",
  "require('minimist')(process.argv, { boolean: ['all'], stopEarly: true });",
  "require('arg')({ '--all': Boolean }, { stopAtPositional: true });",
  "const c = require('clipanion'); c.run(class extends c.Command { file = c.Option.String(); rest = c.Option.Proxy(); });",
])('the first operand ends the options in %s', async (body) => {
  expect((await read(body)).spec.operands[0].endsOptions).toBe(true);
});
