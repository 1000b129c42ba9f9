import { existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { findCommand } from '../../src/host/lookups.js';
import { scoreClassic } from './classic/score.js';
import { type ClassicTruth, recordClassic } from './classic/truth.js';
import { missesOf, tableOf, type Verdict } from './figures.js';
import { install, packageList } from './install.js';
import { scoreValues } from './values/score.js';
import { recordValues } from './values/truth.js';
import { scoreWorkstation } from './workstation/score.js';
import { recordWorkstation } from './workstation/truth.js';

const NEEDED_COMMANDS = ['mmdebstrap', 'bwrap', 'setpriv', 'gcc'];
const PARTS: Record<string, () => Promise<void>> = {
  popular: () => modern('popular', 'Popular tools', true),
  workstation: () => modern('workstation', "Today's tools"),
  others: () => modern('others', 'Other tools of today'),
  more: () => modern('more', 'More tools of today'),
  classic,
  values,
};

const command: Command = new Command('npm run accuracy --')
  .description('Installs the corpora, records their truth in a sandbox, and prints the tables of docs/accuracy.md.')
  .argument('<scratch>', 'a directory for 30 GB; what it already holds is used again')
  .argument('[parts...]', Object.keys(PARTS).join(', '), Object.keys(PARTS))
  .option('--misses', 'list what is missing or wrong')
  .parse();
const [scratch, parts] = command.processedArgs as [string, string[]];

async function rootWith(list: string, release: string): Promise<string> {
  await install(join(scratch, list), release, packageList(list));
  return realpathSync(join(scratch, list));
}

async function recorded<Truth>(name: string, record: () => Promise<Truth[]>): Promise<Truth[]> {
  const file = join(scratch, `${name}.json`);
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await record()));
  return JSON.parse(readFileSync(file, 'utf8'));
}

function print(title: string, { table, misses }: { table: string; misses: string }): void {
  console.log(`## ${title}\n\n${table}\n${command.opts().misses ? misses : ''}`);
}

function printVerdicts(title: string, verdicts: Verdict[]): void {
  print(title, { table: tableOf(verdicts), misses: missesOf(verdicts) });
}

async function modern(list: string, title: string, isThorough = false): Promise<void> {
  const root = await rootWith(list, 'trixie');
  const truths = await recorded(list, () => recordWorkstation(root, packageList(list), isThorough));
  printVerdicts(title, scoreWorkstation(root, truths));
}

async function classicCorpus(): Promise<[string, ClassicTruth[]]> {
  const root = await rootWith('classic', 'bookworm');
  return [root, await recorded('classic', () => recordClassic(root, packageList('classic')))];
}

async function classic(): Promise<void> {
  const [root, truths] = await classicCorpus();
  printVerdicts('Classic programs', scoreClassic(root, truths));
  printVerdicts('Classic programs, without manual pages', scoreClassic(root, truths, ['--no-man']));
}

async function values(): Promise<void> {
  const [root, programs] = await classicCorpus();
  print('Values', await scoreValues(root, await recorded('values', () => recordValues(root, programs))));
}

const environment = { cwd: process.cwd(), variables: process.env };
const needed = [...NEEDED_COMMANDS, ...(parts.includes('popular') ? ['micromamba'] : [])];
const lacking = needed.filter((name) => !findCommand(name, environment));
const unknown = parts.filter((name) => !Object.hasOwn(PARTS, name));
if (unknown.length > 0) command.error(`no such part: ${unknown.join(', ')}`);
if (process.getuid?.() !== 0) command.error('installing a Debian system takes root');
if (lacking.length > 0)
  command.error(
    `${lacking.join(', ')} missing: install mmdebstrap, bubblewrap, util-linux and gcc, and micromamba for popular`,
  );
mkdirSync(scratch, { recursive: true });
for (const name of parts) await PARTS[name]?.();
