import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Recheck } from '../../daemon/cache/recheck.js';
import { areCurrent, ask } from '../../src/host/inputs.js';
import { statPath } from '../../src/host/lookups.js';
import { msUntilSettled } from '../../src/host/stamps.js';
import { eventually } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';

const ASKED = [
  ...Array.from({ length: 16 }, (_, at) => ['file', `lib/missing${at}.js`]),
  ['file', 'lib/main.js'],
  ['file', 'lib/deep/er/missing.js'],
  ['file', 'dangling'],
  ['file', 'dangling/inner.js'],
  ['link', 'lib'],
  ['entries', 'plugins/tool-'],
];

test.each([
  ['a module is edited', false, (at) => writeFileSync(at('lib/main.js'), 'b')],
  ['a missing file appears', false, (at) => writeFileSync(at('lib/missing7.js'), '')],
  [
    'one appears in directories that were missing',
    false,
    (at) => mkdirSync(at('lib/deep/er/missing.js'), { recursive: true }),
  ],
  ['a dangling link gets its target', false, (at) => mkdirSync(at('elsewhere/target'))],
  ['a listed directory gets an entry', false, (at) => writeFileSync(at('plugins/tool-b'), '')],
  ['a listed directory is removed', false, (at) => rmSync(at('plugins'), { recursive: true })],
  [
    'a directory becomes a link',
    false,
    (at) => [renameSync(at('lib'), at('moved')), symlinkSync(at('moved'), at('lib'))],
  ],
  ['an unrelated file appears', true, (at) => writeFileSync(at('lib/other.js'), '')],
])('after %s, the inputs hold: %s', async (_, holds, change) => {
  const top = scratch({ 'lib/main.js': 'a', 'plugins/tool-a': '', 'elsewhere/file': '' });
  const at = (name) => join(top, name);
  symlinkSync(at('elsewhere/target'), at('dangling'));
  await eventually(() => expect(msUntilSettled(statPath(top))).toBe(0));
  const environment = { cwd: top, variables: {} };
  const inputs = ASKED.map(([question, name]) => [question, at(name), ask(question, at(name), environment)]);
  const recheck = new Recheck(inputs);
  expect([recheck.holds(environment), recheck.holds(environment)]).toEqual([true, true]);
  change(at);
  expect([recheck.holds(environment), areCurrent(inputs, environment)]).toEqual([holds, holds]);
});
