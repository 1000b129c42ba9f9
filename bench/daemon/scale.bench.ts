import { writePrograms } from '../../test/daemon/support/programs.js';
import { interleave, milliseconds, type Row } from '../measure.js';
import { inSandbox, megabytesOf, roundTrip, type Sandbox, tabRequest, untilWorkersAreReleased } from './support.js';

const USUAL = 2000;
const MANY = 20_000;
const ROUNDS = 3000;
/** What two runs of the same thing can differ by. */
const NOISE = 1.1;

async function prewarm(daemon: Sandbox, commands: number): Promise<{ seconds: number; cacheMb: number }> {
  daemon.env.PATH = daemon.bin;
  writePrograms(daemon.bin, commands);
  await daemon.start();
  const seconds = (await milliseconds(() => daemon.query('prewarm'))) / 1000;
  return { seconds, cacheMb: (await daemon.stats()).cacheBytes / 2 ** 20 };
}

function warmTab(daemon: Sandbox): () => Promise<number> {
  const request = tabRequest(daemon, 'tool1000 --');
  return () => milliseconds(() => roundTrip(daemon.socket, request));
}

async function compare(usual: Sandbox, many: Sandbox): Promise<Row[]> {
  const [small, large] = [await prewarm(usual, USUAL), await prewarm(many, MANY)];
  await untilWorkersAreReleased(many);
  const [peak, idle] = (['VmHWM', 'VmRSS'] as const).map((figure) => megabytesOf(many.pid, figure).toFixed(0));
  const beside = `with ${USUAL}`;
  const linear = (NOISE * MANY) / USUAL;
  return [
    {
      what: `warm request with ${MANY} commands on the PATH`,
      beside,
      unit: 'ms',
      ...(await interleave(ROUNDS, warmTab(many), warmTab(usual))),
      atMostTimes: NOISE,
    },
    {
      what: `prewarm of ${MANY} small programs`,
      beside,
      unit: 's',
      ours: [large.seconds],
      baseline: [small.seconds],
      atMostTimes: linear,
      remark: `peak memory ${peak} MB; ${idle} MB when idle again`,
    },
    {
      what: 'the cache for them',
      beside,
      unit: 'MB',
      ours: [large.cacheMb],
      baseline: [small.cacheMb],
      atMostTimes: linear,
    },
  ];
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, (usual) => inSandbox({}, (many) => compare(usual, many)));
}
