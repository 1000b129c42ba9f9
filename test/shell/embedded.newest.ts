// Only tools/test-newest-shells runs this file: it is about what Debian's fish does not have yet.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installed } from '../support/terminal.js';
import { compileDemo, world } from './world.js';

test('fish stands back for a completion that is embedded in it, though a generated one exists', async () => {
  const user = world();
  expect(String(execFileSync(installed('fish'), ['-Nc', 'status list-files completions/gzip.fish']))).toContain('gzip');
  mkdirSync(join(user.home, 'generated_completions'));
  writeFileSync(join(user.home, 'generated_completions/gzip.fish'), 'complete -c gzip -l paged');
  compileDemo(join(user.bin, 'gzip'), 'stdlib');
  // conda-forge's fish also has its completions on disk.
  const terminal = await user.open({ shell: 'fish', before: 'set fish_complete_path ~/generated_completions' });
  expect(await terminal.lineAfter('gzip --std\t')).toBe('gzip --stdout ');
  expect(await terminal.lineAfter('gzip --stdl\t')).toBe('gzip --stdlib ');
});
