import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { listedCommands, listedOptions, without } from '../help-names.js';
import { condaPrefix, isFromConda, isFromNpm, npmPrefix } from '../install.js';
import { commandsOfEnvironment, commandsOfPackage, distinctFiles, realFile } from '../installed.js';
import { mapInTurns } from '../sandbox.js';
import { EVERYWHERE, type OptionTruth, Subject } from './subject.js';

export interface CommandTruth extends OptionTruth {
  /** Empty for a program that has none, and absent when that is unknown. */
  commands?: string[];
}

export interface WorkstationTruth extends CommandTruth, Program {
  /** A sample of the subcommands, by their words, each without the options of those above it. */
  opened?: Record<string, CommandTruth>;
}

type Opened = [path: string, truth: CommandTruth];

interface Program {
  /** From the root. */
  file: string;
  /** Its language. */
  kind: string;
}

/** So that a package with many programs does not outweigh the rest. */
const PROGRAMS_PER_PACKAGE = 2;
const SUBCOMMANDS_OPENED = 6;
/** The most words of a subcommand that is opened. */
const DEEPEST = 4;
/** With fewer options and subcommands, the patterns have most likely failed on the text. */
const MIN_NAMES = 3;
/** A list of commands this long is no accident of layout. */
const CONVINCING_LIST = 8;
const MARKS_OF_LANGUAGES = Object.entries({
  '---- Bun! ----': 'packed',
  'Go buildinf': 'go',
  stg_ap_: 'other',
  caml_: 'other',
  'library/core/src': 'rust',
});

/** A thorough recording also goes below the first subcommands, and takes values. */
export async function recordWorkstation(
  root: string,
  packages: readonly string[],
  isThorough: boolean,
): Promise<WorkstationTruth[]> {
  return (await mapInTurns(packages, (name) => recordPackage(root, name, isThorough))).flat();
}

async function recordPackage(root: string, name: string, isThorough: boolean): Promise<WorkstationTruth[]> {
  const found: { subject: Subject; kind: string; help: string; names: string[]; isMain: boolean; key: string }[] = [];
  for (const { file, kind } of programsOf(root, name)) {
    const subject = new Subject(root, file, isThorough);
    const help = await subject.help([]);
    const names = [...without(listedOptions(help), EVERYWHERE), ...listedCommands(help, subject.name)];
    const isMain = name.includes(subject.name);
    if (names.length >= MIN_NAMES) found.push({ subject, kind, help, names, isMain, key: `${kind} ${names}` });
  }
  const chosen = found
    .sort((a, b) => Number(b.isMain) - Number(a.isMain) || b.names.length - a.names.length)
    .filter(({ key }, at) => found.findIndex((other) => other.key === key) === at);
  const truths = [];
  for (const { subject, kind, help } of chosen.slice(0, PROGRAMS_PER_PACKAGE))
    truths.push(await truthOf(subject, kind, help));
  return truths.filter(({ must, commands = [] }) => must.length + commands.length >= MIN_NAMES);
}

/** The native program behind an npm package's script counts too, as other installers put it on the PATH. */
function programsOf(root: string, name: string): Program[] {
  const shortestNames = (paths: string[]): string[] =>
    distinctFiles(
      root,
      paths.sort((a, b) => basename(a).length - basename(b).length),
    );
  const program = (path: string, kind = languageOf(root, path)): Program => ({ file: relative(root, path), kind });
  if (isFromConda(name))
    return shortestNames(commandsOfEnvironment(condaPrefix(root, name))).map((path) => program(path));
  if (!isFromNpm(name)) return shortestNames(commandsOfPackage(root, name)).map((path) => program(path));
  const prefix = npmPrefix(root, name);
  const bin = join(prefix, 'bin');
  const commands = shortestNames(existsSync(bin) ? readdirSync(bin).map((each) => join(bin, each)) : []);
  const files = readdirSync(prefix, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return commands.flatMap((command) => {
    const native = files
      .filter((entry) => entry.name === basename(command))
      .map((entry) => join(entry.parentPath, entry.name))
      .sort()
      .find((path) => readFileSync(path).subarray(0, 4).toString() === '\x7fELF');
    return native ? [program(command, 'npm wrapper'), program(native)] : program(command, 'node');
  });
}

function languageOf(root: string, path: string): string {
  const content = readFileSync(realFile(root, path) as string);
  const start = content.toString('latin1', 0, 200);
  if (start.startsWith('#!')) return /^.*?(python|ruby|node|sh)/.exec(start)?.[1] ?? 'other';
  return MARKS_OF_LANGUAGES.find(([mark]) => content.includes(mark))?.[1] ?? 'c';
}

async function truthOf(subject: Subject, kind: string, help: string): Promise<WorkstationTruth> {
  const own = { file: subject.file, kind, ...(await subject.optionsOf([], help, [])) };
  const commands = listedCommands(help, subject.name);
  if (commands.length === 0) return showsNoCommand(help) ? { ...own, commands } : own;
  const sample = inArbitraryOrder(commands).slice(0, SUBCOMMANDS_OPENED);
  const opened: Opened[] = [];
  for (const word of sample) opened.push(...(await open(subject, [word], help, [...own.must, ...own.may])));
  const withOwnHelp = opened.filter(([path]) => sample.includes(path));
  if (withOwnHelp.length * 2 < sample.length && commands.length < CONVINCING_LIST) return own;
  return {
    ...own,
    commands,
    opened: Object.fromEntries(opened.filter(([, its]) => its.must.length > 0 || its.commands)),
  };
}

/** A subcommand, and in a thorough recording one way down from it. Empty if it has no help of its own. */
async function open(subject: Subject, words: string[], parentHelp: string, inherited: string[]): Promise<Opened[]> {
  const help = await subject.help(words);
  if (help.startsWith(parentHelp) || (await subject.isRefusal(words, help))) return [];
  const own = await subject.optionsOf(words, help, inherited);
  const commands = listedCommands(help, subject.name).filter((name) => !words.includes(name));
  const repeatsParent = `${commands}` === `${listedCommands(parentHelp, subject.name)}`;
  const [next] = subject.isThorough && words.length < DEEPEST && !repeatsParent ? inArbitraryOrder(commands) : [];
  const below = next ? await open(subject, [...words, next], help, [...inherited, ...own.must, ...own.may]) : [];
  return [[words.join(' '), below.length > 0 ? { ...own, commands } : own], ...below];
}

/** The same in each run. */
function inArbitraryOrder(words: readonly string[]): string[] {
  return words.toSorted((a, b) => crc32(a) - crc32(b));
}

function showsNoCommand(help: string): boolean {
  const usage = /usage.*(?:\n.*){0,3}/i.exec(help)?.[0].replaceAll('\n', ' ');
  return usage !== undefined && !/subcommand|[[<{ ](?:commands?|cmd|action|task)[\]>} .]/i.test(`${usage} `);
}
