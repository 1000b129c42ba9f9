import { readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { expect, test } from 'vitest';
import { refusedLines } from '../../support/accepted.js';
import { scratch } from '../../support/scratch.js';
import { fixture, SCRIPTS } from './support.js';

/** Python is the system's, which has the packaged libraries. */
const INTERPRETERS = {
  '.sh': 'bash',
  '.zsh': 'zsh',
  '.pl': 'perl',
  '.py': '/usr/bin/python3',
  '.mjs': process.execPath,
  '.cjs': process.execPath,
};

/** Hand-written parsers that ignore what they do not know, and scripts for a commander that is not installed. */
const CANNOT_JUDGE = [
  'node/by-hand.cjs',
  'node/commander-bundled.cjs',
  'node/commander-old.cjs',
  'perl/stripped.pl',
  'python/by-hand.py',
  'sh/dispatch.sh',
  'sh/function.sh',
  'sh/subcommands.sh',
];

/** The parser took every word, and asks for more: an operand, a subcommand, or the program that is that subcommand. */
const WANTS_MORE =
  /Missing command|missing required argument|^Usage: tool |^Usage: commander-|Not enough non-option|'[\w-]+-serve' does not exist/;

/** A quick script may have ended before its input is written. */
const isRefusal = ({ error, stderr }) =>
  Boolean(error && error.code !== 'EPIPE') || (stderr !== '' && !WANTS_MORE.test(stderr));

const names = readdirSync(SCRIPTS)
  .flatMap((language) => readdirSync(join(SCRIPTS, language)).map((name) => join(language, name)))
  .filter((name) => !CANNOT_JUDGE.includes(name));

test.each(names)('%s accepts all that TAB inserts', async (name) => {
  const command = [INTERPRETERS[extname(name)], join(SCRIPTS, name)];
  const cwd = scratch();
  const env = { PATH: process.env.PATH, HOME: cwd, GETOPT: 'getopt', LANG: 'C.UTF-8' };
  expect(refusedLines(await fixture(name), command, isRefusal, { cwd, env, input: '\n', timeout: 20_000 })).toEqual([]);
});
