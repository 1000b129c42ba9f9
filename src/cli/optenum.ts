#!/usr/bin/env node
import { realpathSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { describeError } from '../host/errors.js';
import { escapeUnprintable } from '../spec/text.js';
import { reportAll } from './batch.js';
import { defineProgram, type Flags } from './program.js';
import type { Report } from './report.js';

function realDirectory(program: Command, path: string): string {
  try {
    if (!statSync(path).isDirectory()) throw new Error('not a directory');
    return realpathSync(path);
  } catch (error) {
    return program.error(`optenum: --root ${escapeUnprintable(path)}: ${describeError(error)}`);
  }
}

async function listParserFunctions(): Promise<void> {
  const { PARSERS } = await import('../readers/compiled/tables/registry.js');
  process.stdout.write(PARSERS.flatMap(({ functions }) => functions.map(({ name }) => `${name}\n`)).join(''));
}

async function printReports(program: Command, flags: Flags): Promise<void> {
  if (program.args.length === 0) program.error('optenum: name a command or a file (see --help)');
  const root = flags.root === undefined ? undefined : realDirectory(program, flags.root);
  const statuses = new Set<Report['status']>();
  await reportAll(program.args, { ...flags, root }, ({ output, complaint, status }) => {
    if (output) process.stdout.write(output);
    if (complaint) process.stderr.write(complaint);
    statuses.add(status);
  });
  process.exitCode = statuses.has('found') && !statuses.has('failed') ? 0 : 1;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` that has seen enough is no fault.
  if (error.code !== 'EPIPE') process.stderr.write(`optenum: cannot write: ${describeError(error)}\n`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});
const program = defineProgram().parse();
const flags = program.opts<Flags>();
await (flags.l ? listParserFunctions() : printReports(program, flags));
