import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/host/limits.js';
import { machine } from './support.js';

const SCRIPTS = {
  sh: (names) => `#!/bin/sh\ncase $1 in\n${names.map((name) => `--${name}) ;;\n`).join('')}esac\n`,
  perl: (names) =>
    `#!/usr/bin/perl\nuse Getopt::Long;\nGetOptions(\\%o,\n${names.map((name) => `"${name}=s",\n`).join('')});\n`,
};

const withOptions = (language, count) =>
  machine({ tool: SCRIPTS[language](Array.from({ length: count }, (_, n) => `o${n}x`)) }).read('tool');

test.each(Object.keys(SCRIPTS))(
  '%s with more options than the limit keeps those that fit, and says so',
  async (language) => {
    const { spec, warning } = await withOptions(language, LIMITS.tableRows + 10);
    expect(spec.options).toHaveLength(LIMITS.tableRows);
    expect(spec.coverage).toBeUndefined();
    expect(warning).toContain(`limit of ${LIMITS.tableRows} rows`);
  },
);

test.each(Object.keys(SCRIPTS))('%s with fewer gives no warning', async (language) => {
  const { spec, warning } = await withOptions(language, 100);
  expect([spec.options.length, warning]).toEqual([100, undefined]);
});
