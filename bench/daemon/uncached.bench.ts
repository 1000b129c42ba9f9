import { spawnSync } from 'node:child_process';
import { milliseconds, type Row } from '../measure.js';
import { chosenPrograms } from '../programs.js';
import { inSandbox, roundTrip, type Sandbox, tabRequest } from './support.js';

const NOBODY = 65534;

/** Timed inside bash, once bash-completion has loaded. Undefined if the program hangs. */
function parseHelp(daemon: Sandbox, program: string): number | undefined {
  const script = `. /usr/share/bash-completion/bash_completion
    start=$EPOCHREALTIME; options=$(_parse_help "$1"); echo "$start $EPOCHREALTIME"`;
  const { stdout } = spawnSync('timeout', ['5', 'bash', '-c', script, 'bash', program], {
    env: daemon.env,
    cwd: '/',
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    ...(process.geteuid?.() === 0 && { uid: NOBODY, gid: NOBODY }),
  });
  const [start = 0, end] = stdout.split(' ').map(Number);
  return end === undefined ? undefined : (end - start) * 1000;
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => {
    await daemon.start();
    const ours: number[] = [];
    const baseline: number[] = [];
    for (const program of chosenPrograms()) {
      const theirs = parseHelp(daemon, program);
      if (theirs !== undefined) baseline.push(theirs);
      ours.push(await milliseconds(() => roundTrip(daemon.socket, tabRequest(daemon, `${program} --`))));
    }
    const what = 'request for a program that is not in the cache, one after another';
    return [{ what, beside: 'its --help through bash-completion', unit: 'ms', ours, baseline, atMostTimes: 1 }];
  });
}
