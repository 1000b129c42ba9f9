import { join } from 'node:path';
import { expect, test } from 'vitest';
import { areCurrent } from '../../../src/index.js';
import { compile } from '../../support/compile.js';
import { machine, offered, offeredBy, write } from '../scripts/support.js';

const NATIVE = '#!/bin/sh\ngetopts ab: option\n';
const STARTS_NATIVE = '#!/usr/bin/env node\nrequire("./locate").start(process.argv);\n';
const KIT = 'lib/node_modules/kit';

const manifest = (members) => JSON.stringify({ name: 'some', ...members });
const kit = (script = STARTS_NATIVE) => ({
  'bin/tool': `-> ../${KIT}/bin/run.js`,
  [`${KIT}/bin/run.js`]: script,
  [`${KIT}/package.json`]: manifest({
    bin: { tool: 'bin/run.js', kit: 'bin/run.js' },
    optionalDependencies: { '@kit/darwin': '1', '@kit/other': '1', '@kit/own': '1', helper: '1' },
  }),
});
const own = (place, file) => ({
  [`${place}/@kit/own/package.json`]: manifest({ cpu: [process.arch] }),
  [`${place}/@kit/own/${file}`]: NATIVE,
});

test.each([
  [`${KIT}/node_modules`, 'tool'],
  ['lib/node_modules', 'bin/tool'],
  ['lib/node_modules', 'vendor/some-target/bin/kit'],
])('the program of the package for this processor is found in %s, as %s', async (place, file) => {
  const other = {
    [`${place}/@kit/other/package.json`]: manifest({ cpu: ['mips'] }),
    [`${place}/@kit/other/tool`]: '#!/bin/sh\ngetopts z option\n',
  };
  expect(await offeredBy({ ...kit(), ...other, ...own(place, file) })).toBe('-a -b=');
});

test('an optional dependency for any processor holds no native program', async () => {
  const helper = { 'lib/node_modules/helper/package.json': manifest({}), 'lib/node_modules/helper/tool': NATIVE };
  expect(await offeredBy({ ...kit(), ...helper })).toBe('');
});

test('a script with a parser of its own keeps its options', async () => {
  const options = Object.fromEntries(['ab', 'cd', 'ef', 'gh', 'ij'].map((name) => [name, { type: 'boolean' }]));
  const script = `#!/usr/bin/env node\nrequire('util').parseArgs(${JSON.stringify({ options })});\n`;
  expect(await offeredBy({ ...kit(script), ...own('lib/node_modules', 'tool') })).toBe('--ab --cd --ef --gh --ij');
});

test('installing the native package later outdates the result', async () => {
  const { root, environment, read } = machine(kit());
  const { inputs } = await read('bin/tool');
  const missing = inputs.filter(([, subject]) => subject.includes('@kit/own'));
  expect(areCurrent(missing, environment)).toBe(true);
  write(root, own('lib/node_modules', 'tool'));
  expect(areCurrent(missing, environment)).toBe(false);
  expect(offered((await read('bin/tool')).spec)).toBe('-a -b=');
});

test('usage text in an addon that parses no command line is not the program’s', async () => {
  const { root, read } = machine({
    ...kit(),
    'lib/node_modules/@kit/own/package.json': manifest({ cpu: [process.arch], main: 'kit.node' }),
    'addon.c': 'const char *about(void) { return "Usage: tool [options]\\n  --one   first\\n  --two   second\\n"; }',
  });
  compile(join(root, 'addon.c'), { flags: ['-shared'], output: join(root, 'lib/node_modules/@kit/own/kit.node') });
  expect(offered((await read('bin/tool')).spec)).toBe('');
});
