import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { interleave, milliseconds, type Row } from '../measure.js';
import { inSandbox, roundTrip, type Sandbox, tabRequest } from './support.js';

const MANY = 10_000;
const PLAIN_LINE = 'make --dry';
const BUDGET_MS = 30;

const numbered = (count: number, text: (at: number) => string): string[] =>
  Array.from({ length: count }, (_, at) => text(at));
const makefile = (count: number): string => numbered(count, (at) => `# Step ${at}\nstep-${at}:\n\ttrue\n`).join('');

function write(daemon: Sandbox, path: string, text: string): void {
  mkdirSync(dirname(join(daemon.home, path)), { recursive: true });
  writeFileSync(join(daemon.home, path), text);
}

async function compare(daemon: Sandbox, what: string, line: string, expected: string, isLarge: boolean): Promise<Row> {
  const [ours, plain] = [tabRequest(daemon, line), tabRequest(daemon, PLAIN_LINE)];
  const sample = (request: string) => (): Promise<number> => milliseconds(() => roundTrip(daemon.socket, request));
  const rounds = isLarge ? 200 : 2000;
  await interleave(rounds / 5, sample(ours), sample(plain));
  if (!(await roundTrip(daemon.socket, ours)).includes(expected))
    throw new Error(`\`${line}\` did not give ${expected}`);
  const samples = await interleave(rounds, sample(ours), sample(plain));
  const goal = isLarge ? { atMostMore: BUDGET_MS - 1 } : { atMostTimes: 2 };
  return {
    what: `warm request for \`${line}\`, ${what}`,
    beside: `\`${PLAIN_LINE}\``,
    unit: 'ms',
    ...samples,
    ...goal,
  };
}

export function measure(): Promise<Row[]> {
  return inSandbox({}, async (daemon) => {
    const commit = '0'.repeat(40);
    write(daemon, 'Makefile', makefile(30));
    write(daemon, 'many/Makefile', makefile(MANY));
    write(daemon, 'packed/.git/packed-refs', numbered(MANY, (at) => `${commit} refs/heads/fix/${at}\n`).join(''));
    for (const name of numbered(MANY, String)) write(daemon, `loose/.git/refs/heads/fix/${name}`, commit);
    for (const name of numbered(30, String)) write(daemon, `.git/refs/heads/fix/${name}`, commit);
    await daemon.start();
    // A file that was just written is read again at each TAB.
    await sleep(100);
    return [
      await compare(daemon, '30 targets', 'make step-1', 'step-12', false),
      await compare(daemon, '30 branches', 'git switch fix/1', 'fix/12', false),
      await compare(daemon, '10,000 targets', 'make -C many step-12', 'step-1234', true),
      await compare(daemon, '10,000 targets, all listed', 'make -C many ', 'step-1234', true),
      await compare(daemon, '10,000 packed refs', 'git -C packed switch fix/12', 'fix/1234', true),
      await compare(daemon, '10,000 loose refs', 'git -C loose switch fix/12', 'fix/1234', true),
    ];
  });
}
