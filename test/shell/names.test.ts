import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ONE_OF_EACH, world } from './world.js';

const user = world();
const HOSTILE = 'x$(touch ran)`touch ran`;*';
const FILES = {
  '../bin/ship': `#!/usr/bin/python3
import argparse
parser = argparse.ArgumentParser()
parser.add_argument("--onto", help="git branch to release from")
parser.add_argument("--plan")
parser.add_argument("--keep")
parser.add_argument("--stale", action="store_true")
parser.add_argument("--stage")
parser.parse_args()
`,
  '.config/optenum/commands/ship.toml': `operands = [{ live = "package-scripts" }]
[options]
"--plan" = { extensions = "toml" }
"--keep" = { live = "variables" }
"--stale" = { hidden = true }
"--stage" = { values = ["rehearsal", "live"] }
`,
  'package.json': JSON.stringify({ scripts: { 'build:site': 'tsc', '@shop/web': '', [HOSTILE]: HOSTILE } }),
  '.git/refs/heads/fix/winter-sale': '',
  'trip.toml': '',
  'trip.txt': '',
};
for (const [path, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(user.home, path)), { recursive: true });
  writeFileSync(join(user.home, path), text, { mode: 0o755 });
}

describe.each(ONE_OF_EACH)('names in $name', (setup) => {
  let terminal: Awaited<ReturnType<typeof user.open>>;
  beforeAll(async () => {
    terminal = await user.open({ ...setup, after: `export XDG_CONFIG_HOME=${user.home}/.config` });
  });

  test.each([
    ['ship --sta', 'ship --stage='],
    ['ship --stage=re', 'ship --stage=rehearsal '],
    ['ship --onto fix/w', 'ship --onto fix/winter-sale '],
    ['ship --keep XDG_RUN', 'ship --keep XDG_RUNTIME_DIR '],
    ['ship build:s', 'ship build:site '],
    ['ship @sh', expect.stringMatching(/^ship \\?@shop\/web $/)],
    ['ship --plan tr', 'ship --plan trip.toml '],
    ['ship --plan=tr', 'ship --plan=trip.toml '],
    ['ship --plan pa', 'ship --plan papers/'],
  ])('%j becomes %j', async (typed, expected) => {
    expect(await terminal.lineAfter(`${typed}\t`)).toEqual(expected);
  });

  test('a name stays text', async () => {
    expect((await terminal.lineAfter('ship x\t')).replaceAll('\\', '')).toBe(`ship ${HOSTILE} `);
    expect(user.somethingRan()).toBe(false);
  });
});
