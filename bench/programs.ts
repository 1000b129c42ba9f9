import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { findCommand } from '../src/host/lookups.js';

export const OPTENUM = resolve(import.meta.dirname, '../dist/src/cli/optenum.js');

const USUAL_PROGRAMS = `base64 basename bash cat chgrp chmod chown cmp comm cp csplit curl cut date dd df diff dpkg du
  env expand find flock fmt fold gcc gdb git grep gzip head id install join ld ldd ln ls lsblk make man mkdir mktemp mv
  nl nm objdump od paste patch perl pr ps readelf realpath rm sed seq sha256sum sort split stat strace strings tac tail
  tar tee timeout touch tr uniq wc wget xargs xz zcat zgrep`;

function pathsOf(list: string): string[] {
  const environment = { cwd: process.cwd(), variables: process.env };
  return (list.match(/\S+/g) ?? []).flatMap((word) => findCommand(word, environment) ?? []);
}

/** The programs in the file that this variable names, by name or by path. Undefined if it is not set. */
export function programsListedIn(variable: string): string[] | undefined {
  const file = process.env[variable];
  return file ? pathsOf(readFileSync(file, 'utf8')) : undefined;
}

export function chosenPrograms(): string[] {
  return programsListedIn('BENCH_PROGRAMS') ?? pathsOf(USUAL_PROGRAMS);
}
