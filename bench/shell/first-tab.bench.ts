import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheFile } from '../../daemon/paths.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { COMPINIT, closeTerminals, openTerminal } from '../../test/support/terminal.js';
import { inSandbox, type Sandbox } from '../daemon/support.js';
import { milliseconds, type Row } from '../measure.js';
import { chosenPrograms, OPTENUM, programsListedIn } from '../programs.js';
import type { Terminal } from './support.js';

/** A line that TAB finishes by adding one character. */
interface Probe {
  path: string;
  option: string;
}

/** Ten keys a second. */
const KEY_MS = 100;
/** For a daemon to finish starting. */
const SETTLING_MS = 1500;
const AFTER_INSTALLING_MS = 60_000;
/** Longer than a shim waits. */
const GIVE_UP_MS = 2500;
/** The shells' own completions for these commands are out of the way, as they would answer first. */
const STARTUP = {
  bash: '. ~/.bashrc',
  zsh: `${COMPINIT}; for name in ~/../bin/*(N:t); unset "_comps[$name]"; . ~/.zshrc`,
  fish: 'set fish_complete_path[(contains -i $__fish_data_dir/completions $fish_complete_path)] ~; source ~/.config/fish/config.fish',
};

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

/** From the TAB to the screen. Infinite if nothing was inserted. */
async function timedTab(terminal: Terminal, { path, option }: Probe, keyMs: number): Promise<number> {
  const typed = `${basename(path)} ${option.slice(0, -1)}`;
  for (const key of typed) {
    terminal.type(key);
    await sleep(keyMs);
  }
  await terminal.waitUntil('the line', () => terminal.screen.includes(typed));
  const start = performance.now();
  terminal.type('\t');
  const isLate = (): boolean => performance.now() - start > GIVE_UP_MS;
  const timer = setTimeout(() => terminal.onChange?.(), GIVE_UP_MS + 1);
  await terminal.waitUntil('the option', () => isLate() || terminal.screen.includes(typed + option.slice(-1)));
  clearTimeout(timer);
  return isLate() ? Number.POSITIVE_INFINITY : performance.now() - start;
}

async function rowOf(
  what: string,
  probes: Probe[],
  atMostTimes: number,
  tab: (probe: Probe, at: number) => Promise<number>,
): Promise<Row> {
  const ours: number[] = [];
  const baseline: number[] = [];
  for (const [at, probe] of probes.entries()) {
    ours.push(await tab(probe, at));
    baseline.push(await milliseconds(() => execFileSync(process.execPath, ['-e', '0'])));
  }
  const missed = probes.filter((_, at) => ours[at] === Number.POSITIVE_INFINITY).map(({ path }) => basename(path));
  const remark = `${probes.length - missed.length} of ${probes.length} completed (goal 97%) ${missed.join(' ')}`;
  return { what: `first TAB ${what}`, beside: 'node -e 0', unit: 'ms', ours, baseline, atMostTimes, remark };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (user) => {
    // Without it, fish starts to read every manual page in the background.
    mkdirSync(join(user.env.XDG_DATA_HOME, 'fish/generated_completions'), { recursive: true });
    await user.optenumctl(['install']);
    const largest = programsListedIn('BENCH_LARGEST_PROGRAMS') ?? [];
    const probes = probesOf(user, [...new Set([...chosenPrograms(), ...largest])]);
    for (const { path } of probes) symlinkSync(path, join(user.bin, basename(path)));
    user.env.PATH = `${user.bin}:${user.env.PATH}`;
    const restart = async (): Promise<void> => {
      await user.stop();
      rmSync(dirname(cacheFile(user.env)), { recursive: true, force: true });
      await user.start();
    };
    const onIdleDaemon = async (probe: Probe, at: number): Promise<number> => {
      const shell = at % 2 === 0 ? 'zsh' : 'fish';
      const [terminal] = await restart().then(() =>
        Promise.all([openTerminal(shell, user.env, STARTUP[shell]), sleep(SETTLING_MS)]),
      );
      return timedTab(terminal, probe, KEY_MS).finally(closeTerminals);
    };
    const isLargest = ({ path }: Probe): boolean => largest.includes(path);
    const what = 'in zsh and fish by turns, on an idle daemon';
    const rows = [
      await rowOf(
        what,
        probes.filter((each) => !isLargest(each)),
        1,
        onIdleDaemon,
      ),
    ];
    if (largest.length > 0)
      rows.push(await rowOf(`${what}, for the largest`, probes.filter(isLargest), 5, onIdleDaemon));

    user.env.OPTENUM_PREWARM = 'auto';
    await restart();
    const terminal = await openTerminal('bash', user.env, STARTUP.bash);
    await sleep(AFTER_INSTALLING_MS);
    const inBash = (probe: Probe): Promise<number> => timedTab(terminal, probe, 0).finally(() => terminal.clear());
    rows.push(await rowOf('in bash, a minute after installing', probes, 1, inBash));
    await closeTerminals();
    return rows;
  });
}
