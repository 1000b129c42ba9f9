import type { CommandSpec, OptionSpec } from '../src/spec/model.js';
import { escapeUnprintable } from '../src/spec/text.js';
import { describeGap, gapsIn } from '../src/spec/warning.js';
import type { Progress, Shown, Stats } from './protocol.js';

const MAX_LABEL_WIDTH = 32;
const MAX_BAR_WIDTH = 40;

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}

function megabytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

function duration(seconds: number): string {
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export function columns(rows: (readonly [label: string, text: string])[]): string[] {
  const width = Math.max(0, ...rows.map(([label]) => label.length).filter((length) => length <= MAX_LABEL_WIDTH));
  return rows.map(([label, text]) => escapeUnprintable(`${label.padEnd(width)}  ${text}`.trimEnd()));
}

export function formatStats(stats: Stats): string {
  const { latency } = stats;
  const list = (label: string, items: string[]) => items.map((item, index) => [index ? '' : label, item] as const);
  const sources = Object.entries(stats.coverage).map(([source, entries]) => `${String(entries).padEnd(5)} ${source}`);
  return columns([
    ['pid', String(stats.pid)],
    ['version', stats.version],
    ['uptime', duration(stats.uptimeSeconds)],
    ['memory', `${megabytes(stats.memoryBytes)}, with ${count(stats.workers, 'worker')}`],
    ['cache', `${megabytes(stats.cacheBytes)} in ${stats.cacheFile ?? `memory only: ${stats.cacheProblem}`}`],
    ...list('unusable', stats.wantedCacheFile ? [stats.wantedCacheFile] : []),
    ['entries', `${stats.entries}${stats.inherited ? `, ${stats.inherited} of them from before an upgrade` : ''}`],
    ['read in part', count(stats.readInPart ?? 0, 'program')],
    ['hits', String(stats.hits)],
    ['misses', String(stats.misses)],
    ['analyses', String(stats.analyses)],
    ['pending', String(stats.pending)],
    ['latency', latency.count ? `median ${latency.medianMs} ms, p99 ${latency.p99Ms} ms` : 'no TAB yet'],
    ...list('coverage', sources),
    ...list('watched', stats.watched),
    ...list('unwatched', stats.watchProblem ? [stats.watchProblem] : []),
  ]).join('\n');
}

function usageOf({ names, argument, argumentName = 'ARG', separate }: OptionSpec): string {
  const joiner = names.at(-1)?.startsWith('--') && !separate ? '=' : '';
  const suffix = { required: (joiner || ' ') + argumentName, optional: `[${joiner}${argumentName}]`, none: '' };
  return names.join(', ') + suffix[argument ?? 'none'];
}

export function specRows({ options, subcommands }: CommandSpec, indent: string): (readonly [string, string])[] {
  return [
    ...options.map((option) => {
      const values = option.values?.length ? `{${option.values.join(', ')}}` : '';
      const text = [option.description, values, option.hidden && '(hidden)'].filter(Boolean).join(' ');
      return [indent + usageOf(option), text] as const;
    }),
    ...subcommands.flatMap((each) => [
      [indent + each.name, each.description ?? ''] as const,
      ...specRows(each, `${indent}  `),
    ]),
  ];
}

export function formatShown(shown: Shown): string {
  const sources = [...new Set(shown.options.map((option) => option.source))].join(', ');
  const heading = `${shown.path}: ${count(shown.options.length, 'option')}${sources && ` from ${sources}`}`;
  return [escapeUnprintable(heading), ...columns(specRows(shown, '  ')), ...gapLines(shown)].join('\n');
}

/** The warning, and then each gap that it does not name. */
function gapLines(shown: Shown): string[] {
  const { warning } = shown;
  const others = gapsIn(shown)
    .map(describeGap)
    .filter((text) => !warning?.includes(text));
  return [...(warning ? [`warning: ${warning}`] : []), ...others.map((text) => `note: ${text}`)].map(escapeUnprintable);
}

/** Shorter than the terminal is wide, so that it never wraps. */
export function formatProgress({ done, total }: Progress, terminalWidth: number): string {
  const figures = `${String(done).padStart(String(total).length)}/${total}`;
  const width = Math.min(MAX_BAR_WIDTH, (terminalWidth || 80) - figures.length - 4);
  if (width < 5) return figures;
  return `[${'#'.repeat(total ? Math.floor((width * done) / total) : width).padEnd(width, '-')}] ${figures}`;
}
