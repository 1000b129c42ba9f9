import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered, offeredBy, sorted, subcommandsOf } from './support.js';

const script = (body: string): string => `#!/usr/bin/env node\n${body}\n`;
/** Code that gives the program the one option whose name `name` computes. */
const parsing = (name: string): string => `require('arg')({ ['--' + (${name})]: Boolean });`;
const padding = `/* ${'-'.repeat(500)} */`;

// Each is the body of a function. What it returns in Node is the name of the option that has to be found.
describe.each(
  Object.entries({
    scopes: [
      "let a = 'outer'; { let a = 'inner'; } return a;",
      "if (true) { var a = 'hoisted'; } return a;",
      "const all = []; for (let n = 0; n < 3; n++) all.push(() => 'n' + n); return all.map((f) => f()).join('-');",
      "return f(); function f() { return typeof later === 'undefined' ? 'early' : 'late'; } var later = 1;",
      "const { a = 'x', b: [c, d = 'z'], ...rest } = { b: ['y'], e: 1, f: 2 }; return a + c + d + Object.keys(rest).join('');",
    ],
    control: [
      "let s = 'a', n = 3; while (n--) s += n; do s += 'b'; while (false); return s;",
      "let s = ''; out: for (const a of ['a', 'b']) for (const b of [1, 2, 3]) { if (b === 2) continue out; s += a + b; } return s;",
      "let s = ''; switch (2) { case 1: s += 'a'; case 2: s += 'b'; default: s += 'c'; break; case 3: s += 'd'; } return s;",
      "let s = 'a'; try { throw 1; } catch { s += 'b'; } finally { s += 'c'; } return s;",
      "const o = {}; o.a ??= 'set'; return o.b?.c.d ?? o.a;",
      "function* g() { yield 'a'; yield* ['b', 'c']; } return [...g()].join('');",
      "const deep = (n) => (n === 0 ? 'end' : 'd' + deep(n - 1)); return deep(12);",
    ],
    functions: [
      "function f(a, b) { return this.c + a + b; } const o = { c: 'c' }; return f.call(o, 1, 2) + f.apply(o, [3, 4]) + f.bind(o, 5)(6);",
      "function f() { return Array.prototype.slice.call(arguments, 1).join('') + arguments.length; } return f('a', 'b', 'c');",
      "return new Function('a', 'return a + \"-made\"')('ready');",
    ],
    objects: [
      "function A(n) { this.n = n; } A.prototype.get = function () { return this.n; }; const a = new A('proto'); return a instanceof A && a['get']();",
      "const o = { a: 'got', get b() { return this.a; } }; return Object.create(o).b;",
      "const o = { a: 1, b: 2, [Symbol()]: 3, ...(false && { c: 1 }) }; delete o.a; Object.defineProperty(o, 'd', { value: 1 }); return 'k' + Object.keys(o);",
      "return Object.prototype.hasOwnProperty.call({ a: 1 }, 'a') && !('b' in {}) && Object.prototype.toString.call([]).slice(8, -1);",
      "class A { static kind = 'k'; #p = 'p'; constructor(n) { this.n = n; } get all() { return this.n + this.#p; } } class B extends A { m = this.n; get all() { return super.all + this.m + B.kind; } } return new B('n').all;",
      "class A { static run() { return 'static'; } run() { return 'own'; } } return A.run() + new A().run() + (new A().missing ?? 'none');",
      "const m = new Map([['a', 1]]).set('b', 2); return [...new Set([...m.keys(), 'a', 'c'])].join('') + m.get('b') + m.size;",
      "return ['c', 'a', 'b'].sort().filter((x) => x !== 'b').flatMap((x) => [x, x]).reduce((s, x, n) => s + x + n);",
    ],
    texts: [
      "return 'dryRunNow'.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`);",
      "return 'HTMLOut'.replace(/([A-Z]+)(?=[A-Z][a-z])/, '$1-').toLowerCase();",
      "return /^--(?<name>[\\w-]+)/.exec('--out-dir <d>').groups.name + 'a, b|c'.split(/[ ,|]+/).join('');",
      'return JSON.parse(\'{"a": ["json"]}\').a[0].padEnd(6, \'x\');',
    ],
    'skipped text': [
      "function f(a) { if (a) /}/.test(a); return a / 2 + `}${{ a: '}' }.a}` + '\\'}' /* } */ + /[/}]/; } // }\nreturn 'after';",
      `const t = { a: 'table', ${padding} b: [']'] }; class A { ${padding} m() { return t.a; } } return new A().m();`,
      `let a; const b = { a ${padding} } = { a: 'pattern' }; return a;`,
      "return `${(() => { return 'in'; })()}-template`;",
    ],
  }),
)('%s', (_, bodies) => {
  test.each(bodies)('%s', async (body) => {
    const call = `(function () { ${body} })()`;
    expect(await offeredBy({ 'bin/tool': script(parsing(call)) })).toBe(`--${runInNewContext(call)}`);
  });
});

describe('modules', () => {
  const home = 'node_modules/tool';
  const install = (bin: string, files: Record<string, string>, manifest = {}): Record<string, string> => ({
    'bin/tool': `-> ../${home}/cli.js`,
    [`${home}/cli.js`]: script(bin),
    [`${home}/package.json`]: JSON.stringify({ name: 'tool', ...manifest }),
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`${home}/${path}`, text])),
  });

  test.each([
    [
      'a name from `imports`',
      install(
        `import { name } from '#lib/a'; ${parsing('name')}`,
        { 'src/a.js': "export const name = 'found';" },
        { imports: { '#lib/*': './src/*.js' } },
      ),
    ],
    [
      'a table in a dependency, by its `exports`',
      install(`import table from 'schema/options'; ${parsing('table.name')}`, {
        '../schema/package.json':
          '{ "name": "schema", "exports": { "./options": { "require": "./no.js", "import": "./yes.js" } } }',
        '../schema/no.js': "exports.name = 'wrong';",
        '../schema/yes.js': "export default { name: 'found' };",
      }),
    ],
    [
      'a JSON module',
      install(`import o from './o.json' with { type: 'json' }; ${parsing('o[0]')}`, { 'o.json': '["found"]' }),
    ],
    [
      'a file that is read',
      install(
        `import { readFileSync } from 'node:fs'; ${parsing("JSON.parse(readFileSync(new URL('./o.json', import.meta.url), 'utf8')).name")}`,
        { 'o.json': '{ "name": "found" }' },
      ),
    ],
    [
      'what an ES module exports for `require`',
      install(parsing("require('./name.mjs')()"), {
        'name.mjs': `const name = () => 'found'; export { name as 'module.exports' };`,
      }),
    ],
    [
      'the files of a directory',
      install(
        `const dir = require('path').join(__dirname, 'parts'); ${parsing("require('fs').readdirSync(dir).map((f) => require(dir + '/' + f)).join('')")}`,
        {
          'parts/1.js': "module.exports = 'fou';",
          'parts/2.js': "module.exports = 'nd';",
        },
      ),
    ],
    [
      'modules that export from each other',
      install(`import { name } from './a.js'; ${parsing('name')}`, {
        'a.js': "export * from './b.js'; export * from './c.js';",
        'b.js': "export * from './a.js';",
        'c.js': "export let name; name = 'found';",
      }),
    ],
    [
      'an import that is hidden from compilers',
      install("new Function('m', 'return import(m)')('./a.mjs').then((a) => a.run());", {
        'a.mjs': `export async function run() { ${parsing("await 'found'")} }`,
      }),
    ],
    [
      'the name that it is run by',
      install(
        parsing("require('path').basename(process.argv[1]) === 'tool' && process.platform === 'linux' && 'found'"),
        {},
      ),
    ],
    [
      'a function that enters its argument in a table',
      install(
        `const all = []; const define = (name) => all.push(name); const unused = define('found'); ${parsing('all[0]')}`,
        {},
      ),
    ],
  ])('follows %s', async (_, files) => {
    expect(await offeredBy(files)).toBe('--found');
  });

  test('does not read what the parser does not need', async () => {
    const files = install(`const big = require('./big.js'); const made = big.make(); ${parsing("'found'")}`, {
      'big.js': '',
    });
    const { inputs } = await machine(files).read('bin/tool');
    expect(inputs.filter(([, path]) => path.endsWith('big.js'))).toEqual([]);
  });

  test('does not read a file outside the installation', async () => {
    const files = { ...install(parsing("require('fs').readFileSync('@@/secret', 'utf8')"), {}), secret: 'found' };
    expect(await offeredBy(files)).toBe('');
  });

  test('leaves out the words that only a dependency looks for', async () => {
    const bin = `${padding.repeat(5)} require('paint'); process.argv.includes('--own');`;
    expect(await offeredBy(install(bin, { '../paint/index.js': "process.argv.includes('--theirs');" }))).toBe('--own?');
  });

  test('follows the arguments to a script that is started', async () => {
    const bin = "require('execa').sync(process.execPath, [require.resolve('./real'), ...process.argv.slice(2)]);";
    expect(await offeredBy(install(bin, { 'real.js': parsing("'found'") }))).toBe('--found');
  });
});

test('reads help that is put together as the program runs', async () => {
  const body = `const rows = { quiet: 'say less', force: 'do not ask', slow: 'wait long '.repeat(100) };
    const lines = Object.entries(rows).map(([name, text]) => '  --' + name.padEnd(10) + text);
    if (process.argv.includes('--help')) console.log(['Usage: tool [options]', '', 'Options:', ...lines].join('\\n'));`;
  const { spec } = await machine({ tool: script(body) }).read('tool');
  expect(optionNamed(spec, '--force').description).toBe('do not ask');
});

describe('limits', () => {
  test('a chain of 2,000 calls is read', async () => {
    const names = Array.from({ length: 2000 }, (_, n) => `--o${n}`);
    const body = `require('commander').program${names.map((name) => `.option('${name}')`).join('')}.parse();`;
    expect(await offeredBy({ 'bin/tool': script(body) })).toBe(sorted(`-h --help ${names.join(' ')}`));
  });

  test.each([
    ['a pattern that backtracks without end', `/^(a+)+$/.test('${'a'.repeat(60)}b');`],
    ['a loop that only an unknown ends', 'for (;;) if (unknown()) break;'],
    ['a getter that needs itself', 'const o = { get a() { return o.a; } }; o.a;'],
    ['prototypes in a circle', 'const a = {}; Object.setPrototypeOf(a, a); a.b;'],
    ['a costly call', 'function f() { for (let a = 0; a < 1e4; a++) for (let b = 0; b < 1e4; b++); } f();'],
    ['a function with a syntax error', 'function f() { if if if } f();'],
  ])('the parser after %s is reached', async (_, body) => {
    expect(await offeredBy({ 'bin/tool': script(`${body}\n${parsing("'found'")}`) })).toBe('--found');
  });

  const endless = "let s = 'x'; for (;;) s += s;";

  test('says that the steps ran out, beside what it has found', async () => {
    const { spec, warning } = await machine({
      tool: script(`require('commander').program.option('-x'); ${endless}`),
    }).read('tool');
    expect(offered(spec)).toContain('-x');
    expect(warning).toMatch(/limit of 2000000 steps/);
  });

  test('says so too when it has found nothing', async () => {
    expect((await machine({ tool: script(endless) }).read('tool')).error).toMatch(/limit of 2000000 steps/);
  });
});

describe('a parser written by hand', () => {
  test.each([
    ["switch (word.slice(2)) { case 'all': case 'a': break; case 'force': use(); }", '--all? -a? --force?'],
    ["const match = word.match(/^--?([a-z-]+)(?:=(.*))?$/); if (match && match[1] === 'depth') use();", '--depth?'],
    ["const known = new Set(['fast', 'slow']); known.has(word.replace(/^--/, '').split('=')[0]);", '--fast? --slow?'],
    [
      'if (/^(?:-q|--quiet)$/.test(word) || /^--level=/.test(word) || /^-x+/.test(word)) use();',
      '-q? --quiet? --level=',
    ],
    ["if (word.slice(word[1] === '-' ? 2 : 1) === 'name') use();", '--name?'],
    ["if (word.slice(word.indexOf('=') + 1) === 'value') use();", ''],
    ["if (word.slice(1) === 'file' || word === 'json') use();", ''],
  ])('%s', async (body, expected) => {
    const tool = script(`for (const word of process.argv.slice(2)) { ${body} }`);
    expect(await offeredBy({ 'bin/tool': tool })).toBe(sorted(expected));
  });

  const parser = (name: string): string => `() => require('arg')({ '${name}': Boolean })`;

  test.each([
    [
      'a switch',
      `switch (word) { case 'build': (${parser('--watch')})(); break; case 'clean': (${parser('--all')})(); }`,
      {},
    ],
    ['ifs', `if (word === 'build') (${parser('--watch')})(); else if (word === 'clean') (${parser('--all')})();`, {}],
    [
      'a table',
      `const commands = { build: { run: ${parser('--watch')} }, clean: { run: ${parser('--all')} }, status: { run() {} } };
       if (commands[word]) commands[word].run();`,
      { status: '' },
    ],
  ])('has the subcommands that it picks with %s', async (_, body, others) => {
    const { spec } = await machine({ tool: script(`const [word] = process.argv.slice(2); ${body}`) }).read('tool');
    expect(offered(spec)).toBe('');
    expect(subcommandsOf(spec)).toEqual({ build: '--watch', clean: '--all', ...others });
  });
});
