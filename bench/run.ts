import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { median, percentile, type Row } from './measure.js';

const SUFFIX = '.bench.ts';

function format(figure: number): string {
  return figure >= 100 ? figure.toFixed(0) : figure.toPrecision(3);
}

function verdicts({ ours, baseline, unit, atMostTimes, p99AtMostTimes, atMostMore }: Row): string[] {
  const goals: [string, number, number | undefined, string][] = [
    ['ratio', median(ours) / median(baseline), atMostTimes, ''],
    ['p99 ratio', percentile(ours, 99) / percentile(baseline, 99), p99AtMostTimes, ''],
    ['difference', median(ours) - median(baseline), atMostMore, ` ${unit}`],
  ];
  return goals.flatMap(([name, figure, goal, suffix]) => {
    if (goal === undefined) return name === 'ratio' ? [`ratio ${format(figure)}`] : [];
    return [`${name} ${format(figure)}${suffix} (goal ${format(goal)}: ${figure <= goal ? 'met' : 'MISSED'})`];
  });
}

function print(row: Row): void {
  const line = (label: string, samples: number[]): string =>
    `  ${format(median(samples)).padStart(7)} ${row.unit}  p99 ${format(percentile(samples, 99)).padStart(7)}  ` +
    `n=${String(samples.length).padEnd(6)} ${label}`;
  const lines = [row.what, line('optenum', row.ours), line(row.beside, row.baseline), `  ${verdicts(row).join('; ')}`];
  console.log(`${[...lines, ...(row.remark ? [`  ${row.remark}`] : [])].join('\n')}\n`);
}

// Some of Node's variables slow its start several times over, which would skew every comparison.
for (const name of Object.keys(process.env)) if (name.startsWith('NODE_')) delete process.env[name];

const wanted = process.argv.slice(2);
const all = readdirSync(import.meta.dirname, { recursive: true, encoding: 'utf8' }).filter((f) => f.endsWith(SUFFIX));
const chosen = all.filter((file) => wanted.length === 0 || wanted.some((word) => file.includes(word))).sort();
if (chosen.length === 0) {
  console.error(`no such benchmark; there are: ${all.map((file) => file.slice(0, -SUFFIX.length)).join(', ')}`);
  process.exit(1);
}
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n`);
for (const file of chosen) {
  const benchmark: { measure(): Promise<Row[]> } = await import(`./${file}`);
  for (const row of await benchmark.measure()) print(row);
}
