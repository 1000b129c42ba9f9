import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { findCommand } from '../../src/host/lookups.js';
import { milliseconds, type Row } from '../measure.js';
import { inSandbox, roundTrip, type Sandbox, tabRequest, untilWorkersAreReleased } from './support.js';

const SHIM_DEADLINE_MS = 400;
const COLD_SAMPLES = 20;
const NOBODY = 65534;

/** The baseline runs each program, so these are ones whose `--help` is known to be harmless. */
const USUAL_PROGRAMS = `base64 basename bash cat chgrp chmod chown cmp comm cp csplit curl cut date dd df diff dpkg du
  env expand find flock fmt fold gcc gdb git grep gzip head id install join ld ldd ln ls lsblk make man mkdir mktemp mv
  nl nm objdump od paste patch perl pr ps readelf realpath rm sed seq sha256sum sort split stat strace strings tac tail
  tar tee timeout touch tr uniq wc wget xargs xz zcat zgrep`;

/** `BENCH_PROGRAMS` names a file that lists others. */
function programs(daemon: Sandbox): string[] {
  const list = process.env.BENCH_PROGRAMS ? readFileSync(process.env.BENCH_PROGRAMS, 'utf8') : USUAL_PROGRAMS;
  return list.split(/\s+/).filter((word) => word && findCommand(word, { cwd: '/', variables: daemon.env }));
}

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

function compare(what: string, cold: boolean): Promise<Row> {
  return inSandbox(cold ? { OPTENUM_WORKER_IDLE_SECONDS: '0' } : {}, async (daemon) => {
    await daemon.start();
    const all = programs(daemon);
    const ours: number[] = [];
    const baseline: number[] = [];
    for (const program of all.filter((_, index) => !cold || index % Math.ceil(all.length / COLD_SAMPLES) === 0)) {
      if (cold) await untilWorkersAreReleased(daemon);
      const theirs = parseHelp(daemon, program);
      if (theirs !== undefined) baseline.push(theirs);
      ours.push(await milliseconds(() => roundTrip(daemon.socket, tabRequest(daemon, `${program} --`))));
    }
    const inTime = (100 * ours.filter((time) => time < SHIM_DEADLINE_MS).length) / ours.length;
    const remark = `${inTime.toFixed(1)}% inside the shim's deadline of ${SHIM_DEADLINE_MS} ms (goal 99%)`;
    return { what, beside: 'its --help through bash-completion', unit: 'ms', ours, baseline, atMostTimes: 1, remark };
  });
}

export async function measure(): Promise<Row[]> {
  return [
    await compare('first TAB on an uncached program, one after another', false),
    await compare('first TAB on an uncached program, after the workers were released', true),
  ];
}
