import { basename, join } from 'node:path';
import type { CommandSpec, OptionSpec } from '../../../src/spec/model.js';
import { mean, share, specsOf, type Verdict } from '../figures.js';
import { without } from '../help-names.js';
import type { WorkstationTruth } from './truth.js';

/** A program is served if each of its figures is this or more. */
const GOOD_ENOUGH = 0.9;
const NEVER_WRONG = ['h', 'help', 'version', '?'];

export function scoreWorkstation(root: string, truths: readonly WorkstationTruth[]): Verdict[] {
  const files = truths.map(({ file }) => join(root, file));
  const specOf = specsOf(root, files);
  return truths.map((truth) => judge(truth, specOf(join(root, truth.file))));
}

/** Dashes do not count, since several parsers take one or two. */
function bare(name: string): string {
  return name.replace(/^-+/, '');
}

function offeredBy(command: CommandSpec | undefined): Map<string, OptionSpec> {
  const shown = command?.options.filter(({ hidden }) => !hidden) ?? [];
  return new Map(shown.flatMap((option) => option.names.map((name) => [bare(name), option])));
}

function judge(truth: WorkstationTruth, spec: CommandSpec): Verdict {
  const offered = offeredBy(spec);
  const must = without(truth.must.map(bare));
  const known = [...must, ...truth.may.map(bare), ...NEVER_WRONG];
  const commands = new Map(
    spec.subcommands.flatMap((each) => [each.name, ...(each.aliases ?? [])].map((name) => [name, each] as const)),
  );
  const wanted = truth.commands ?? [];
  const opened = Object.entries(truth.opened ?? {}).map(([word, its]) => {
    const [own, needed] = [[...offeredBy(commands.get(word)).keys()], without(its.must.map(bare))];
    const within = (names: string[]): string[] => names.map((name) => `${word}:${name}`);
    const [missing, wrong] = [without(needed, own), without(own, needed, its.may.map(bare), known)];
    return {
      count: own.length,
      found: 1 - missing.length / needed.length,
      missing: within(missing),
      wrong: within(wrong),
    };
  });
  const faults = {
    missing: without(must, offered.keys()),
    'missing commands': without(wanted, commands.keys()),
    'missing inside': opened.flatMap(({ missing }) => missing),
    wrong: [...without(offered.keys(), known), ...opened.flatMap(({ wrong }) => wrong)],
    'wrong commands': truth.commands?.length === 0 ? [...commands.keys()] : [],
  };
  const total = opened.reduce((sum, { count }) => sum + count, offered.size + faults['wrong commands'].length);
  const shares = {
    options: share(must.length - faults.missing.length, must.length),
    commands: share(wanted.length - faults['missing commands'].length, wanted.length),
    inner: mean(opened.map(({ found }) => found)),
    precision: share(total - faults.wrong.length - faults['wrong commands'].length, total),
  };
  const found = [
    ...must.flatMap((name) => offered.get(name) ?? []),
    ...wanted.flatMap((name) => commands.get(name) ?? []),
  ];
  const described = mean(found.map(({ description }) => Boolean(description)));
  const served = Object.values(shares).every((figure = 1) => figure >= GOOD_ENOUGH);
  const figures = { answered: found.length > 0, ...shares, described, served };
  return { name: basename(truth.file), groups: [truth.kind], figures, faults: served ? {} : faults };
}
