import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { milliseconds, type Row } from '../measure.js';
import { inSandbox, megabytesOf, type Sandbox, SYSTEM_PATH, untilWorkersAreReleased } from './support.js';

const FISH_GENERATOR = '/usr/share/fish/tools/create_manpage_completions.py';
const GOAL_MB = { peak: 500, idle: 130 };
const IDLE_MS = 10_000;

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
    baseline: [GOAL_MB.peak],
    atMostTimes: 1,
  };
}

function contextSwitches(pid: number | undefined): number {
  const status = namesIn(`/proc/${pid}/task`).map((thread) => readFileSync(`/proc/${pid}/task/${thread}/status`));
  return [...status.join('').matchAll(/ctxt_switches:\s*(\d+)/g)].reduce((sum, match) => sum + Number(match[1]), 0);
}

async function idleMemory(daemon: Sandbox, what: string): Promise<Row> {
  await untilWorkersAreReleased(daemon);
  // V8 tidies its heap for some seconds after any work.
  await sleep(2 * IDLE_MS);
  const ours = [megabytesOf(daemon.pid, 'VmRSS')];
  const before = contextSwitches(daemon.pid);
  await sleep(IDLE_MS);
  const remark = `its threads then woke ${contextSwitches(daemon.pid) - before} times in ${IDLE_MS / 1000} s`;
  return { what, beside: 'the goal', unit: 'MB', ours, baseline: [GOAL_MB.idle], atMostTimes: 1, remark };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => [
    await fromEmpty(daemon),
    peakMemory(daemon),
    await idleMemory(daemon, 'idle daemon after that prewarm, with its spare worker'),
  ]);
}
