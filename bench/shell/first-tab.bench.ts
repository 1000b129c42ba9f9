import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheFile } from '../../daemon/paths.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { closeTerminals, openTerminal } from '../../test/support/terminal.js';
import { inSandbox, type Sandbox } from '../daemon/support.js';
import { milliseconds, type Row } from '../measure.js';
import { chosenPrograms, OPTENUM, sampleOf } from '../programs.js';

type Terminal = Awaited<ReturnType<typeof openTerminal>>;

/** A line that TAB finishes by adding one character. */
interface Probe {
  path: string;
  option: string;
}

/** Each needs a new daemon, which takes seconds. */
const SAMPLES = 40;
/** From a new shell's prompt to the TAB: a quick typist's twenty keys. */
const TYPING_MS = 2000;
/** For a daemon to finish starting. */
const SETTLING_MS = 2000;
/** Longer than a shim waits. */
const GIVE_UP_MS = 2500;

/** Programs in which optenum finds no long option are left out, as there is nothing to wait for. */
function probesOf(user: Sandbox, paths: string[]): Probe[] {
  const options = { env: user.env, encoding: 'utf8', maxBuffer: 2 ** 29 } as const;
  const reports = spawnSync(process.execPath, [OPTENUM, '--json', ...paths], options).stdout.match(/.+/g) ?? [];
  return reports.flatMap((line) => {
    const { path, options = [] } = JSON.parse(line) as Partial<CommandSpec> & { path: string };
    const names = options.flatMap((option) => (option.hidden ? [] : option.names));
    const isDistinct = (name: string): boolean =>
      names.filter((each) => each.startsWith(name.slice(0, -1))).length === 1;
    const option = names.find((name) => /^-[\w-]{3,}$/.test(name) && isDistinct(name));
    return option ? { path, option } : [];
  });
}

/** From the key to the screen. Infinite if nothing was inserted. */
async function timedTab(user: Sandbox, terminal: Terminal, { path, option }: Probe, pauseMs = 0): Promise<number> {
  // Off the PATH, so that nothing has read it beforehand.
  const link = join(user.home, basename(path));
  rmSync(link, { force: true });
  symlinkSync(path, link);
  const typed = `./${basename(path)} ${option.slice(0, -1)}`;
  terminal.type(typed);
  await terminal.waitUntil('the line', () => terminal.screen.endsWith(typed));
  await sleep(pauseMs);
  const start = performance.now();
  terminal.type('\t');
  const isLate = (): boolean => performance.now() - start > GIVE_UP_MS;
  const timer = setTimeout(() => terminal.onChange?.(), GIVE_UP_MS + 1);
  await terminal.waitUntil('the option', () => isLate() || terminal.screen.includes(typed + option.slice(-1)));
  clearTimeout(timer);
  const time = isLate() ? Number.POSITIVE_INFINITY : performance.now() - start;
  await terminal.clear();
  return time;
}

async function rowOf(what: string, probes: Probe[], tab: (probe: Probe) => Promise<number>): Promise<Row> {
  const ours: number[] = [];
  const baseline: number[] = [];
  for (const probe of probes) {
    ours.push(await tab(probe));
    if (baseline.length < SAMPLES) baseline.push(await milliseconds(() => execFileSync(process.execPath, ['-e', '0'])));
  }
  const missed = probes.filter((_, at) => ours[at] === Number.POSITIVE_INFINITY).map(({ path }) => basename(path));
  const remark = `${probes.length - missed.length} of ${probes.length} completed (goal 99%) ${missed.join(' ')}`;
  return {
    what: `first TAB in bash, ${what}`,
    beside: 'node -e 0',
    unit: 'ms',
    ours,
    baseline,
    atMostTimes: 2,
    remark,
  };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (user) => {
    await user.optenumctl(['install']);
    const probes = probesOf(user, chosenPrograms());
    const openShell = (): Promise<Terminal> => openTerminal('bash', user.env, '. ~/.bashrc');
    const afterLogin = async (probe: Probe, startsDaemon: boolean): Promise<number> => {
      await user.stop();
      rmSync(dirname(cacheFile(user.env)), { recursive: true, force: true });
      if (startsDaemon) await user.start().then(() => sleep(SETTLING_MS));
      const time = await timedTab(user, await openShell(), probe, startsDaemon ? 0 : TYPING_MS);
      await closeTerminals();
      return time;
    };
    const sample = sampleOf(probes, SAMPLES);
    const rows = [
      await rowOf('on an idle daemon', sample, (probe) => afterLogin(probe, true)),
      await rowOf('in a new shell with no daemon running', sample, (probe) => afterLogin(probe, false)),
    ];
    const terminal = await openShell();
    await user.optenumctl(['invalidate']);
    rows.push(await rowOf('on each program in turn', probes, (probe) => timedTab(user, terminal, probe)));
    await closeTerminals();
    return rows;
  });
}
