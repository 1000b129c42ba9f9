import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FIXTURES } from '../support/compile.js';
import { ROOT } from '../support/sandbox.js';
import { openTerminal } from '../support/terminal.js';
import { SETUPS, world } from './world.js';

const user = world();

test.each(SETUPS)('a shim that 1.0.0 printed still completes in $name', async ({ shell, before }) => {
  const saved = join(user.home, `saved.${shell}`);
  const text = readFileSync(join(FIXTURES, `shell/released/init.${shell}`), 'utf8');
  writeFileSync(saved, text.replace('@ROOT@', ROOT).replace('@NODE@', process.execPath));
  const terminal = await openTerminal(shell, user.env, `${before}\nsource ${saved}`);
  expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
  expect(user.somethingRan()).toBe(false);
});
