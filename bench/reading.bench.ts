import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { analyze } from '../src/index.js';
import { interleave, milliseconds, type Row } from './measure.js';
import { chosenPrograms, OPTENUM, programsListedIn } from './programs.js';

const ROUNDS = { short: 5, long: 3 };
const USUAL_COUNT = 300;
/** Linux counts processor time for user space in hundredths of a second. */
const MS_PER_TICK = 10;

/** The first programs in /usr/bin whose options come from one of these parsers. */
async function installedWith(parsers: RegExp): Promise<string[]> {
  const paths: string[] = [];
  for (const path of readdirSync('/usr/bin').map((name) => `/usr/bin/${name}`)) {
    const [first] = (await analyze(path, { man: false })).spec.options;
    if (parsers.test(first?.source ?? '') && paths.push(path) === USUAL_COUNT) break;
  }
  return paths;
}

async function besideObjdump(kind: string, paths: string[], rounds: number, timesAsFast: number): Promise<Row> {
  const time = (command: string, words: string[]) => (): Promise<number> =>
    milliseconds(() => spawnSync(command, [...words, ...paths], { stdio: 'ignore' }));
  const samples = await interleave(
    rounds,
    time(process.execPath, [OPTENUM, '--json', '--no-man']),
    time('objdump', ['-d']),
  );
  const what = `optenum --json --no-man over ${paths.length} ${kind}`;
  return { what, beside: 'objdump -d of the same files', unit: 'ms', ...samples, atMostTimes: 1 / timesAsFast };
}

function processorMsOfChildren(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').replace(/.*\) /s, '').split(' ');
  const [user, system] = fields.slice(13, 15);
  return (Number(user) + Number(system)) * MS_PER_TICK;
}

async function besideOtherVersion(other: string): Promise<Row> {
  const paths = chosenPrograms();
  const time = (optenum: string) => async (): Promise<number> => {
    const before = processorMsOfChildren();
    spawnSync(process.execPath, [optenum, '--json', ...paths], { stdio: 'ignore' });
    return processorMsOfChildren() - before;
  };
  const samples = await interleave(ROUNDS.long, time(OPTENUM), time(other));
  const what = `processor time of optenum --json over ${paths.length} programs`;
  return { what, beside: other, unit: 'ms', ...samples, atMostTimes: 0.55 };
}

export async function measure(): Promise<Row[]> {
  const tables =
    programsListedIn('BENCH_TABLE_PROGRAMS') ?? (await installedWith(/^(?:getopt(?!s)|argp(?!arse)|popt|glib)/));
  const rust = programsListedIn('BENCH_RUST_PROGRAMS') ?? (await installedWith(/^clap/));
  const other = process.env.BENCH_OTHER_OPTENUM;
  return [
    await besideObjdump('programs with a table', tables, ROUNDS.short, 3),
    ...(rust.length > 0 ? [await besideObjdump('Rust programs', rust, 1, 12)] : []),
    ...(other ? [await besideOtherVersion(other)] : []),
  ];
}
