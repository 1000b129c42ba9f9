import { basename, join } from 'node:path';
import type { CommandSpec } from '../../../src/spec/model.js';
import { mean, share, specsOf, type Verdict } from '../figures.js';
import { without } from '../help-names.js';
import type { ClassicTruth } from './truth.js';

/** These take a long name with one dash or two. */
const EITHER_DASHES = ['getopt_long_only', 'go'];

export function scoreClassic(root: string, truths: readonly ClassicTruth[], flags: string[] = []): Verdict[] {
  const files = truths.map(({ file }) => join(root, file));
  const specOf = specsOf(root, files, flags);
  return truths.map((truth) => judge(truth, specOf(join(root, truth.file))));
}

function judge({ file, kind, truth, must, may }: ClassicTruth, { options }: CommandSpec): Verdict {
  const spell = (name: string): string => (EITHER_DASHES.includes(kind) ? name.replace(/^--/, '-') : name);
  const shown = options.filter(({ hidden }) => !hidden);
  const offered = new Map(shown.flatMap((option) => option.names.map((name) => [spell(name), option] as const)));
  const needed = new Map(Object.entries(must).map(([name, argument]) => [spell(name), argument]));
  const found = [...needed.keys()].filter((name) => offered.has(name));
  const missing = without(needed.keys(), found);
  const wrong = without(offered.keys(), needed.keys(), may.map(spell));
  const argument = found.filter((name) => needed.get(name) && offered.get(name)?.argument !== needed.get(name));
  const figures = {
    answered: found.length > 0,
    recall: share(found.length, needed.size),
    precision: share(offered.size - wrong.length, offered.size),
    complete: missing.length + wrong.length === 0,
    exact: missing.length + wrong.length + argument.length === 0,
    described: mean(found.map((name) => Boolean(offered.get(name)?.description))),
  };
  return { name: basename(file), groups: [`truth from ${truth}`, kind], figures, faults: { missing, wrong, argument } };
}
