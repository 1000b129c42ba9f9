import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { machine, offered } from '../scripts/support.js';

const taking = (letter) => `#!/bin/sh\ngetopts ${letter} option\n`;

/** Any compiled program will do for the proxy, whose own options must never show. */
async function offeredThrough(proxy, link, files) {
  const { root, read } = machine({ 'bin/.keep': '', [link]: `-> @@/bin/${proxy}`, ...files });
  copyFileSync('/bin/true', join(root, 'bin', proxy));
  return offered((await read(link)).spec);
}

test.each([
  ['the user’s settings', {}, '-a'],
  ['the project’s settings', { 'mise.toml': '[tools]\n"npm:kit" = { version = "2" }\n' }, '-b'],
  ['.tool-versions, and an archive’s own layout', { '.tool-versions': 'zip 3.0\n' }, '-c'],
  ['the system’s command', { 'mise.toml': '[tools]\n"npm:kit" = "system"\n', 'bin/tool': taking('s') }, '-s'],
  ['the user’s settings, if the project’s are damaged', { 'mise.toml': '[tools' }, '-a'],
])('a link to mise goes by %s', async (_, files, expected) => {
  const installed = {
    'home/.config/mise/config.toml': '[tools]\n"npm:kit" = "1.0"\n',
    'mise/installs/npm-kit/1.0/bin/tool': taking('a'),
    'mise/installs/npm-kit/2.4.1/bin/tool': taking('b'),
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
])('a link to rustup, in the project %j', async (files, expected) => {
  const installed = {
    'home/.rustup/settings.toml': 'default_toolchain = "stable-some-target"\n',
    'home/.rustup/toolchains/stable-some-target/bin/tool': taking('a'),
    'home/.rustup/toolchains/nightly-some-target/bin/tool': taking('b'),
    'home/.rustup/toolchains/nightly-2025-01-01-some-target/bin/tool': taking('c'),
  };
  expect(await offeredThrough('rustup', 'home/.cargo/bin/tool', { ...installed, ...files })).toBe(expected);
});

test('a link to ccache leads to the next command of its name', async () => {
  expect(await offeredThrough('ccache', 'ccache/tool', { 'bin/tool': taking('s') })).toBe('-s');
});
