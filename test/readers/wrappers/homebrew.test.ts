import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optionNamed, specOf } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { offered, write } from '../scripts/support.js';

const KEG = 'opt/homebrew/Cellar/kit/1.0';
const parses = (letters) => `#!/bin/sh\ngetopts ${letters} option\n`;
const page = (name) =>
  `.Dd May 1, 2024\n.Dt ${name} 1\n.Sh NAME\n.Nm ${name}\n.Nd sort things\n.Sh DESCRIPTION\n.Bl -tag\n.It Fl a\nShow all.\n.It Fl b Ar size\nUse blocks.\n.El\n`;

function read(files, path) {
  const root = scratch();
  write(root, { 'opt/homebrew/bin/brew': '', ...files });
  return specOf(join(root, path), { root, man: true });
}

test('a link leads to a wrapper in the Cellar, its program in libexec, and its page', async () => {
  const files = {
    'opt/homebrew/bin/tool': '-> ../Cellar/kit/1.0/bin/tool',
    [`${KEG}/bin/tool`]: `#!/bin/bash\nKIT_HOME="\${KIT_HOME:-/${KEG}/libexec}" exec "/${KEG}/libexec/bin/tool"  "$@"\n`,
    [`${KEG}/libexec/bin/tool`]: parses('ab:'),
    [`${KEG}/share/man/man1/tool.1`]: page('tool'),
  };
  const spec = await read(files, 'opt/homebrew/bin/tool');
  expect(offered(spec)).toBe('-a -b=');
  expect(optionNamed(spec, '-a').description).toMatch(/show all/i);
});

test.each([
  [`${KEG}/libexec/gnubin/tool`, `${KEG}/libexec/gnuman`],
  ['usr/bin/tool', 'Library/Developer/CommandLineTools/usr/share/man'],
])('%s has its page in %s', async (program, manual) => {
  const spec = await read({ [program]: parses('ab:'), [`${manual}/man1/tool.1`]: page('tool') }, program);
  expect(optionNamed(spec, '-a').description).toMatch(/show all/i);
});

test('an npm package’s program is the one for the root’s system', async () => {
  const modules = 'opt/homebrew/lib/node_modules';
  const builds = { 'linux-arm64': 'l', 'darwin-x64': 'x', 'darwin-arm64': 'm' };
  const optionalDependencies = Object.fromEntries(Object.keys(builds).map((name) => [`@kit/${name}`, '1']));
  const files = {
    [`${modules}/kit/tool`]: '#!/usr/bin/env node\nrequire("./locate").start(process.argv);\n',
    [`${modules}/kit/package.json`]: JSON.stringify({ name: 'kit', optionalDependencies }),
  };
  for (const [name, letter] of Object.entries(builds)) {
    const [os, cpu] = name.split('-');
    files[`${modules}/@kit/${name}/package.json`] = JSON.stringify({ name, os: [os], cpu: [cpu] });
    files[`${modules}/@kit/${name}/tool`] = parses(letter);
  }
  expect(offered(await read(files, `${modules}/kit/tool`))).toBe('-m');
});
