import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { analyze, areCurrent } from '../../../src/index.js';
import { specOf, spellings } from '../../support/options.js';
import { commandOptions, descriptions, fromRoff, install, item, page, SILENT, specIn } from './support.js';

const PAGE = page('zool', item('--own', 'Brew café.'));
const namesIn = async (...args) => spellings(await specIn(...args));

describe('finding the page', () => {
  test.each([
    ['bin/zool', 'share/man/man1/zool.1'],
    ['bin/zool', 'share/man/man1/zool.1ssl.gz'],
    ['sbin/zool', 'man/man8/zool.8.gz'],
    ['games/zool', 'share/man/man6/zool.6'],
    ['zool', 'man/man1/zool.1'],
  ])('of %s at %s', async (program, file) => {
    expect(await namesIn(install({ [program]: SILENT, [file]: PAGE }), program)).toEqual(['--own']);
  });

  test('on MANPATH, unless there is one beside the program', async () => {
    const MANPATH = `/nowhere:${install({ 'man1/zool.1': page('zool', item('--far')) })}`;
    expect(await namesIn(install({ 'bin/zool': SILENT }), 'bin/zool', { MANPATH })).toEqual(['--far']);
    const prefix = install({ 'bin/zool': SILENT, 'share/man/man1/zool.1': PAGE });
    expect(await namesIn(prefix, 'bin/zool', { MANPATH })).toEqual(['--own']);
  });

  test('beside the file that a link leads to, also under a versioned name', async () => {
    const prefix = install({
      'opt/bin/zool2.1': SILENT,
      'opt/share/man/man1/zool2.1.1': page('zool2.1', item('--own')),
    });
    symlinkSync('opt/bin/zool2.1', join(prefix, 'zool'));
    symlinkSync('opt/bin/zool2.1', join(prefix, 'other'));
    expect(await namesIn(prefix, 'zool')).toEqual(['--own']);
    expect(await namesIn(prefix, 'other')).toEqual([]);
  });

  test("in the program's own package, which may have a launcher of the same name", async () => {
    const prefix = install({ 'package/bin/cli': SILENT, 'package/bin/zool': SILENT, 'package/man/man1/zool.1': PAGE });
    symlinkSync('package/bin/cli', join(prefix, 'zool'));
    expect(await namesIn(prefix, 'zool')).toEqual(['--own']);
  });

  test("another copy's page counts only if it has the options that this copy is known to have", async () => {
    const system = install({
      'bin/zool': SILENT,
      'share/man/man1/zool.1': page('zool', item('--one', 'First.') + item('--two', 'Second.') + item('--theirs')),
    });
    const MANPATH = join(system, 'share/man');
    const copy = (usage) => install({ zool: `#!/bin/sh\necho "usage: zool ${usage}"\n` });
    expect(await namesIn(copy('[--mine] [--one]'), 'zool', { MANPATH })).toEqual(['--mine', '--one']);
    const twin = await specIn(copy('[--one] [--two]'), 'zool', { MANPATH });
    expect(descriptions(twin)).toEqual({ '--one': 'First', '--two': 'Second' });
  });

  test('under another root, and never with manual pages turned off', async () => {
    const root = install({ 'bin/zool': SILENT, 'usr/share/man/man1/zool.1.gz': PAGE });
    expect(spellings(await specOf(join(root, 'bin/zool'), { man: true, root }))).toEqual(['--own']);
    expect(spellings(await specOf(join(root, 'bin/zool'), { man: false, root }))).toEqual([]);
  });

  test('a page that appears later outdates the result', async () => {
    const prefix = install({ 'bin/zool': SILENT, 'share/man/man1/other.1': PAGE });
    const environment = { cwd: prefix, variables: {} };
    const { inputs } = await analyze(join(prefix, 'bin/zool'), { environment });
    const listings = inputs.filter(([question]) => question === 'entries');
    expect(areCurrent(listings, environment)).toBe(true);
    writeFileSync(join(prefix, 'share/man/man1/zool.1'), PAGE);
    expect(areCurrent(listings, environment)).toBe(false);
  });
});

describe('reading the file', () => {
  test.each([
    ['UTF-8 with a byte-order mark', `\ufeff${PAGE}`],
    ['Latin-1', Buffer.from(PAGE, 'latin1')],
    ['CRLF', PAGE.replaceAll('\n', '\r\n')],
    ['a link', '.so man1/real.1\n'],
    ['a link that also includes itself', '.so man1/zool.1\n.so real.1\n'],
  ])('%s', async (_, text) => {
    const prefix = install({ 'bin/zool': SILENT, 'man/man1/zool.1.gz': text, 'man/man1/real.1.gz': PAGE });
    expect(descriptions(await specIn(prefix, 'bin/zool'))).toEqual({ '--own': 'Brew café' });
  });

  test('a damaged page is named, and passed over', async () => {
    const prefix = install({ 'bin/zool': SILENT, 'man/man1/zool.1': gzipSync(PAGE).subarray(0, 40) });
    const { spec, notes } = await analyze(join(prefix, 'bin/zool'));
    expect(spec.options).toEqual([]);
    expect(notes).toContain(`${prefix}/man/man1/zool.1 cannot be read`);
  });
});

describe('a page for several commands', () => {
  const read = (text, name) =>
    namesIn(install({ [`bin/${name}`]: SILENT, [`man/man1/${name}.1`]: text }), `bin/${name}`);

  test('gives each what its synopsis shows', async () => {
    const text = page('zpack, zunpack', item('-9') + item('-t') + item('-v'), 'zpack [-9v]\n.br\nzunpack [-tv]');
    expect(await read(text, 'zpack')).toEqual(['-9', '-v']);
    expect(await read(text, 'zunpack')).toEqual(['-t', '-v']);
  });

  test('follows remarks and titles', async () => {
    const body = `${item('-a')}${item('-l', 'List. (zfind only.)')}.SS Options for zkill\n${item('-s')}`;
    const text = page('zfind, zkill', body, 'zfind [options]\n.br\nzkill [options]');
    expect(await read(text, 'zfind')).toEqual(['-a', '-l']);
    expect(await read(text, 'zkill')).toEqual(['-a', '-s']);
  });

  test("gives a multi-call program's link its own item, or nothing", async () => {
    const applet = (name, option) => `.IP ${name}\n${name} [${option}] FILE\n.sp\n.nf\n  ${option}   Do it\n.fi\n`;
    const body = `${item('--install')}.SH USAGE\nzbox zcut\n.SH COMMANDS\n${applet('zcut', '-f')}${applet('zsum', '-c')}`;
    const prefix = install({ 'bin/zbox': SILENT, 'man/man1/zbox.1': page('zbox', body, 'zbox <applet>') });
    for (const name of ['zcut', 'zother']) symlinkSync('zbox', join(prefix, 'bin', name));
    expect(descriptions(await specIn(prefix, 'bin/zcut'))).toEqual({ '-f': 'Do it' });
    expect(await namesIn(prefix, 'bin/zother')).toEqual([]);
    expect(await namesIn(prefix, 'bin/zbox')).toEqual(['--install']);
  });
});

describe('subcommands', () => {
  test('come from pages whose synopsis calls them so', async () => {
    const spec = await specIn(
      install({
        'bin/zool': SILENT,
        'man/man1/zool.1': PAGE,
        'man/man1/zool-add.1.gz': page('zool-add', item('--force'), 'zool [flags] add [-n] FILE'),
        'man/man1/zool-cherry-pick.1': page('zool-cherry-pick', item('-x'), '.I zool cherry\\-pick'),
        'man/man1/zool-key-list.1': page('zool-key-list', item('--json'), 'zool key list'),
        'man/man1/zool-keygen.1': page('zool-keygen', item('-b')),
      }),
      'bin/zool',
    );
    expect(spellings(spec)).toEqual(['--own']);
    expect(commandOptions(spec)).toEqual({ add: ['--force', '-n'], 'cherry-pick': ['-x'], key: [] });
    expect(spec.subcommands[0].description).toBe('do zool-add things');
    expect(commandOptions(spec.subcommands[2])).toEqual({ list: ['--json'] });
  });

  test("come from the page's own list, with the options under each", async () => {
    const list = `.SH COMMANDS\n${item('add [-n] FILE', 'Add it.')}.RS\n${item('--force')}.RE\n.SS sync\nSync it.\n${item('--all')}`;
    const text = page('zool', item('--own') + list, 'zool [options] command');
    const spec = await specIn(install({ 'bin/zool': SILENT, 'man/man1/zool.1': text }), 'bin/zool');
    expect(spellings(spec)).toEqual(['--own']);
    expect(commandOptions(spec)).toEqual({ add: ['--force', '-n'], sync: ['--all'] });
    expect(spec.subcommands.map(({ description }) => description)).toEqual(['Add it', 'Sync it']);
  });

  test('are not the parts of a command, nor the operations of an option', async () => {
    const operations = `.sp\n\\-\\-move\n.RS\nThe supported commands are:\n${item('up')}${item('down')}.RE\n`;
    const text = page('zool', `${operations}.SH COMMAND ELEMENTS\n${item('path')}${item('revision')}`, 'zool command');
    expect((await specIn(install({ 'bin/zool': SILENT, 'man/man1/zool.1': text }), 'bin/zool')).subcommands).toEqual(
      [],
    );
  });

  test('are not the commands of a prompt', async () => {
    const text = page('zool', `.SH INTERACTIVE COMMANDS\n${item('get')}${item('put')}`, 'zool [command]');
    expect((await specIn(install({ 'bin/zool': SILENT, 'man/man1/zool.1': text }), 'bin/zool')).subcommands).toEqual(
      [],
    );
  });
});

describe('commands that are not for the command line', () => {
  const COMMANDS = `.SH COMMANDS\n${item('quit')}${item('redraw')}`;

  test("the commands of one chapter's topic are not the program's", async () => {
    const list = (title) => `.SH ${title}\nThe following ruleset commands exist:\n${item('list')}${item('flush')}`;
    const commandsUnder = (title) => fromRoff(page('tool', list(title), 'tool [cmd]')).subcommands;
    expect(commandsUnder('RULESET')).toEqual([]);
    expect(commandsUnder('DESCRIPTION').map(({ name }) => name)).toEqual(['list', 'flush']);
  });

  test('a word between two examples is no command, and a second form in a tag is one', () => {
    const example = '.PP\nor\n.RS 4\n.nf\n# tool start\n.fi\n.RE\n';
    const body = `.SH COMMANDS\n${item('start')}${item('lock [USER], unlock [USER]')}${example}.SS Environment Commands\n${item('set-variable')}`;
    const { subcommands } = fromRoff(page('tool', body, 'tool COMMAND'));
    expect(subcommands.map(({ name }) => name)).toEqual(['start', 'lock', 'unlock', 'set-variable']);
  });

  test('a single letter is a command only among many words', () => {
    const listed = (names) => {
      const body = `.SH COMMANDS\n${names.map((name) => item(name)).join('')}`;
      return fromRoff(page('tool', body, 'tool COMMAND')).subcommands.map(({ name }) => name);
    };
    const many = 'run test x add remove link pack info build init'.split(' ');
    expect(listed(many)).toEqual(many);
    expect(listed(['run', 'test', 'q', 'x'])).toEqual(['run', 'test']);
  });

  test('a sentence about another name, in a synopsis, gives no options', () => {
    const synopsis = 'tool [-q] FILE\n.P\ntool32 is equivalent to tool -H0, tool64 is equivalent to tool -H1.';
    expect(spellings(fromRoff(page('tool', item('-H'), synopsis)))).toEqual(['-H', '-q']);
  });

  test('a section on syntax is no synopsis, if the page has one', async () => {
    const text = `${page('zool', item('--own'))}${COMMANDS}.SH SYNTAX\nmap KEY command\n`;
    const spec = await specIn(install({ 'bin/zool': SILENT, 'share/man/man1/zool.1': text }), 'bin/zool');
    expect(spellings(spec)).toEqual(['--own']);
    expect(spec.subcommands).toEqual([]);
  });

  test("a page that is titled for another program adds no commands to a parser's table", async () => {
    const script = `#!/usr/bin/env python3
import argparse
parser = argparse.ArgumentParser()
parser.add_argument('--own')
parser.add_argument('file')
parser.parse_args()
`;
    const text = page('zool', item('--own'), '.B zool\n[options] COMMAND') + COMMANDS;
    const files = { 'bin/zool': script, 'bin/izool': script, 'share/man/man1/zool.1': text };
    const prefix = install({ ...files, 'share/man/man1/izool.1': text });
    expect(commandOptions(await specIn(prefix, 'bin/izool'))).toEqual({});
  });
});
