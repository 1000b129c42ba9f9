import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { listedCommands, listedOptions, mentionedOptions, without } from '../help-names.js';
import { isFromNpm, npmPrefix } from '../install.js';
import { commandsOfPackage, distinctFiles, manualText, realFile } from '../installed.js';
import { mapInTurns, runConfined } from '../sandbox.js';

export interface OptionTruth {
  /** What has to be offered. */
  must: string[];
  /** What is neither required nor wrong. */
  may: string[];
}

export interface WorkstationTruth extends OptionTruth, Program {
  /** Empty for a program that has none, and absent when that is unknown. */
  commands?: string[];
  /** For a sample of the subcommands, the options that the program itself lacks. */
  opened?: Record<string, OptionTruth>;
}

interface Program {
  /** From the root. */
  file: string;
  /** Its language. */
  kind: string;
}

const SECONDS = 20;
const EVERYWHERE = ['-h', '--help', '-help', '--version', '-version', '-?'];
/** So that a package with many programs does not outweigh the rest. */
const PROGRAMS_PER_PACKAGE = 2;
const SUBCOMMANDS_OPENED = 6;
/** With fewer options and subcommands, the patterns have most likely failed on the text. */
const MIN_NAMES = 3;
/** A list of commands this long is no accident of layout. */
const CONVINCING_LIST = 8;
const MARKS_OF_LANGUAGES = Object.entries({
  'Go buildinf': 'go',
  stg_ap_: 'other',
  caml_: 'other',
  'library/core/src': 'rust',
});

export async function recordWorkstation(root: string, packages: readonly string[]): Promise<WorkstationTruth[]> {
  return (await mapInTurns(packages, (name) => recordPackage(root, name))).flat();
}

async function recordPackage(root: string, name: string): Promise<WorkstationTruth[]> {
  const found: { program: Program; help: string; names: string[]; isMain: boolean; key: string }[] = [];
  for (const program of programsOf(root, name)) {
    const help = await helpOf(root, program.file);
    const names = [...without(listedOptions(help), EVERYWHERE), ...listedCommands(help, basename(program.file))];
    const isMain = name.includes(basename(program.file));
    if (names.length >= MIN_NAMES) found.push({ program, help, names, isMain, key: `${program.kind} ${names}` });
  }
  const chosen = found
    .sort((a, b) => Number(b.isMain) - Number(a.isMain) || b.names.length - a.names.length)
    .filter(({ key }, at) => found.findIndex((other) => other.key === key) === at);
  const truths = [];
  for (const { program, help } of chosen.slice(0, PROGRAMS_PER_PACKAGE))
    truths.push(await truthOf(root, program, help));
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

async function printedBy(root: string, file: string, words: string[]): Promise<string> {
  const boxDrawing = /[\u2500-\u257f]/g;
  return (await runConfined({ root, seconds: SECONDS }, [`/${file}`, ...words])).replace(boxDrawing, ' ');
}

async function helpOf(root: string, file: string, ...words: string[]): Promise<string> {
  const help = await printedBy(root, file, [...words, '--help']);
  const isUseful = listedOptions(help).size + listedCommands(help, basename(file)).length > 0;
  return isUseful ? help : help + (await printedBy(root, file, [...words, '-h']));
}

function optionsIn(help: string, page: string, inherited: string[] = []): OptionTruth {
  const must = without(listedOptions(help), EVERYWHERE, inherited);
  return { must, may: without(mentionedOptions(`${help}\n${page}`), must, EVERYWHERE, inherited) };
}

async function truthOf(root: string, program: Program, help: string): Promise<WorkstationTruth> {
  const name = basename(program.file);
  const own = { ...program, ...optionsIn(help, manualText(root, name)) };
  const commands = listedCommands(help, name);
  if (commands.length === 0) return showsNoCommand(help) ? { ...own, commands } : own;
  const refusal = await printedBy(root, program.file, ['zzunknown', '--help']);
  // The hash makes the sample arbitrary, and the same in each run.
  const sample = commands.toSorted((a, b) => crc32(a) - crc32(b)).slice(0, SUBCOMMANDS_OPENED);
  const opened: [string, OptionTruth][] = [];
  for (const word of sample) {
    const its = await helpOf(root, program.file, word);
    if (its.startsWith(help) || (refusal && its.startsWith(refusal.replaceAll('zzunknown', word)))) continue;
    opened.push([word, optionsIn(its, manualText(root, `${name}-${word}`), [...own.must, ...own.may])]);
  }
  if (opened.length * 2 < sample.length && commands.length < CONVINCING_LIST) return own;
  return { ...own, commands, opened: Object.fromEntries(opened.filter(([, { must }]) => must.length > 0)) };
}

function showsNoCommand(help: string): boolean {
  const usage = /usage.*(?:\n.*){0,3}/i.exec(help)?.[0].replaceAll('\n', ' ');
  return usage !== undefined && !/subcommand|[[<{ ](?:commands?|cmd|action|task)[\]>} .]/i.test(`${usage} `);
}
