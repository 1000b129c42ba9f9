import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { machine, offered } from '../scripts/support.js';

const taking = (letter) => `#!/bin/sh\ngetopts ${letter} option\n`;

const kit = (version) => `[tools]\n"npm:kit" = ${version}\n`;

/** Any compiled program will do for the proxy, whose own options must never show. */
async function offeredThrough(proxy, link, files, variables) {
  const { root, read } = machine({ 'bin/.keep': '', [link]: `-> @@/bin/${proxy}`, ...files }, variables);
  copyFileSync('/bin/true', join(root, 'bin', proxy));
  return offered((await read(link)).spec);
}

test.each([
  ['the user’s settings', {}, '-a'],
  ['the project’s settings', { 'mise.toml': '[tools]\n"npm:kit" = { version = "2" }\n' }, '-b'],
  ['.tool-versions, and an archive’s own layout', { '.tool-versions': 'zip 3.0\n' }, '-c'],
  ['the system’s command', { 'mise.toml': '[tools]\n"npm:kit" = "system"\n', 'bin/tool': taking('s') }, '-s'],
  ['the user’s settings, if the project’s are damaged', { 'mise.toml': '[tools' }, '-a'],
  ['a file in its own folder', { '.mise/config.toml': '[tools]\n"npm:kit" = "v2.4"\n' }, '-b'],
  [
    'the last file in conf.d',
    { '.config/mise/conf.d/a.toml': kit('"1.0"'), '.config/mise/conf.d/b.toml': kit('"2"') },
    '-b',
  ],
  ['a local file before the shared one', { 'mise.toml': kit('"1.0"'), 'mise/config.local.toml': kit('"2"') }, '-b'],
  [
    'a prefix, although a version has that name',
    { 'mise.toml': kit('"prefix:1.0"'), 'mise/installs/npm-kit/1.0.7/bin/tool': taking('p') },
    '-p',
  ],
  ['a path', { 'mise/config.toml': kit('{ path = "own" }'), 'own/bin/tool': taking('o') }, '-o'],
  ['asdf’s name for a tool', { '.tool-versions': 'nodejs 20\n' }, '-n'],
  [
    '.nvmrc, where that is enabled',
    { '.nvmrc': 'v20.1.0\n', 'mise.toml': '[settings]\nidiomatic_version_file_enable_tools = ["node"]\n' },
    '-n',
  ],
  ['no .nvmrc otherwise', { '.nvmrc': 'v20.1.0\n' }, '-a'],
  ['nothing, if the version is not installed', { 'mise.toml': kit('"9"'), 'bin/tool': taking('s') }, ''],
])('a link to mise goes by %s', async (_, files, expected) => {
  const installed = {
    'home/.config/mise/config.toml': '[tools]\n"npm:kit" = "1.0"\n',
    'mise/installs/npm-kit/1.0/bin/tool': taking('a'),
    'mise/installs/npm-kit/2.4.1/bin/tool': taking('b'),
    'mise/installs/node/20.1.0/bin/tool': taking('n'),
    'mise/installs/zip/3.0/zip-linux/tool': taking('c'),
  };
  const selected = '.tool-versions' in files ? { 'home/.config/mise/config.toml': '' } : {};
  expect(await offeredThrough('mise', 'mise/shims/tool', { ...installed, ...selected, ...files })).toBe(expected);
});

test.each([
  ['tool', {}, '-a'],
  ['tool', { 'package.json': '{"devDependencies":{"kit":"1"}}', 'node_modules/.bin/tool': taking('p') }, '-p'],
  ['npm', {}, '-b'],
  ['npm', { 'package.json': '{"volta":{"node":"22.1.0"}}' }, '-c'],
  [
    'npm',
    {
      'package.json': '{"volta":{"extends":"up/base.json"}}',
      'up/base.json': '{"volta":{"node":"22.1.0","extends":"../package.json"}}',
    },
    '-c',
  ],
  [
    'tool',
    {
      'package.json': '{"volta":{"extends":"up/package.json"}}',
      'up/package.json': '{"dependencies":{"kit":"1"}}',
      'up/node_modules/.bin/tool': taking('p'),
    },
    '-p',
  ],
])('a link to Volta named %s, in the project %j', async (name, files, expected) => {
  const installed = {
    'volta/tools/user/bins/tool.json': '{"package":"kit"}',
    'volta/tools/user/platform.json': '{"node":{"runtime":"20.0.0","npm":null}}',
    'volta/tools/image/packages/kit/bin/tool': taking('a'),
    'volta/tools/image/node/20.0.0/bin/npm': taking('b'),
    'volta/tools/image/node/22.1.0/bin/npm': taking('c'),
  };
  expect(await offeredThrough('volta-shim', `volta/bin/${name}`, { ...installed, ...files })).toBe(expected);
});

test.each([
  [{}, '-a'],
  [{ 'rust-toolchain.toml': '[toolchain]\nchannel = "nightly"\n' }, '-b'],
  [{ 'rust-toolchain': 'nightly-2025-01-01\n' }, '-c'],
  [{ 'rust-toolchain': '../../bin\n' }, ''],
  [{ 'rust-toolchain.toml': '[toolchain]\ncomponents = ["clippy"]\n' }, '-a'],
  [{ 'rust-toolchain.toml': '[toolchain]\npath = "@@/own"\n', 'own/bin/tool': taking('o') }, '-o'],
  [{ 'home/.rustup/settings.toml': '[overrides]\n"@@" = "nightly"\n', 'rust-toolchain': 'stable' }, '-b'],
  [{ 'home/.rustup/settings.toml': 'default_toolchain = "stable"\n[overrides]\n"@@/home" = "nightly"\n' }, '-a'],
  [{ 'rust-toolchain': 'stable' }, '-b', { RUSTUP_TOOLCHAIN: 'nightly' }],
])('a link to rustup, in the project %j', async (files, expected, variables = {}) => {
  const installed = {
    'home/.rustup/settings.toml': 'default_toolchain = "stable-some-target"\n',
    'home/.rustup/toolchains/stable-some-target/bin/tool': taking('a'),
    'home/.rustup/toolchains/nightly-some-target/bin/tool': taking('b'),
    'home/.rustup/toolchains/nightly-2025-01-01-some-target/bin/tool': taking('c'),
  };
  expect(await offeredThrough('rustup', 'home/.cargo/bin/tool', { ...installed, ...files }, variables)).toBe(expected);
});

test('a link to ccache leads to the next command of its name', async () => {
  expect(await offeredThrough('ccache', 'ccache/tool', { 'bin/tool': taking('s') })).toBe('-s');
});
