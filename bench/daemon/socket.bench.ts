import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { interleave, milliseconds, type Row } from '../measure.js';
import { programsListedIn } from '../programs.js';
import { inSandbox, roundTrip, type Sandbox, tabRequest } from './support.js';

const ROUNDS = 3000;
const ECHO_SERVER = `
  const reply = 'x'.repeat(process.argv[2]);
  require('node:net')
    .createServer((socket) => socket.once('data', () => socket.write(reply, () => socket.destroy())))
    .listen(process.argv[1], () => console.log('listening'));`;

async function compare(daemon: Sandbox, line: string, duringPrewarm: boolean): Promise<Row> {
  const request = tabRequest(daemon, line);
  const size = Buffer.byteLength(await roundTrip(daemon.socket, request));
  const echoSocket = join(daemon.home, `echo-${performance.now()}`);
  const echo = spawn(process.execPath, ['-e', ECHO_SERVER, echoSocket, String(size)]);
  await once(echo.stdout, 'data');
  const sample = (socket: string) => async (): Promise<number> => {
    // Back to back, the requests would themselves keep the prewarm from running.
    if (duringPrewarm) await sleep(1);
    return milliseconds(() => roundTrip(socket, request));
  };
  try {
    await interleave(ROUNDS / 10, sample(daemon.socket), sample(echoSocket));
    if (duringPrewarm) await daemon.query('watch', { prewarm: '1' });
    const samples = await interleave(ROUNDS, sample(daemon.socket), sample(echoSocket));
    const { analyses, pending } = await daemon.stats();
    return {
      what: `warm request for \`${line}\`${duringPrewarm ? ', during prewarm' : ''}`,
      beside: `a Node server that replies with ${size} fixed bytes`,
      unit: 'ms',
      ...samples,
      atMostTimes: 2,
      p99AtMostTimes: 5,
      remark: duringPrewarm ? `${analyses} programs analyzed meanwhile, ${pending} still to do` : undefined,
    };
  } finally {
    echo.kill();
    await once(echo, 'exit');
  }
}

/** The programs with the most subcommands and modules, which a warm request has to check. */
async function besideLs(daemon: Sandbox, path: string): Promise<Row> {
  await Promise.all([daemon.show(path), daemon.show('ls')]);
  const sample = (line: string): (() => Promise<number>) => {
    const request = tabRequest(daemon, line);
    return () => milliseconds(() => roundTrip(daemon.socket, request));
  };
  const samples = await interleave(ROUNDS / 3, sample(`${path} --ver`), sample('ls --ver'));
  return {
    what: `warm request for ${basename(path)}`,
    beside: 'the same for ls',
    unit: 'ms',
    ...samples,
    atMostTimes: 2,
  };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => {
    await daemon.start();
    const rows: Row[] = [];
    for (const path of programsListedIn('BENCH_LARGEST_PROGRAMS') ?? []) rows.push(await besideLs(daemon, path));
    return [...rows, await compare(daemon, 'ls --co', false), await compare(daemon, 'ls --co', true)];
  });
}
