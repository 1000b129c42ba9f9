import { mkdirSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/host/decode-text.js';
import { Host } from '../../src/host/host.js';
import { areCurrent } from '../../src/host/inputs.js';
import { scratch } from '../support/scratch.js';

/** The inputs of some questions, once the files are old enough to have a lasting stamp. */
async function inputsOf(environment, ask) {
  let inputs = [];
  await expect
    .poll(() => {
      const host = new Host(environment);
      ask(host);
      inputs = host.inputs;
      return areCurrent(inputs, environment);
    })
    .toBe(true);
  return inputs;
}

test('a rewrite is seen although size and mtime stay the same', async () => {
  const cwd = scratch({ file: 'one' });
  utimesSync(join(cwd, 'file'), 1, 1);
  const environment = { cwd, variables: {} };
  const inputs = await inputsOf(environment, (host) => host.readWhole('file'));
  writeFileSync(join(cwd, 'file'), 'two');
  utimesSync(join(cwd, 'file'), 1, 1);
  expect(areCurrent(inputs, environment)).toBe(false);
});

test('a file that was looked for and appears later is seen', async () => {
  const environment = { cwd: scratch(), variables: {} };
  const inputs = await inputsOf(environment, (host) => expect(host.readWhole('later')).toBeUndefined());
  writeFileSync(join(environment.cwd, 'later'), '');
  expect(areCurrent(inputs, environment)).toBe(false);
});

test('a listing is outdated only by names with its prefix', async () => {
  const cwd = scratch({ 'ls.1': '', 'lsof.8': '', 'cp.1': '' });
  const environment = { cwd, variables: {} };
  const inputs = await inputsOf(environment, (host) => expect(host.list(cwd, 'ls.')).toEqual(['ls.1']));
  writeFileSync(join(cwd, 'mv.1'), '');
  expect(areCurrent(inputs, environment)).toBe(true);
  renameSync(join(cwd, 'ls.1'), join(cwd, 'ls.1.gz'));
  expect(areCurrent(inputs, environment)).toBe(false);
});

test('a command lookup holds for any PATH that gives the same file', async () => {
  const cwd = scratch({ 'a/tool': '', 'b/tool': '' });
  const on = (PATH) => ({ cwd, variables: { PATH } });
  const inputs = await inputsOf(on('a:b'), (host) => expect(host.findCommand('tool')).toBe(`${cwd}/a/tool`));
  expect(areCurrent(inputs, on(`/nowhere:${cwd}/a/`))).toBe(true);
  expect(areCurrent(inputs, on('b:a'))).toBe(false);
});

test('a retargeted middle link is seen', async () => {
  const cwd = scratch({ real: '' });
  symlinkSync('real', join(cwd, 'middle'));
  symlinkSync(join(cwd, 'middle'), join(cwd, 'first'));
  const environment = { cwd, variables: {} };
  const chain = ['first', 'middle', 'real'].map((name) => join(cwd, name));
  const inputs = await inputsOf(environment, (host) => expect(host.linkChain('first')).toEqual(chain));
  rmSync(join(cwd, 'middle'));
  symlinkSync('./real', join(cwd, 'middle'));
  expect(areCurrent(inputs, environment)).toBe(false);
});

test('under a root, absolute links stay inside it and cycles end', () => {
  const root = scratch({ 'usr/bin/real': 'inside' });
  mkdirSync(join(root, 'etc'));
  symlinkSync('usr/bin', join(root, 'bin'));
  symlinkSync('/bin/real', join(root, 'etc/choice'));
  symlinkSync('/etc/choice', join(root, 'usr/bin/tool'));
  symlinkSync('/etc/loop', join(root, 'etc/loop'));
  const host = new Host({ cwd: '/', variables: {} }, root);
  expect(host.readWhole(host.findCommand('tool')).toString()).toBe('inside');
  expect(host.readWhole(join(root, 'etc/loop'))).toBeUndefined();
});

test.each([
  ['UTF-8 with a mark and CRLF', Buffer.from('\ufeffé\r\nü')],
  ['Latin-1', Buffer.from('é\nü', 'latin1')],
  ['one line of each', Buffer.concat([Buffer.from('é\n'), Buffer.from('ü', 'latin1')])],
  ['UTF-16LE', Buffer.from('\ufeffé\nü', 'utf16le')],
  ['UTF-16BE', Buffer.from('\ufeffé\nü', 'utf16le').swap16()],
])('decodes %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe('é\nü');
});
