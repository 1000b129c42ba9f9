import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { analyze } from '../src/index.js';
import { interleave, milliseconds, type Row } from './measure.js';
import { OPTENUM, programsListedIn } from './programs.js';

const ROUNDS = 3;
const USUAL_COUNT = 300;
const TABLE_PARSERS = /^(?:getopt(?!s)|argp(?!arse)|popt|glib)/;
const BUILT = dirname(dirname(OPTENUM));
/** Reads each operand as the first TAB on an option's name does. */
const READ_QUICKLY = `
  const { analyze } = await import(${JSON.stringify(`${BUILT}/analyze.js`)});
  (await import(${JSON.stringify(`${BUILT}/tune-compiler.js`)})).tuneCompiler();
  const interest = { words: [], listsSubcommands: false, skipsValues: true, graceMs: 200 };
  for (const path of process.argv.slice(1)) await analyze(path, { man: false, interest });`;

async function installedWithTable(): Promise<string[]> {
  const paths: string[] = [];
  for (const path of readdirSync('/usr/bin').map((name) => `/usr/bin/${name}`)) {
    const [first] = (await analyze(path, { man: false })).spec.options;
    if (TABLE_PARSERS.test(first?.source ?? '') && paths.push(path) === USUAL_COUNT) break;
  }
  return paths;
}

export async function measure(): Promise<Row[]> {
  const paths = programsListedIn('BENCH_TABLE_PROGRAMS') ?? (await installedWithTable());
  const time = (command: string, words: string[]) => (): Promise<number> =>
    milliseconds(() => spawnSync(command, [...words, ...paths], { stdio: 'ignore' }));
  const samples = await interleave(
    ROUNDS,
    time(process.execPath, ['--input-type=module', '-e', READ_QUICKLY]),
    time('objdump', ['-d']),
  );
  const what = `quick reading of ${paths.length} programs with a table, in one thread`;
  return [{ what, beside: 'objdump -d of the same files', unit: 'ms', ...samples, atMostTimes: 1 / 3 }];
}
