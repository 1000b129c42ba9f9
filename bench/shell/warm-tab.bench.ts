import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BASH_COMPLETION, COMPINIT, closeTerminals, openTerminal } from '../../test/support/terminal.js';
import type { Sandbox } from '../daemon/support.js';
import type { Row } from '../measure.js';
import { asInstalledUser, PROGRAMS } from './support.js';

const ROUNDS = 50;
const FRESH_SHELLS = 10;
const TABS_IN_EACH = 5;
const FORK = { beside: 'forking /bin/true', unit: 'ms', atMostTimes: 4 } as const;

function run(user: Sandbox, shell: string, script: string): { stdout: string; stderr: string } {
  const result = spawnSync(shell, ['-c', script], { cwd: user.home, env: user.env, encoding: 'utf8' });
  if (result.status !== 0) throw new Error(`${shell} offered nothing: ${result.stderr}`);
  return result;
}

/** Of samples that were taken in turn. */
function column(samples: number[], index: number, columns: number): number[] {
  return samples.filter((_, position) => position % columns === index);
}

/** The functions that TAB would call, with and without us, in one shell that has both loaded. */
function bashRows(user: Sandbox, program: string): Row[] {
  const { stdout } = run(
    user,
    'bash',
    `${BASH_COMPLETION}; . ~/.bashrc
    __load_completion ${program}
    COMP_LINE='${program} --' COMP_POINT=${program.length + 3} COMP_WORDS=(${program} --) COMP_CWORD=1 COMP_TYPE=9
    timed() {
      local start=\${EPOCHREALTIME/.}
      "$@"
      echo $((\${EPOCHREALTIME/.} - start))
    }
    for ((round = 0; round < ${ROUNDS}; round++)); do
      own=$(complete -p ${program}) own=\${own#* -F } own=\${own%% *} own=\${own/#_longopt/_optenum_original_longopt}
      timed /bin/true
      COMPREPLY=(); timed _minimal ${program} -- ${program}; ((\${#COMPREPLY[@]})) || exit
      COMPREPLY=(); timed $own ${program} -- ${program}; ((\${#COMPREPLY[@]})) || exit
    done`,
  );
  const samples = stdout
    .split('\n')
    .slice(0, -1)
    .map((microseconds) => Number(microseconds) / 1000);
  const row = { what: `warm TAB in bash: ${program} --`, ours: column(samples, 1, 3) };
  return [
    { ...row, beside: "bash-completion's own", unit: 'ms', baseline: column(samples, 2, 3), atMostTimes: 1 / 3 },
    { ...row, ...FORK, baseline: column(samples, 0, 3) },
  ];
}

/** All of `complete -C`, with fish's hand-written completions out of the way. */
function fishRow(user: Sandbox, program: string): Row {
  const { stderr } = run(
    user,
    'fish',
    `set fish_complete_path[(contains -i $__fish_data_dir/completions $fish_complete_path)] ~
    complete -C '${program} --' | string match -q -- '--*'; or exit 1
    for round in (seq ${ROUNDS})
      time /bin/true
      time complete -C '${program} --' >/dev/null
    end`,
  );
  const inMilliseconds: Record<string, number> = { micros: 0.001, millis: 1, secs: 1000 };
  const samples = [...stderr.matchAll(/Executed in +([\d.]+) (\w+)/g)].map(
    ([, figure, unit]) => Number(figure) * (inMilliseconds[unit as string] as number),
  );
  return {
    what: `warm TAB in fish: ${program} --`,
    ours: column(samples, 1, 2),
    ...FORK,
    baseline: column(samples, 0, 2),
  };
}

/** Real TABs, since zsh's completion functions run nowhere else. */
async function zshRow(user: Sandbox, program: string): Promise<Row> {
  const startup = `${COMPINIT}; . ~/.zshrc; zmodload zsh/datetime; unsetopt auto_list
    timed() {
      local start=$EPOCHREALTIME
      $completer
      (( compstate[nmatches] )) && print $(( (EPOCHREALTIME - start) * 1000 )) >> ~/samples
    }
    compdef timed ${program}`;
  const inFreshShell = async (completer: string, tabs: number): Promise<number[]> => {
    rmSync(join(user.home, 'samples'), { force: true });
    const terminal = await openTerminal('zsh', user.env, `completer=${completer}; ${startup}`);
    for (let tab = 0; tab < tabs; tab++) await terminal.lineAfter(`${program} --\t`);
    await closeTerminals();
    return readFileSync(join(user.home, 'samples'), 'utf8').trim().split('\n').map(Number);
  };
  const ours: number[] = [];
  const baseline: number[] = [];
  for (let round = 0; round < FRESH_SHELLS; round++) {
    ours.push(...(await inFreshShell('_optenum_default', 1 + TABS_IN_EACH)).slice(1));
    baseline.push(...(await inFreshShell('_gnu_generic', 1)).slice(0, 1));
  }
  const beside = 'the first call of _gnu_generic';
  return { what: `warm TAB in zsh: ${program} --`, beside, unit: 'ms', ours, baseline, atMostTimes: 0.1 };
}

export function measure(): Promise<Row[]> {
  return asInstalledUser(async (user) => {
    const rows = PROGRAMS.flatMap((program) => bashRows(user, program));
    rows.push(...PROGRAMS.map((program) => fishRow(user, program)));
    for (const program of PROGRAMS) rows.push(await zshRow(user, program));
    return rows;
  });
}
