// Kills the daemon again and again while it fills its cache. Run with `npx tsx bench/daemon/sigkill.ts`.
import { cpSync, existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type PackedEntry, unpack } from '../../daemon/cache/entry.js';
import { cacheFile } from '../../daemon/paths.js';
import { openDatabase } from '../../daemon/sqlite.js';
import { writePrograms } from '../../test/daemon/support/programs.js';
import { inSandbox, type Sandbox } from './support.js';

export interface KillResult {
  /** The rounds that ended with work still to do. */
  interrupted: number;
  faults: string[];
}

/** Looks at a copy, so that it is the next daemon that has to recover from what the last one left. */
function inspect(daemon: Sandbox): { entries: number; faults: string[] } {
  const file = cacheFile(daemon.env);
  const copy = join(daemon.home, 'copy');
  rmSync(copy, { recursive: true, force: true });
  cpSync(dirname(file), copy, { recursive: true });
  const database = openDatabase(join(copy, basename(file)));
  const integrity = database.pragma('integrity_check', { simple: true });
  const rows = database.prepare('SELECT * FROM entries').all() as (PackedEntry & { path: string })[];
  database.close();
  const faults = rows
    .filter((row) => unpack(row).spec.options[0]?.names[0] !== `--${basename(row.path)}`)
    .map((row) => `the entry for ${row.path} is wrong`);
  if (integrity !== 'ok') faults.push(`integrity check: ${integrity}`);
  if (existsSync(`${file}.old`)) faults.push('the cache was set aside');
  return { entries: rows.length, faults };
}

export async function killDuringPrewarm(daemon: Sandbox, rounds: number, programs: number): Promise<KillResult> {
  daemon.env.PATH = daemon.bin;
  writePrograms(daemon.bin, programs);
  const result: KillResult = { interrupted: 0, faults: [] };
  let kept = 0;
  for (let round = 0; round < rounds; round++) {
    await daemon.start();
    const faults = (await daemon.stats()).entries === kept ? [] : ['the next daemon did not find what was kept'];
    if (kept > programs / 2) await daemon.query('invalidate');
    await daemon.query('watch', { prewarm: '1' });
    let seen = await daemon.stats();
    for (; seen.analyses <= round % 20 && seen.pending > 0; seen = await daemon.stats()) await sleep(2);
    await sleep(round % 7);
    process.kill(seen.pid, 'SIGKILL');
    while (daemon.pid !== undefined) await sleep(2);
    const found = inspect(daemon);
    if (found.entries < seen.entries) faults.push(`${seen.entries - found.entries} entries were lost`);
    if (found.entries < programs) result.interrupted++;
    kept = found.entries;
    result.faults.push(...[...faults, ...found.faults].map((fault) => `round ${round}: ${fault}`));
  }
  return result;
}

if (process.argv[1] === import.meta.filename) {
  const rounds = 100;
  const { interrupted, faults } = await inSandbox({ OPTENUM_BACKGROUND_PRIORITY: 'normal' }, (daemon) =>
    killDuringPrewarm(daemon, rounds, 1000),
  );
  console.log(`${rounds} kills, ${interrupted} of them in mid-prewarm: ${faults.length} faults`);
  for (const fault of faults.slice(0, 20)) console.log(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
