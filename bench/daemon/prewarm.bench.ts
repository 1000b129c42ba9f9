import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheFile } from '../../daemon/paths.js';
import { openDatabase } from '../../daemon/sqlite.js';
import type { Input } from '../../src/host/inputs.js';
import { interleave, milliseconds, type Row } from '../measure.js';
import { inSandbox, megabytesOf, type Sandbox, SYSTEM_PATH, untilWorkersAreReleased } from './support.js';

const FISH_GENERATOR = '/usr/share/fish/tools/create_manpage_completions.py';
const PEAK_GOAL_MB = 400;
const RESTARTS = 7;
const IDLE_MS = 10_000;
const STAT_EACH = `
  const { readFileSync, statSync } = require('node:fs');
  const paths = JSON.parse(readFileSync(0, 'utf8'));
  const start = performance.now();
  for (const path of paths) try { statSync(path, { bigint: true, throwIfNoEntry: false }); } catch {}
  console.log(performance.now() - start);`;

const namesIn = (directory: string): string[] => (existsSync(directory) ? readdirSync(directory) : []);

function pagesOfCommands(): string[] {
  const commands = new Set(SYSTEM_PATH.split(':').flatMap(namesIn));
  return ['man1', 'man6', 'man8']
    .map((section) => join('/usr/share/man', section))
    .flatMap((directory) => namesIn(directory).map((name) => join(directory, name)))
    .filter((page) => commands.has(basename(page).replace(/\.\d\w*(?:\.gz)?$/, '')));
}

async function fromEmpty(daemon: Sandbox): Promise<Row> {
  const pages = pagesOfCommands();
  const generate = [FISH_GENERATOR, '--directory', join(daemon.home, 'fish'), ...pages];
  const baseline = await milliseconds(() => execFileSync('python3', ['-B', ...generate], { stdio: 'ignore' }));
  await daemon.start();
  const ours = await milliseconds(() => daemon.query('prewarm'));
  const { entries, cacheBytes } = await daemon.stats();
  return {
    what: "prewarm of the system's bin directories from an empty cache",
    beside: `fish's generator over the ${pages.length} manual pages of these commands`,
    unit: 's',
    ours: [ours / 1000],
    baseline: [baseline / 1000],
    atMostTimes: 6,
    remark: `${entries} programs; the cache holds ${(cacheBytes / 2 ** 20).toFixed(1)} MB`,
  };
}

function peakMemory(daemon: Sandbox): Row {
  const ours = [megabytesOf(daemon.pid, 'VmHWM')];
  return {
    what: 'peak memory in prewarm',
    beside: 'the goal',
    unit: 'MB',
    ours,
    baseline: [PEAK_GOAL_MB],
    atMostTimes: 1,
  };
}

function contextSwitches(pid: number | undefined): number {
  const status = namesIn(`/proc/${pid}/task`).map((thread) => readFileSync(`/proc/${pid}/task/${thread}/status`));
  return [...status.join('').matchAll(/ctxt_switches:\s*(\d+)/g)].reduce((sum, match) => sum + Number(match[1]), 0);
}

async function idleMemory(daemon: Sandbox, what: string): Promise<Row> {
  const bare = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 600_000)']);
  await untilWorkersAreReleased(daemon);
  // V8 tidies its heap for some seconds after any work.
  await sleep(2 * IDLE_MS);
  const [ours, baseline] = [[megabytesOf(daemon.pid, 'VmRSS')], [megabytesOf(bare.pid, 'VmRSS')]];
  bare.kill();
  await once(bare, 'exit');
  const before = contextSwitches(daemon.pid);
  await sleep(IDLE_MS);
  const remark = `its threads then woke ${contextSwitches(daemon.pid) - before} times in ${IDLE_MS / 1000} s`;
  return { what, beside: 'a bare Node process', unit: 'MB', ours, baseline, atMostTimes: 2.5, remark };
}

async function afterRestart(daemon: Sandbox): Promise<Row> {
  await daemon.stop();
  const database = openDatabase(cacheFile(daemon.env), { readonly: true });
  const paths = (database.prepare('SELECT inputs FROM entries').pluck().all() as string[])
    .flatMap((inputs) => JSON.parse(inputs) as Input[])
    .flatMap(([, subject]) => (subject.startsWith('/') ? [subject] : []));
  database.close();
  let analyzed = 0;
  const samples = await interleave(
    RESTARTS,
    async () => {
      await daemon.start();
      const time = await milliseconds(async () => {
        analyzed += (await daemon.query('prewarm')).analyzed;
      });
      await daemon.stop();
      return time;
    },
    async () => Number(execFileSync(process.execPath, ['-e', STAT_EACH], { input: JSON.stringify(paths) })),
  );
  return {
    what: 'prewarm again after a restart, nothing changed',
    beside: `a stat from Node of each program and each of its dependencies (${paths.length}, ${new Set(paths).size} distinct)`,
    unit: 'ms',
    ...samples,
    atMostTimes: 3,
    remark: `${analyzed} programs were opened`,
  };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => [
    await fromEmpty(daemon),
    peakMemory(daemon),
    await idleMemory(daemon, 'idle daemon after that prewarm, with its spare worker'),
    await afterRestart(daemon),
  ]);
}
