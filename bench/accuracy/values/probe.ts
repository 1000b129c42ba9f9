import { runConfined } from '../sandbox.js';

/** `untold` where the program also takes a made-up value, or refuses it without saying why. */
export type Answer = 'taken' | 'refused' | 'untold';

const MADE_UP = 'zzqq';
const SEPARATOR = '\n@@ status ';
const TRIES = `program=$1; shift; for line; do timeout -s KILL 1 "$program" $line 2>&1 | head -c 2000; printf '${SEPARATOR}'; done`;

/** Runs a program with an option and each value, and compares what it says with its complaint about a made-up one. */
export async function probe(root: string, file: string, start: string, values: string[]): Promise<Map<string, Answer>> {
  const run = async (tried: string[]): Promise<string[]> => {
    const line = ['sh', '-fc', TRIES, 'sh', `/${file}`, ...tried.map((value) => start + value)];
    return (await runConfined({ root, seconds: 5 + 2 * tried.length }, line)).split(SEPARATOR);
  };
  const [refusal = ''] = await run([MADE_UP]);
  const complaint = refusal.split('\n').find((line) => line.toLowerCase().includes(MADE_UP));
  const isAboutOption = /(?:unrecognized|unknown|invalid|illegal) option|no such file/i.test(complaint ?? '');
  if (!complaint || isAboutOption) return new Map(values.map((value) => [value, 'untold']));
  const outputs = await run(values);
  return new Map(
    values.map((value, at) => {
      const expected = complaint.toLowerCase().replaceAll(MADE_UP, value.toLowerCase());
      return [value, outputs[at]?.toLowerCase().includes(expected) ? 'refused' : 'taken'];
    }),
  );
}
