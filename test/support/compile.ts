import { execFileSync } from 'node:child_process';
import { basename, extname, join, resolve } from 'node:path';
import { scratch } from './scratch.js';

export const FIXTURES = resolve(import.meta.dirname, '../fixtures');

/** Compiles a source file (absolute, or under test/fixtures) and returns the program's path. */
export function compile(source, { compiler = 'gcc', flags = ['-O2'], output = undefined } = {}) {
  const program = output ?? join(scratch(), basename(source, extname(source)));
  execFileSync(compiler, [resolve(FIXTURES, source), '-o', program, ...flags], { stdio: 'pipe' });
  return program;
}
