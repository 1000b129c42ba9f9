import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { throughSed } from '../../../src/readers/scripts/sh/sed.js';

const LINE = '/opt/a+b/bin\\tool';

test.each([
  [['-e', 's,\\\\,/,g']],
  [['s|/[^/]*$||']],
  [['s/a+b/[&]/; s/o/0/g']],
  [['-E', 's,^(.*)/bin.*,\\1/lib,']],
  [['s,\\(opt\\),$\\1,']],
])('sed %j gives what sed gives', (args) => {
  expect(throughSed(LINE, args)).toBe(execFileSync('sed', args, { input: LINE, encoding: 'utf8' }));
});

test.each([[['-n', 'p']], [['y/a/b/']], [['-E', 's/(a*)*b//']], [['s/[[:alpha:]]//']]])('sed %j is unknown', (args) => {
  expect(throughSed(LINE, args)).toBeUndefined();
});
