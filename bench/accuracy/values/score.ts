import { basename, join } from 'node:path';
import { markdownTable, missesOf, percent, share, specsOf } from '../figures.js';
import { without } from '../help-names.js';
import { mapInTurns } from '../sandbox.js';
import { probe } from './probe.js';
import type { ValueTruth } from './truth.js';

/** A value of ours is right if a completion file lists it, or if the program takes it and refuses a made-up one. */
export async function scoreValues(
  root: string,
  truths: readonly ValueTruth[],
): Promise<{ table: string; misses: string }> {
  const specOf = specsOf(root, without(truths.map(({ file }) => join(root, file))));
  const verdicts = await mapInTurns(truths, async ({ file, names, start, values }) => {
    const options = specOf(join(root, file)).options.filter((option) =>
      option.names.some((name) => names.includes(name)),
    );
    const ours = without(options.flatMap((option) => (option.hidden ? [] : (option.values ?? []))));
    const unlisted = without(ours, values);
    const answers = unlisted.length > 0 ? await probe(root, file, start, unlisted) : undefined;
    const answered = (answer: string): string[] => unlisted.filter((value) => answers?.get(value) === answer);
    const faults = { missing: without(values, ours), refused: answered('refused'), unconfirmed: answered('untold') };
    return { name: `${basename(file)} ${start}`, values, ours, ...faults, faults };
  });
  const count = (member: 'values' | 'ours' | 'missing' | 'refused' | 'unconfirmed'): number =>
    verdicts.reduce((sum, verdict) => sum + verdict[member].length, 0);
  const [values, ours] = [count('values'), count('ours')];
  const shares = [
    share(values - count('missing'), values),
    share(ours - count('refused') - count('unconfirmed'), ours),
    share(count('unconfirmed'), ours),
    share(count('refused'), ours),
  ];
  const heads = ['options', 'values', 'found', 'right', 'unconfirmed', 'refused'];
  return { table: markdownTable(heads, [[truths.length, values, ...shares.map(percent)]]), misses: missesOf(verdicts) };
}
