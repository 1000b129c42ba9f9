import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { optionNamed, specOf } from '../../support/options.js';
import { fixture, offered, offeredBy, sorted, subcommandsOf } from './support.js';

test.each([
  ['commander.mjs', '-V --version -h --help --no-color --depth[=] --format='],
  ['commander-old.cjs', '-a -n='],
  ['commander-bundled.cjs', '-h --help --port= --quiet'],
  ['yargs.mjs', '--help --mode= -m= -v --verbose'],
  ['parse-args.cjs', '-q --quiet --out-dir='],
  ['by-hand.cjs', '--debug? -q? --quiet? --level='],
])('%s', async (name, expected) => {
  expect(offered(await fixture(`node/${name}`))).toBe(sorted(expected));
});

test('commander’s subcommands take their parent’s options too', async () => {
  const spec = await fixture('node/commander.mjs');
  const build = sorted(`${offered(spec)} -o= --output=`);
  expect(subcommandsOf(spec)).toEqual({ 'build|b': build, serve: offered(spec), help: '' });
  expect(optionNamed(spec, '--format').values).toEqual(['json', 'text']);
  expect(
    optionNamed(
      spec.subcommands.find(({ name }) => name === 'build'),
      '-o',
    ),
  ).toMatchObject({ argumentName: 'file', description: "write the café's json or text here" });
});

test('yargs’ subcommands come from calls and from modules', async () => {
  const spec = await fixture('node/yargs.mjs');
  expect(subcommandsOf(spec)).toEqual({
    serve: sorted(`${offered(spec)} --port=`),
    stop: sorted(`${offered(spec)} --force`),
  });
  expect(optionNamed(spec, '-m')).toMatchObject({ values: ['a', 'b'], description: 'how to run' });
});

test.each([
  [
    "require('minimist')(process.argv.slice(2), { boolean: ['all'], string: 'out', alias: { a: 'all' } })",
    '-a --all --out=',
  ],
  ["require('meow')('', { flags: { dryRun: { type: 'boolean', shortFlag: 'n' } } })", '-n --dry-run --help --version'],
  ["require('arg')({ '--port': Number, '--quiet': Boolean, '-p': '--port' })", '-p= --port= --quiet'],
  ["const cli = require('cac')(); cli.command('[file]').option('--out <dir>'); cli.parse()", '--out='],
])('%s', async (line, expected) => {
  expect(await offeredBy({ 'bin/tool': `#!/usr/bin/env node\n${line}\n` })).toBe(sorted(expected));
});

test.each([
  [
    'ES modules',
    "import('../lib/index.js').then(({ run }) => run());",
    "export * from './cli.js';",
    "import { program } from 'commander';\nexport function run() { program.option('-x').parse(); }",
  ],
  [
    'CommonJS',
    "require('..')();",
    "module.exports = require('./cli').run;",
    "exports.run = () => require('commander').program.option('-x').parse();",
  ],
  [
    'compiled TypeScript',
    "const lib_1 = __importDefault(require('../lib'));\n(0, lib_1.default)();",
    "Object.defineProperty(exports, '__esModule', { value: true });\nconst cli_1 = require('./cli');\nObject.defineProperty(exports, 'default', { get: function () { return cli_1.run; } });",
    "const commander_1 = require('commander');\nexports.run = run;\nfunction run() { return __awaiter(this, void 0, void 0, function* () { yield new commander_1.Command().option('-x').parseAsync(); }); }",
  ],
])('follows an npm bin link through %s', async (_, bin, index, cli) => {
  const files = {
    'bin/tool': '-> ../node_modules/tool/bin/tool.js',
    'node_modules/tool/package.json': '{ "name": "tool", "main": "lib/index.js" }',
    'node_modules/tool/bin/tool.js': `#!/usr/bin/env node\n${bin}\n`,
    'node_modules/tool/lib/index.js': index,
    'node_modules/tool/lib/cli.js': cli,
  };
  expect(await offeredBy(files)).toBe('--help -h -x');
});

test('our own three commands complete', async () => {
  const project = resolve(import.meta.dirname, '../../..');
  const { bin } = JSON.parse(readFileSync(resolve(project, 'package.json'), 'utf8'));
  const [optenum, optenumd, optenumctl] = await Promise.all(
    ['optenum', 'optenumd', 'optenumctl'].map((name) => specOf(resolve(project, bin[name]))),
  );
  expect(optionNamed(optenum, '--root')).toMatchObject({ argument: 'required', argumentName: 'DIR' });
  expect(optionNamed(optenumd, '--prewarm').argument).toBe('none');
  expect(subcommandsOf(optenumctl)).toMatchObject({
    stats: expect.stringContaining('--json'),
    stop: expect.stringContaining('--help'),
  });
});
