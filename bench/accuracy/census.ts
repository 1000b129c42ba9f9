import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { describeError } from '../../src/host/errors.js';
import { gapsIn } from '../../src/spec/warning.js';
import { markdownTable, mean, percent, type Report, share, specsOf } from './figures.js';

/** What each language's toolchain leaves in every program. */
const MARKS = { go: 'Go buildinf', rust: 'library/core/src' };
/** A report can take megabytes, so only so many are held at a time. */
const PROGRAMS_PER_RUN = 20;

interface Row {
  name: string;
  language: string;
  /** Of its declarations, the share that is in the tree. Undefined if its gaps have no count. */
  explained: number | undefined;
  /** Something was found, no declaration is left over, and no gap can have cost a name. */
  isFull: boolean;
  /** Why names may be missing, without the numbers that differ by program. */
  causes: string[];
}

function languageOf(file: string): string | undefined {
  const bytes = readFileSync(file);
  if (bytes.toString('latin1', 0, 4) !== '\x7fELF') return undefined;
  return Object.entries(MARKS).find(([, mark]) => bytes.includes(mark))?.[0];
}

function rowOf(file: string, language: string, report: Report): Row {
  const gaps = gapsIn(report);
  const counted = gaps.find(({ explained }) => explained)?.explained;
  const causes = gaps.flatMap(({ text, lacks, explained }) => (lacks !== 'details' || explained ? text : []));
  if (causes.length === 0 && report.options.length + report.subcommands.length === 0) causes.push('nothing was found');
  const isFull = causes.length === 0;
  const explained = counted ? share(counted.found, counted.declared) : isFull ? 1 : undefined;
  const general = new Set(causes.map((text) => text.replace(/\d+/g, 'N')));
  return { name: basename(file), language, explained, isFull, causes: [...general] };
}

function rowsOf(directory: string): Row[] {
  const programs = readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const file = join(directory, entry.name);
    const language = entry.isFile() && languageOf(file);
    return language ? { file, language } : [];
  });
  const rows: Row[] = [];
  for (let start = 0; start < programs.length; start += PROGRAMS_PER_RUN) {
    const batch = programs.slice(start, start + PROGRAMS_PER_RUN);
    const files = batch.map(({ file }) => file);
    const reportOf = specsOf('/', files, ['--no-man']);
    rows.push(...batch.map(({ file, language }) => rowOf(file, language, reportOf(file))));
  }
  return rows;
}

function print(rows: readonly Row[]): void {
  const programs = rows.map((row) => [row.name, row.language, percent(row.explained), row.causes.join('; ')]);
  console.log(markdownTable(['program', 'language', 'explained', 'gaps'], programs));
  const counts = new Map<string, number>();
  for (const { language, causes } of rows)
    for (const cause of causes) counts.set(`${language}: ${cause}`, (counts.get(`${language}: ${cause}`) ?? 0) + 1);
  const commonest = [...counts].sort((a, b) => b[1] - a[1]);
  console.log(markdownTable(['cause', 'programs'], commonest));
  const totals = [...Object.keys(MARKS), 'all'].map((group) => {
    const own = rows.filter(({ language }) => group === 'all' || group === language);
    const shares = [own.map(({ isFull }) => isFull), own.map(({ explained }) => explained ?? 0)];
    return [group, own.length, ...shares.map((each) => percent(mean(each)))];
  });
  console.log(markdownTable(['group', 'programs', 'fully explained', 'mean share'], totals));
}

const command: Command = new Command('npx tsx bench/accuracy/census.ts')
  .description('Lists, for each Go and Rust program, the share of its declarations that optenum has in the tree.')
  .argument('<directories...>', 'where the programs are; none of them is run')
  .parse();
try {
  print(command.args.flatMap((directory) => rowsOf(resolve(directory))));
} catch (error) {
  command.error(`census: ${(error as NodeJS.ErrnoException).path ?? 'optenum'}: ${describeError(error)}`);
}
