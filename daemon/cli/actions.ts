import { NoAnswer, query, request } from '../client.js';
import { candidateLines, completionFields, environmentFields } from '../completion/client.js';
import { count, formatProgress, formatShown, formatStats } from '../format.js';
import { ensureDaemon, stopDaemon } from '../launch.js';
import type { Progress, Shown, Stats } from '../protocol.js';
import { shellEnvironment } from '../shell-environment.js';

interface OutputFlags {
  json?: boolean;
}

const STATS_TIMEOUT_MS = 10_000;
const ERASE_LINE = '\r\x1b[K';

function shellFields(): Map<string, string> {
  return environmentFields(shellEnvironment());
}

export async function start(prewarm: boolean): Promise<void> {
  await withDaemon(() => query('watch', shellFields().set('prewarm', prewarm ? '1' : '0')));
}

/** Starts no daemon, so that it can tell whether one is running. */
export async function stats({ json }: OutputFlags): Promise<void> {
  const state = await query<Stats>('stats', [], { timeoutMs: STATS_TIMEOUT_MS }).catch((error: unknown) => {
    throw error instanceof NoAnswer ? new Error(`${error.message}; \`optenumd\` starts one`) : error;
  });
  console.log(json ? JSON.stringify(state) : formatStats(state));
}

export async function complete(words: string[]): Promise<void> {
  const reply = await withDaemon(() => request('complete', completionFields(words, shellEnvironment())));
  for (const line of candidateLines(reply)) console.log(line);
}

export async function show(command: string, { json }: OutputFlags): Promise<void> {
  const shown = await withDaemon(() => query<Shown>('show', shellFields().set('command', command)));
  const found = shown.options.length + shown.subcommands.length > 0;
  if (!json && !found)
    throw new Error(
      `${shown.path}: ${shown.error ?? shown.warning ?? 'no options found; `optenum --explain` says why'}`,
    );
  console.log(json ? JSON.stringify(shown) : formatShown(shown));
  if (!found) process.exitCode = 1;
}

export async function invalidate(command: string | undefined): Promise<void> {
  const fields = command === undefined ? [] : shellFields().set('command', command);
  const { removed } = await withDaemon(() => query<{ removed: number }>('invalidate', fields));
  console.log(`Dropped ${count(removed, 'entry', 'entries')}.`);
}

export async function prewarm(): Promise<void> {
  const { stderr } = process;
  const draw = (line: string): boolean => stderr.write(ERASE_LINE + formatProgress(JSON.parse(line), stderr.columns));
  const onLine = stderr.isTTY && process.env.TERM !== 'dumb' ? draw : undefined;
  const begin = performance.now();
  const { total, done, analyzed } = await withDaemon(() =>
    query<Progress>('prewarm', shellFields(), { onLine }),
  ).finally(() => onLine && stderr.write(ERASE_LINE));
  if (done < total) throw new Error(`the daemon ended after ${done} of ${count(total, 'command')}`);
  const seconds = ((performance.now() - begin) / 1000).toFixed(1);
  console.log(`Checked ${count(total, 'command')} and analyzed ${analyzed} in ${seconds} s.`);
}

export async function stop(): Promise<void> {
  console.log((await stopDaemon()) ? 'Stopped the daemon.' : 'No daemon is running.');
}

/** Asks a second time if the daemon ends in between, as one does that finds it has been upgraded. */
async function withDaemon<T>(ask: () => Promise<T>): Promise<T> {
  await ensureDaemon();
  try {
    return await ask();
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    await ensureDaemon();
    return ask();
  }
}
