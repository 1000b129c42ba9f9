import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { analyze } from '../src/index.js';
import { reconcile } from '../src/reconcile/reconcile.js';
import { compile } from './support/compile.js';
import { scratch } from './support/scratch.js';

vi.mock('../src/reconcile/reconcile.js', { spy: true });

const ROOT = resolve(import.meta.dirname, '..');

function unfrozenIn(value, path) {
  if (typeof value !== 'object' || value === null) return [];
  const inside = Object.entries(value).flatMap(([member, each]) => unfrozenIn(each, `${path}.${member}`));
  return Object.isFrozen(value) ? inside : [path, ...inside];
}

const accountsOf = (evidence) => evidence.flatMap((each) => (each.role ? accountsOf(each.evidence) : each));

test('every account reaches reconcile/ frozen', async () => {
  const root = scratch({
    'inner.c': `#include <getopt.h>\n#include <stdio.h>\n#include <string.h>
int main(int c, char **v) {
  for (int key; (key = getopt(c, v, "qc:")) != -1;)
    if (key == 'c' && strcmp(optarg, "on") && strcmp(optarg, "off")) puts("Usage: inner [-q]\\n  -q   say less");
}`,
    'bin/node-tool': "#!/usr/bin/env node\nrequire('util').parseArgs({ options: { fast: { type: 'boolean' } } });\n",
    'bin/python-tool': '#!/usr/bin/python3\nimport argparse\nargparse.ArgumentParser().parse_args()\n',
    'bin/wrapper': '#!/bin/sh\ncase $1 in --own) shift;; esac\nexec "$(dirname "$0")/inner" "$@"\n',
    'share/man/man1/inner.1': '.TH inner 1\n.SH NAME\ninner \\- x\n.SH OPTIONS\n.TP\n.B \\-c\nColour.\n',
  });
  compile(join(root, 'inner.c'), { output: join(root, 'bin/inner') });
  for (const name of ['inner', 'node-tool', 'python-tool', 'wrapper']) {
    await analyze(join(root, 'bin', name));
    const accounts = accountsOf(reconcile.mock.lastCall[0]);
    expect(accounts.length, name).toBeGreaterThan(0);
    expect(accounts.flatMap((each) => unfrozenIn(each, each.origin))).toEqual([]);
  }
});

test("nothing but output goes by an option's `source`", () => {
  const comparesLabel = /(?<!typeof )\bsource [!=]== (?:'\w|(?!ARGV)[A-Z_]{4}|[\w.?]*source\b)/;
  const lines = readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) =>
      readFileSync(join(ROOT, 'src', file), 'utf8')
        .split('\n')
        .map((line) => `${file}: ${line}`),
    );
  expect(lines.length).toBeGreaterThan(10_000);
  expect(lines.filter((line) => comparesLabel.test(line))).toEqual([]);
});
