import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { LIMITS } from '../../../src/host/limits.js';

const SOURCE = join(import.meta.dirname, '../../fixtures/daemon/one-option.c');
const PLACEHOLDER = 'PLACE-FOR-THE-NAME-OF-THE-OPTION';
let template: Buffer | undefined;

function compileTemplate() {
  const directory = mkdtempSync(join(tmpdir(), 'optenum-'));
  try {
    execFileSync('gcc', ['-O2', '-s', SOURCE, '-o', join(directory, 'program')]);
    return readFileSync(join(directory, 'program'));
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** A compiled program whose only option is `--name`. All of them have the same size. */
export function programWith(name) {
  template ??= compileTemplate();
  const program = Buffer.from(template);
  program.write(name.padEnd(PLACEHOLDER.length, '\0'), template.indexOf(PLACEHOLDER));
  return program;
}

/** Writes over the file in place, as `cp` does. */
export function writeProgram(path, name) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, programWith(name), { mode: 0o755 });
  return path;
}

/** Puts a new file in the old one's place at a stroke, as a package manager does. */
export function replaceProgram(path, name) {
  renameSync(writeProgram(`${path}.dpkg-new`, name), path);
}

/** Programs `tool0`, `tool1` and so on, each with its own name as its option. Returns the names. */
export function writePrograms(directory, count) {
  const names = Array.from({ length: count }, (_, index) => `tool${index}`);
  for (const name of names) writeProgram(join(directory, name), name);
  return names;
}

/** A script with more options than are read. */
export function writeOversized(path) {
  const specs = Array.from({ length: LIMITS.tableRows + 1 }, (_, at) => `"o${at}x"`);
  writeFileSync(path, `#!/usr/bin/perl\nuse Getopt::Long;\nGetOptions(\\%o, ${specs.join(',\n')});\n`, { mode: 0o755 });
}
