import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { CommandSpec } from '../../src/spec/model.js';

/** A built `optenum`. Naming another one scores another version. */
const OPTENUM = process.env.OPTENUM ?? join(import.meta.dirname, '../../dist/src/cli/optenum.js');

/** How one program did. A figure is a share or a yes or no, and is absent where it does not apply. */
export interface Verdict {
  name: string;
  groups: string[];
  figures: Record<string, number | boolean | undefined>;
  /** Empty for a program that is good enough. */
  faults: Record<string, string[]>;
}

export type Report = CommandSpec & { warning?: string; error?: string };

/** What `optenum --json` says of each file. */
export function specsOf(root: string, files: readonly string[], flags: string[] = []): (file: string) => Report {
  const line = ['--json', '--root', root, ...flags, ...files];
  const { stdout, error } = spawnSync(OPTENUM, line, { encoding: 'utf8', maxBuffer: 2 ** 29 });
  if (error) throw error;
  const reports = (stdout.match(/.+/g) ?? []).map((each) => JSON.parse(each) as { path: string });
  const byPath = new Map(reports.map((report) => [report.path, report]));
  return (file) => ({ options: [], subcommands: [], ...byPath.get(file) });
}

export function share(part: number, whole: number): number | undefined {
  return whole > 0 ? part / whole : undefined;
}

export function mean(figures: readonly (number | boolean | undefined)[]): number | undefined {
  const known = figures.filter((figure) => figure !== undefined).map(Number);
  const sum = known.reduce((total, figure) => total + figure, 0);
  return share(sum, known.length);
}

export function percent(figure: number | undefined): string {
  return figure === undefined ? '' : String(Number((100 * figure).toFixed(1)));
}

export function markdownTable(heads: readonly string[], rows: readonly (string | number)[][]): string {
  const line = (cells: readonly (string | number)[]): string => `| ${cells.join(' | ')} |\n`;
  return `${line(heads)}|${'---|'.repeat(heads.length)}\n${rows.map(line).join('')}`;
}

/** Each figure's mean over the programs of each group, and over all. */
export function tableOf(verdicts: readonly Verdict[]): string {
  const figures = Object.keys(verdicts[0]?.figures ?? {});
  const rows = [...new Set(verdicts.flatMap(({ groups }) => groups).sort()), 'all'].map((group) => {
    const members = verdicts.filter(({ groups }) => group === 'all' || groups.includes(group));
    return [group, members.length, ...figures.map((name) => percent(mean(members.map((each) => each.figures[name]))))];
  });
  return markdownTable(['programs', '', ...figures], rows);
}

export function missesOf(verdicts: readonly Pick<Verdict, 'name' | 'faults'>[]): string {
  return verdicts
    .flatMap(({ name, faults }) => {
      const found = Object.entries(faults).filter(([, names]) => names.length > 0);
      const parts = found.map(([kind, names]) => `${kind} (${names.length}) ${names.slice(0, 8).join(' ')}`);
      return parts.length > 0 ? `${name}: ${parts.join('; ')}\n` : [];
    })
    .join('');
}
