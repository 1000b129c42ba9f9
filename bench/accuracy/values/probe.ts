import { runConfined } from '../sandbox.js';

/** `untold` where the program also takes a made-up value, or refuses it without saying why. */
export type Answer = 'taken' | 'refused' | 'untold';

const MADE_UP = 'zzqq';
const ABOUT_SOMETHING_ELSE = /(?:unrecognized|unknown|invalid|illegal) option|no such file/i;
const SEPARATOR = '\n@@ status ';
const TRIES = `program=$1; shift; for line; do timeout -s KILL 1 "$program" $line 2>&1 | head -c 2000; printf '${SEPARATOR}'; done`;

/** Runs a program with an option and each value, and compares what it says with its complaint about a made-up one. */
export async function probe(root: string, file: string, start: string, values: string[]): Promise<Map<string, Answer>> {
  const run = async (tried: string[]): Promise<string[]> => {
    const line = ['sh', '-fc', TRIES, 'sh', `/${file}`, ...tried.map((value) => start + value)];
    return (await runConfined({ root, seconds: 5 + 2 * tried.length }, line)).split(SEPARATOR);
  };
  const [refusal = '', again] = await run([MADE_UP, MADE_UP]);
  const untold = new Map(values.map((value): [string, Answer] => [value, 'untold']));
  const complaint = refusal.split('\n').find((line) => line.toLowerCase().includes(MADE_UP));
  if (complaint ? ABOUT_SOMETHING_ELSE.test(complaint) : refusal !== again || refusal === '') return untold;
  const outputs = await run(values);
  // A complaint that does not repeat the value has to come word for word.
  const refused = values.filter((value, at) =>
    complaint
      ? outputs[at]?.toLowerCase().includes(complaint.toLowerCase().replaceAll(MADE_UP, value.toLowerCase()))
      : outputs[at] === refusal,
  );
  if (!complaint && refused.length === values.length) return untold;
  return new Map(values.map((value) => [value, refused.includes(value) ? 'refused' : 'taken']));
}
