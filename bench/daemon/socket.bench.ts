import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { interleave, milliseconds, type Row } from '../measure.js';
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

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => {
    await daemon.start();
    const rows: Row[] = [];
    for (const line of ['ls --co', 'grep -', 'tar --']) rows.push(await compare(daemon, line, false));
    return [...rows, await compare(daemon, 'ls --co', true)];
  });
}
