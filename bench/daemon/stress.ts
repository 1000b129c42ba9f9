// Many clients press TAB while the programs are being replaced. Run with `npx tsx bench/daemon/stress.ts`.
import { join } from 'node:path';
import { replaceProgram, writeProgram } from '../../test/daemon/support/programs.js';
import { inSandbox, megabytesOf, type Sandbox } from './support.js';

export interface StressPlan {
  clients: number;
  requests: number;
  programs: number;
  /** One program is replaced after each so many requests. */
  replaceEvery: number;
}

export interface StressResult {
  answered: number;
  replacements: number;
  /** Each wrong or lost answer. */
  faults: string[];
  /** The daemon's memory after each tenth of the requests. */
  megabytes: number[];
}

/** An answer is right if it is that of a version which was in place at some time between request and reply. */
export async function stress(daemon: Sandbox, plan: StressPlan): Promise<StressResult> {
  const versions: number[] = Array(plan.programs).fill(0);
  const pathOf = (program: number): string => join(daemon.bin, `tool${program}`);
  for (const program of versions.keys()) writeProgram(pathOf(program), `p${program}-v0`);
  await daemon.start();
  const result: StressResult = { answered: 0, replacements: 0, faults: [], megabytes: [] };
  let sent = 0;

  function replaceOne(): void {
    const program = result.replacements++ % plan.programs;
    versions[program] = (versions[program] as number) + 1;
    replaceProgram(pathOf(program), `p${program}-v${versions[program]}`);
  }

  async function ask(program: number): Promise<void> {
    const oldest = versions[program] as number;
    const answer = await daemon.complete([`tool${program}`, '--']).then(String, (error: Error) => error.message);
    const version = Number(new RegExp(`^--p${program}-v(\\d+)$`).exec(answer)?.[1]);
    if (version >= oldest && version <= (versions[program] as number)) result.answered++;
    else result.faults.push(`tool${program} at version ${oldest}: ${answer}`);
  }

  async function client(): Promise<void> {
    while (sent < plan.requests) {
      if (++sent % plan.replaceEvery === 0) replaceOne();
      if (sent % Math.ceil(plan.requests / 10) === 0) result.megabytes.push(megabytesOf(daemon.pid, 'VmRSS'));
      await ask(sent % plan.programs);
    }
  }

  await Promise.all(Array.from({ length: plan.clients }, client));
  return result;
}

if (process.argv[1] === import.meta.filename) {
  const plan = { clients: 50, requests: 100_000, programs: 20, replaceEvery: 100 };
  const { answered, replacements, faults, megabytes } = await inSandbox({}, (daemon) => {
    daemon.env.PATH = daemon.bin;
    return stress(daemon, plan);
  });
  console.log(
    `${plan.clients} clients, ${replacements} replacements: ${answered} right, ${faults.length} wrong or lost`,
  );
  console.log(`memory after each tenth, in MB: ${megabytes.map(Math.round).join(' ')}`);
  for (const fault of faults.slice(0, 20)) console.log(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
