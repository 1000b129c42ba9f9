import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, lstatSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import type { ArgumentKind } from '../../../src/spec/model.js';
import { listedOptions, mentionedOptions, optionsInUsageLine, without } from '../help-names.js';
import { commandsOfPackage, distinctFiles, manualText, realFile } from '../installed.js';
import { mapInTurns, runConfined } from '../sandbox.js';

export interface ClassicTruth {
  /** From the root. */
  file: string;
  /** The parser, or else the language. */
  kind: string;
  truth: 'table' | 'help';
  /** What has to be offered, with its argument where that is known. */
  must: Record<string, ArgumentKind | null>;
  /** What is neither required nor wrong. */
  may: string[];
}

type LoggedOption = [parser: string, name: string, argument: ArgumentKind, visibility: 'shown' | 'hidden'];

const SECONDS = 3;
/** With fewer, the pattern has most likely failed on the text. */
const MIN_LISTED = 3;
const ADDED_BY_PARSER: Record<string, string[]> = { argp: ['--usage', '-?', '-V'], glib: ['-h', '-?', '--help-all'] };

export async function recordClassic(root: string, packages: readonly string[]): Promise<ClassicTruth[]> {
  const work = mkdtempSync(join(tmpdir(), 'optenum-truth-'));
  chmodSync(work, 0o755);
  execFileSync('gcc', ['-shared', '-fPIC', '-O1', '-o', join(work, 'spy.so'), join(import.meta.dirname, 'spy.c')]);
  const isLink = (path: string): number => Number(lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink());
  const programs = packages.flatMap((name) =>
    distinctFiles(
      root,
      commandsOfPackage(root, name).sort((a, b) => isLink(a) - isLink(b)),
    ),
  );
  try {
    return (await mapInTurns(programs, (path) => truthOf(root, path, work))).flatMap((truth) => truth ?? []);
  } finally {
    rmSync(work, { recursive: true });
  }
}

async function truthOf(root: string, path: string, work: string): Promise<ClassicTruth | undefined> {
  const file = relative(root, path);
  const content = readFileSync(realFile(root, path) as string, 'latin1');
  const logged = content.startsWith('\x7fELF') ? await loggedTable(root, file, work) : [];
  let help = await runConfined({ root, seconds: SECONDS }, [`/${file}`, '--help']);
  if (listedOptions(help).size < MIN_LISTED && logged.length === 0)
    help += await runConfined({ root, seconds: SECONDS }, [`/${file}`, '-h']);
  const listed = listedOptions(help);
  const tolerated = ['--help', '--version', ...logged.map(([, name]) => name)];
  const shown = logged.filter(([, , , visibility]) => visibility === 'shown');
  if (shown.length > 0) {
    const kind = (logged.at(-1) as LoggedOption)[0];
    const must = Object.fromEntries(shown.map(([, name, argument]) => [name, argument]));
    const may = without([...tolerated, ...listed, ...(ADDED_BY_PARSER[kind] ?? [])], Object.keys(must));
    return { file, kind, truth: 'table', must, may };
  }
  const names = listed.size >= MIN_LISTED ? listed : optionsInUsageLine(help);
  if (names.size < MIN_LISTED) return undefined;
  const may = without([...tolerated, ...mentionedOptions(`${help}\n${manualText(root, basename(file))}`)], names);
  const must = Object.fromEntries([...names].map((name) => [name, null]));
  return { file, kind: languageOf(content), truth: 'help', must, may };
}

/** What the running program hands to its parser, as spy.c logs it. */
async function loggedTable(root: string, file: string, work: string): Promise<LoggedOption[]> {
  const directory = mkdtempSync(join(work, 'log-'));
  chmodSync(directory, 0o777);
  const extra = [
    ...['--bind', directory, '/tmp/spy', '--ro-bind', join(work, 'spy.so'), '/tmp/spy.so'],
    ...['--setenv', 'LD_PRELOAD', '/tmp/spy.so'],
  ];
  await runConfined({ root, seconds: SECONDS, extra }, [`/${file}`, '--zz-no-such-option']);
  const log = join(directory, 'log');
  const lines = existsSync(log) ? readFileSync(log, 'utf8').split('\n') : [];
  return lines.map((line) => line.split('\t')).filter((fields): fields is LoggedOption => fields.length === 4);
}

function languageOf(content: string): string {
  if (content.startsWith('#!')) return /^.*?(python|perl|sh)/.exec(content)?.[1] ?? 'other script';
  if (content.includes('Go buildinf')) return 'go';
  return content.includes('library/core/src') ? 'rust' : 'other C and C++';
}
