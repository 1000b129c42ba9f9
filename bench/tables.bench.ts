import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { findCommand } from '../src/host/lookups.js';
import { analyze } from '../src/index.js';
import { interleave, milliseconds, type Row } from './measure.js';

const OPTENUM = resolve(import.meta.dirname, '../dist/src/cli/optenum.js');
const ROUNDS = 7;
const USUAL_COUNT = 300;
const TABLE_SOURCES = /^(?:getopt|argp|popt|glib)/;

/** `BENCH_TABLE_PROGRAMS` names a file that lists them. Otherwise they are the first in /usr/bin that have a table. */
async function programs(): Promise<string[]> {
  const list = process.env.BENCH_TABLE_PROGRAMS;
  const environment = { cwd: process.cwd(), variables: process.env };
  if (list)
    return readFileSync(list, 'utf8')
      .split(/\s+/)
      .flatMap((word) => findCommand(word, environment) ?? []);
  const paths: string[] = [];
  for (const path of readdirSync('/usr/bin').map((name) => `/usr/bin/${name}`)) {
    const [first] = (await analyze(path, { man: false })).findings;
    if (first?.rank === 'table' && TABLE_SOURCES.test(first.origin) && paths.push(path) === USUAL_COUNT) break;
  }
  return paths;
}

export async function measure(): Promise<Row[]> {
  const paths = await programs();
  const time =
    (command: string, ...words: string[]) =>
    (): Promise<number> =>
      milliseconds(() => spawnSync(command, [...words, ...paths], { stdio: 'ignore' }));
  const samples = await interleave(
    ROUNDS,
    time(process.execPath, OPTENUM, '--json', '--no-man'),
    time('objdump', '-d'),
  );
  const what = `optenum --json --no-man over ${paths.length} programs with a table`;
  return [{ what, beside: 'objdump -d of the same files', unit: 'ms', ...samples, atMostTimes: 0.5 }];
}
