import { constants } from 'node:os';
import { basename, join } from 'node:path';
import { argumentKindOf } from '../../../src/complete/argument-kind.js';
import type { CommandSpec } from '../../../src/spec/model.js';
import { markdownTable, missesOf, percent, share, specsOf } from '../figures.js';
import { without } from '../help-names.js';
import { mapInTurns } from '../sandbox.js';
import { probe } from './probe.js';
import type { ValueTruth } from './truth.js';

interface Tally {
  values: string[];
  ours: string[];
  missing: string[];
  /** Ours that no completion file lists, by what the program says to them. */
  refused: string[];
  unconfirmed: string[];
}

const SIGNALS = Object.keys(constants.signals).map((name) => name.slice('SIG'.length));

/** A value of ours is right if a completion file lists it, or if the program takes it and refuses a made-up one. */
export async function scoreValues(
  root: string,
  truths: readonly ValueTruth[],
): Promise<{ table: string; misses: string }> {
  const specOf = specsOf(root, without(truths.map(({ file }) => join(root, file))));
  const tallies = await mapInTurns(truths, (truth) => tallyOf(root, truth, specOf(join(root, truth.file))));
  const rows = [
    ['all', ...figuresOf(tallies, () => true)],
    ['all but numbers', ...figuresOf(tallies, (value) => !/^\d+$/.test(value))],
  ];
  const verdicts = tallies.map(({ missing, refused, unconfirmed }, at) => {
    const { file, start } = truths[at] as ValueTruth;
    return { name: `${basename(file)} ${start}`, faults: { missing, refused, unconfirmed } };
  });
  const heads = ['values', '', 'found', 'right', 'unconfirmed', 'refused'];
  return { table: markdownTable(heads, rows), misses: missesOf(verdicts) };
}

async function tallyOf(root: string, { file, names, start, values }: ValueTruth, spec: CommandSpec): Promise<Tally> {
  const bare = (name: string): string => (name.length > 2 ? name.replace(/^-+/, '') : name);
  const options = spec.options.filter(
    (each) => !each.hidden && each.names.map(bare).some((name) => names.map(bare).includes(name)),
  );
  const ours = without(options.flatMap((option) => option.values ?? []));
  // For these TAB has the shell list its signals.
  const byShell = options.some((option) => argumentKindOf(option) === 'signal') ? SIGNALS : [];
  const unlisted = lacking(ours, values);
  const answers = unlisted.length > 0 ? await probe(root, file, start, unlisted) : undefined;
  const answered = (answer: string): string[] => unlisted.filter((value) => answers?.get(value) === answer);
  const missing = lacking(values, [...ours, ...byShell]);
  return { values, ours, missing, refused: answered('refused'), unconfirmed: answered('untold') };
}

/** Programs that take `label` for `LABEL` are completed either way. A single letter's case does matter. */
function lacking(values: readonly string[], others: readonly string[]): string[] {
  const folded = (value: string): string => (value.length > 1 ? value.toLowerCase() : value);
  const known = new Set(others.map(folded));
  return values.filter((value) => !known.has(folded(value)));
}

function figuresOf(tallies: readonly Tally[], counts: (value: string) => boolean): (string | number)[] {
  const count = (member: keyof Tally): number => tallies.flatMap((tally) => tally[member]).filter(counts).length;
  const [values, ours] = [count('values'), count('ours')];
  const shares = [
    share(values - count('missing'), values),
    share(ours - count('refused') - count('unconfirmed'), ours),
    share(count('unconfirmed'), ours),
    share(count('refused'), ours),
  ];
  return [values, ...shares.map(percent)];
}
