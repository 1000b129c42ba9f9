import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { offeredAt, programBehind, taking } from './asking.js';

/** Prints its own place and its arguments. */
const TELLS = '#!/bin/sh\necho "${0#"$TOP"/}" "$@"\n';
const scripts = {
  check: 'true && A=1 near --fast',
  test: 'near -t 2>&1',
  again: 'npm run -s check --',
  inside: 'cd packages/web && ./node_modules/.bin/near',
  list: 'near -l',
  loop: 'npm run loop --',
  unsure: 'cd "$WHERE" && near',
  ended: 'near;',
  remark: 'near # all of it',
};
const top = scratch({
  'bin/tool': TELLS,
  'app/package.json': JSON.stringify({ name: 'app', workspaces: ['packages/*', 'deep/**', '!deep/old'], scripts }),
  'app/node_modules/.bin/near': TELLS,
  'app/node_modules/@kit/cli/package.json': '{"name":"@kit/cli","version":"1.0.0","bin":{"kit":"main.js"}}',
  'app/node_modules/@kit/cli/main.js': '',
  'app/packages/web/package.json': '{"name":"@app/web","scripts":{"check":"near --web"}}',
  'app/packages/web/node_modules/.bin/near': TELLS,
  'app/deep/a/b/package.json': '{"name":"low","scripts":{"check":"near --low"}}',
  'app/deep/old/package.json': '{"name":"old","scripts":{"check":"near"}}',
  'app/src/job.js': '',
  'berry/.yarnrc.yml': '',
  'berry/package.json': '{"scripts":{"check":"tool"}}',
  'packed/.pnp.cjs': '',
  'packed/package.json': '{"scripts":{"lint":"tool"}}',
  'broken/package.json': '{"scripts":',
  'huge/package.json': JSON.stringify({
    workspaces: ['**/'.repeat(50_000)],
    scripts: { loop: `npm run loop ${'a '.repeat(200_000)}--` },
  }),
  'elsewhere/npx': '',
});
const NEAR = 'app/node_modules/.bin/near';
const WEB = 'app/packages/web/node_modules/.bin/near';
const behind = (line, more) => programBehind(top, line, { cwd: 'app/src', ...more });

test.each([
  'npm exec near a --yes -- b',
  'npm --prefix .. exec -w @app/web -- near',
  'npx --loglevel warn near a -- b',
  'npm run check a --loglevel silent -- b',
  'npm run check --workspace=low --',
  'npm t --',
  'npm run again -- a',
])('%j comes to what the real npm runs', async (line) => {
  const env = {
    PATH: process.env.PATH,
    HOME: `${top}/home`,
    TOP: top,
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  const output = execFileSync('sh', ['-c', line], { cwd: `${top}/app/src`, env, encoding: 'utf8' });
  expect(await behind(line)).toBe(output.trim().split('\n').at(-1));
});

test.each([
  ['npm exec near', 'nothing'],
  ['npm run check', 'nothing'],
  ['npm run missing --', 'nothing'],
  ['npm run inside --', WEB],
  ['npm run loop --', 'nothing'],
  ['npm run unsure --', 'nothing'],
  ['npm run ended --', 'nothing'],
  ['npm run remark --', 'nothing'],
  ['npm run constructor --', 'nothing'],
  ['npm run check -w ../packages/web --', `${WEB} --web`],
  ['npm run check -w old --', 'nothing'],
  ['npm run check -w low -w @app/web --', 'nothing'],
  ['npm run check -ws --', 'nothing'],
  ['npm --prefix ../../broken run check --', 'nothing'],
  ['npx @kit/cli a', 'app/node_modules/@kit/cli/main.js a'],
  ['npm -C ../../huge run loop --', 'nothing'],
  ['npm -C ../../huge run loop -w a --', 'nothing'],
  ['npx near@2', 'nothing'],
  ['npx -p other near', 'nothing'],
  ['../../elsewhere/npx tool', 'nothing'],
  ['pnpm check a', `${NEAR} --fast a`],
  ['pnpm run -s check -- a', `${NEAR} --fast -- a`],
  ['pnpm near', NEAR],
  ['pnpm run near', 'nothing'],
  ['pnpm list', 'nothing'],
  ['pnpm run list', `${NEAR} -l`],
  ['pnpm -F web exec near', WEB],
  ['pnpm --filter=@app/* check', `${WEB} --web`],
  ['pnpm -F web... exec near', 'nothing'],
  ['pnpm -r exec near', 'nothing'],
  ['pnpm -C ../packages/web near', WEB],
  ['pnpm -C ../packages/web -w near', NEAR],
  ['yarn run check -- a', `${NEAR} --fast a`],
  ['yarn check', 'nothing'],
  ['yarn near', NEAR],
  ['yarn run tool', 'nothing'],
  ['yarn exec near', 'nothing'],
  ['yarn exec near --', NEAR],
  ['yarn workspace @app/web run check', `${WEB} --web`],
  ['cd ../../berry && yarn check', 'bin/tool'],
  ['cd ../../packed && yarn lint', 'nothing'],
  ['bun --bun run check -- a', `${NEAR} --fast a`],
  ['bun job.js', 'app/src/job.js'],
  ['bun test', 'nothing'],
  ['bun x near', NEAR],
])('%j is about %j', async (line, expected) => expect(await behind(line)).toBe(expected));

test("before `--`, an operand is the tool's, unless it is the value of one of npm's options", async () => {
  expect(await behind('npm exec near', { word: 'a' })).toBe(NEAR);
  expect(await behind('npm exec near -w', { word: 'a' })).toBe('nothing');
});

describe('a runner that can be read', () => {
  const runner = `#!/usr/bin/python3
import argparse
p = argparse.ArgumentParser(add_help=False)
commands = p.add_subparsers()
run = commands.add_parser("run", add_help=False)
run.add_argument("--pace")
run.add_argument("-k", "--keep", action="store_true")
commands.add_parser("novel", add_help=False).add_argument("--new", action="store_true")
p.parse_args()
`;
  const home = scratch({
    'bin/uv': runner,
    'bin/pnpm': runner,
    'bin/one': taking('--first'),
    'bin/two': taking('--second'),
    'package.json': '{"scripts":{"novel":"one","other":"one"}}',
  });

  test.each([
    ['uv run --pace one two --', '--second'],
    ['uv run -k one two --', '--first'],
    ['uv run --pace one --k', '--keep'],
    ['uv run --unheard-of one two --', ''],
    ['pnpm other --', '--first'],
    ['pnpm novel --', '--new'],
  ])('decides that %j offers %j', async (line, expected) => expect(await offeredAt(home, line)).toBe(expected));
});
