import { describe, expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered, subcommandsOf } from './support.js';

const read = (body, files = {}, options = {}) =>
  machine({ 'package.json': '{ "name": "tool" }', tool: `#!/usr/bin/env node\n${body}\n`, ...files }).read(
    'tool',
    options,
  );
const parse = (name) => `require('node:util').parseArgs({ options: { ${name}: { type: 'boolean' } } })`;
const WORDS = 'const [word, ...rest] = process.argv.slice(2);';
const COMMANDER = "const { program } = require('commander'); program.helpOption(false).helpCommand(false);";
const work = (rounds) => `for (let n = 0; n < ${rounds}; n++) [n, n, n, n, n, n, n, n, n, n];`;

describe('subcommands whose code is loaded when they are asked for', () => {
  const command = (name) => `exports.run = () => ${parse(name)}; exports.Command = class { run() { exports.run(); } };`;
  const files = {
    'commands/build.js': command('watch'),
    'commands/serve.js': command('open'),
    'commands/shared.js': 'exports.helper = () => {};',
    'commands/index.js': command('never'),
    'commands/README.md': '',
  };
  const loaders = "({ build: () => import('./commands/build.js'), serve: () => import('./commands/serve.js') })";

  test.each([
    `${loaders}[word]().then((module) => module.run(rest));`,
    `const { run } = await ${loaders}[word](); run(rest);`,
    `new (await ${loaders}[word]()).Command().run();`,
    `function start(load, words) { load().then(({ run }) => run(words)); } start(${loaders}[word], rest);`,
    `class Table extends Map { find(name) { return this.get(name); } } (await new Table(Object.entries(${loaders})).find(word)()).run();`,
    "['build', 'serve'].map((name) => ({ name, load: () => require('./commands/' + name) })).find(({ name }) => name === word).load().run();",
    "require('./commands/' + word).run(rest);",
    '(await import(`./commands/${word}.js`)).default.run(rest);',
    "require(require('path').join(__dirname, 'commands', word)).run(rest);",
    "const split = (words) => [words, []]; const [own] = split(process.argv.slice(2)); require('./commands/' + own[0]).run();",
  ])('%s', async (body) => {
    const { spec, warning } = await read(`${WORDS} ${body}`, files);
    expect([offered(spec), subcommandsOf(spec), warning]).toEqual([
      '',
      { build: '--watch', serve: '--open' },
      undefined,
    ]);
  });

  test('a path with another unknown part in it gives none', async () => {
    expect((await read("require('./commands/' + process.env.MODE).run();", files)).spec.subcommands).toEqual([]);
  });

  test('a table within a subcommand gives that one its subcommands, and a word for another is an alias', async () => {
    const remote = `() => ({ add: () => ${parse('fetch')}, remove() {}, rm: 'remove' })[rest[0]]()`;
    const { spec } = await read(`${WORDS} const all = { remote: ${remote}, help: () => all[rest[0]]() }; all[word]();`);
    expect(subcommandsOf(spec)).toEqual({ remote: '', 'remote add': '--fetch', 'remote remove|rm': '', help: '' });
  });

  test.each([
    ['({ run() {}, ...@ })', '.run(rest)'],
    ['() => new (class { getMetadata() { return @; } })()', '()'],
  ])('a command that only lists its options has them: %s', async (form, start) => {
    const command = (name) =>
      form.replace('@', `{ summary: 'does it', options: [{ name: '${name}', summary: 'how' }] }`);
    const { spec } = await read(`${WORDS} ({ build: ${command('watch')}, serve: ${command('open')} })[word]${start};`);
    expect(subcommandsOf(spec)).toEqual({ build: '--watch?', serve: '--open?' });
    expect(spec.subcommands[0].description).toBe('does it');
  });

  test('the help that one prints describes its options', async () => {
    const help =
      'console.log(chalk`{bold Usage:} tool serve [options]\n\nOptions:\n  --open  open a {dim browser}\n  --host H  the host\n`)';
    const { spec } = await read(`${WORDS} ({ serve() { ${parse('open')}; ${help}; }, stop() {} })[word]();`);
    expect([offered(spec), optionNamed(spec.subcommands[0], '--open').description]).toEqual(['', 'open a browser']);
  });
});

describe('a parser that the evaluation passes by', () => {
  const cli = `const { program } = require('commander'); program.helpOption(false).option('--fast').parse();`;

  test.each([
    ['in a timer', "setTimeout(() => require('./cli.js'));", cli],
    ['where a promise fails', "findOther().then((path) => require(path), () => require('./cli.js'));", cli],
    ['in a module that is only named', "launch({ load: () => require('./cli.js') });", cli],
    ['in a function that unknown code calls', "launch(require('./cli.js'));", `exports.main = function () { ${cli} };`],
    [
      'in a method that unknown code calls',
      "launch(require('./cli.js'));",
      `module.exports = class { main() { ${cli} } };`,
    ],
  ])('is found %s', async (_, body, module) => {
    const { spec, warning } = await read(body, { 'cli.js': module });
    expect([offered(spec), warning]).toEqual(['--fast', undefined]);
  });

  test('is not that of another program in the package', async () => {
    expect(offered((await read('launch(process.argv);', { 'other.js': cli })).spec)).toBe('');
  });
});

describe('long ways to the subcommands', () => {
  test('a call that keeps adding them is followed to its end', async () => {
    const { spec, warning } = await read(`${COMMANDER}
      const add = (name) => { ${work(300)} program.command(name); };
      const addAll = (names) => { for (const name of names) add(name); };
      if (process.env.ALL) addAll([...'abcdefghijklmnopqrstuvwxyz']);
      program.parse();`);
    expect([spec.subcommands.length, warning]).toEqual([26, undefined]);
  });

  test('a call that a quick reading gives up is followed by a thorough one', async () => {
    const body = `${COMMANDER} program.option('-x');
      function names() { ${work(5000)} return ['late']; }
      if (process.env.ALL) for (const name of names()) program.command(name);
      program.parse();`;
    const [quick, thorough] = [await read(body), await read(body, {}, { thorough: true })];
    expect(quick.spec.gaps.map(({ cause }) => cause)).toContain('cut-short');
    expect([Object.keys(subcommandsOf(thorough.spec)), thorough.spec.gaps]).toEqual([['late'], undefined]);
  });

  test('a branch that parses and then works at length leaves steps for the other', async () => {
    const parser = (keys) => `require('minimist')(process.argv, { boolean: [...'${keys}'] })`;
    const { spec } =
      await read(`if (process.env.OLD) { ${parser('vwxyz')}; for (const a of 'abcdefghij') { ${work(9000)} } }
      ${parser('abcdef')};`);
    expect(offered(spec)).toBe('-a -b -c -d -e -f');
  });

  test('one that is declared only to show help is hidden', async () => {
    const { spec } = await read(`${COMMANDER} program.command('db:get').action(() => {});
      if (process.argv.includes('--help')) { const group = program.command('db'); group.action(() => { group.outputHelp(); }); }
      program.parse();`);
    expect(Object.keys(subcommandsOf(spec))).toEqual(['db:get']);
  });
});

describe('modules', () => {
  test.each(['./names', './names.js', './names.ts', './folder'])('TypeScript imports %s', async (specifier) => {
    const names = "export const flag: string = '--fast';";
    const main = `import { program } from 'commander'; import { flag } from '${specifier}'; program.helpOption(false).option(flag as string).parse();`;
    const { spec } = await machine({ 'tool.ts': main, 'names.ts': names, 'folder/index.ts': names }).read('tool.ts');
    expect(offered(spec)).toBe('--fast');
  });

  test.each([
    "import { program } from 'npm:commander@12'; program.helpOption(false).option('--fast').parse();",
    "import { parseArgs } from 'jsr:@std/cli@1/parse-args'; parseArgs(Deno.args, { boolean: ['fast'] });",
    "if (Deno.args.includes('--fast')) go();",
    "if (Bun.argv.includes('--fast')) go();",
  ])('%s', async (text) => {
    expect(offered((await machine({ 'tool.ts': text }).read('tool.ts')).spec)).toMatch(/^--fast\??$/);
  });

  test('the platform is that of the target', async () => {
    const tool = "#!/usr/bin/env node\nrequire('arg')({ [`--${process.platform}-${require('os').arch()}`]: Boolean });";
    const { root, read } = machine({ 'opt/homebrew/bin/tool': tool });
    expect(offered((await read('opt/homebrew/bin/tool', { root })).spec)).toBe('--darwin-arm64');
  });

  test('the default of a variable names a module', async () => {
    const { spec } = await read("require(process.env.ENGINE || 'engine');", {
      'node_modules/engine/index.js': parse('fast'),
    });
    expect(offered(spec)).toBe('--fast');
  });

  test('the condition `node-addons` holds', async () => {
    const { spec } = await read("require('starter');", {
      'node_modules/starter/package.json':
        '{ "name": "starter", "exports": { "node-addons": "./a.js", "default": "./b.js" } }',
      'node_modules/starter/a.js': parse('native'),
      'node_modules/starter/b.js': parse('portable'),
    });
    expect(offered(spec)).toBe('--native');
  });
});
