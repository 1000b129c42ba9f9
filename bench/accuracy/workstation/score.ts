import { basename, join } from 'node:path';
import type { CommandSpec, OptionSpec, SubcommandSpec } from '../../../src/spec/model.js';
import { mean, type Report, share, specsOf, type Verdict } from '../figures.js';
import { without } from '../help-names.js';
import type { CommandTruth, WorkstationTruth } from './truth.js';

/** A program is served if each of its figures is this or more. */
const GOOD_ENOUGH = 0.9;
/** With a lower precision, an answer misleads. */
const SOUND_PRECISION = 0.7;
/** Of fewer names, neither "most are missed" nor "none is right" says much. */
const MIN_NAMES = 3;
const NEVER_WRONG = ['h', 'help', 'version', '?'];

/** One command of a program, against its truth. */
interface Comparison {
  path: string;
  offered: Map<string, OptionSpec>;
  commands: Map<string, SubcommandSpec>;
  must: string[];
  wanted: string[];
  missing: string[];
  missingCommands: string[];
  wrong: string[];
  /** For each option that has fixed values, the share found. */
  values: number[];
}

export function scoreWorkstation(root: string, truths: readonly WorkstationTruth[]): Verdict[] {
  const files = truths.map(({ file }) => join(root, file));
  const specOf = specsOf(root, files);
  return truths.map((truth) => judge(truth, specOf(join(root, truth.file))));
}

/** Dashes do not count, since several parsers take one or two. */
function bare(name: string): string {
  return name.replace(/^-+/, '');
}

function subcommandsOf(command: CommandSpec | undefined): Map<string, SubcommandSpec> {
  const all = command?.subcommands ?? [];
  return new Map(all.flatMap((each) => [each.name, ...(each.aliases ?? [])].map((name) => [name, each] as const)));
}

function compare(program: WorkstationTruth, report: Report, path: string, truth: CommandTruth): Comparison {
  const words = path.match(/\S+/g) ?? [];
  const command = words.reduce<CommandSpec | undefined>((parent, word) => subcommandsOf(parent).get(word), report);
  const lineage = [program, ...words.flatMap((_, at) => program.opened?.[words.slice(0, at + 1).join(' ')] ?? [])];
  const shown = command?.options.filter(({ hidden }) => !hidden) ?? [];
  const offered = new Map(shown.flatMap((option) => option.names.map((name) => [bare(name), option])));
  const commands = subcommandsOf(command);
  const [must, wanted] = [without(truth.must.map(bare)), without(truth.commands ?? [])];
  return {
    ...{ path, offered, commands, must, wanted },
    missing: without(must, offered.keys()),
    missingCommands: without(wanted, commands.keys()),
    wrong: without(offered.keys(), NEVER_WRONG, ...lineage.map((each) => [...each.must, ...each.may].map(bare))),
    values: Object.entries(truth.values ?? {}).map(
      ([name, values]) => 1 - without(values, offered.get(bare(name))?.values ?? []).length / new Set(values).size,
    ),
  };
}

export function judge(truth: WorkstationTruth, report: Report): Verdict {
  const top = compare(truth, report, '', truth);
  const opened = Object.entries(truth.opened ?? {}).map(([path, its]) => compare(truth, report, path, its));
  const all = [top, ...opened];
  const placed = (path: string, names: string[]): string[] => names.map((name) => (path ? `${path}:${name}` : name));
  const listed = report.subcommands.filter(({ hidden }) => !hidden).map(({ name }) => name);
  const areForeign =
    top.wanted.length > 0 && listed.length >= MIN_NAMES && !listed.some((name) => top.wanted.includes(name));
  const faults = {
    missing: top.missing,
    'missing commands': top.missingCommands,
    'missing inside': opened.flatMap((each) => placed(each.path, [...each.missing, ...each.missingCommands])),
    wrong: all.flatMap(({ path, wrong }) => placed(path, wrong)),
    'wrong commands': truth.commands?.length === 0 ? [...top.commands.keys()] : [],
    "another program's commands": areForeign ? listed : [],
  };
  const total = all.reduce((sum, { offered }) => sum + offered.size, faults['wrong commands'].length);
  const foundShare = (needed: string[], missing: string[]): number | undefined =>
    share(needed.length - missing.length, needed.length);
  const shares = {
    options: foundShare(top.must, top.missing),
    commands: foundShare(top.wanted, top.missingCommands),
    inner: mean(
      opened.map((each) => foundShare([...each.must, ...each.wanted], [...each.missing, ...each.missingCommands])),
    ),
    precision: share(total - faults.wrong.length - faults['wrong commands'].length, total),
  };
  const found = [
    ...top.must.flatMap((name) => top.offered.get(name) ?? []),
    ...top.wanted.flatMap((name) => top.commands.get(name) ?? []),
  ];
  const served = Object.values(shares).every((figure = 1) => figure >= GOOD_ENOUGH);
  const isMostlyMissed = (needed: string[], missing: string[]): boolean =>
    needed.length >= MIN_NAMES && 2 * missing.length > needed.length;
  const shouldWarn = isMostlyMissed(top.must, top.missing) || isMostlyMissed(top.wanted, top.missingCommands);
  const warns = Boolean(report.warning || report.error);
  const figures = {
    answered: found.length > 0,
    ...shares,
    values: mean(all.flatMap(({ values }) => values)),
    described: mean(found.map(({ description }) => Boolean(description))),
    sound: (shares.precision ?? 1) >= SOUND_PRECISION && !areForeign,
    warned: shouldWarn ? warns : undefined,
    quiet: served ? !warns : undefined,
    served,
  };
  return { name: basename(truth.file), groups: [truth.kind], figures, faults: served ? {} : faults };
}
