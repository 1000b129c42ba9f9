import { basename } from 'node:path';
import { analyze } from '../../src/analyze.js';
import { nameFilesFor } from '../../src/complete/complete.js';
import { type Position, positionAfter, waitingFor } from '../../src/complete/position.js';
import type { Environment } from '../../src/host/lookups.js';
import { commandFileProblems } from '../../src/overlay/files.js';
import { overlaid, placedLayers } from '../../src/overlay/overlay.js';
import type { CommandSpec, SubcommandSpec } from '../../src/spec/model.js';
import { answerCompletion, type Need } from '../completion/answer.js';
import { candidateLines, completionFields } from '../completion/client.js';
import { count } from '../format.js';
import { shellEnvironment } from '../shell-environment.js';
import { reportProblems } from './command.js';
import { report } from './verdict.js';

const SHOWN_CANDIDATES = 8;
const KINDS: Readonly<Record<string, string>> = {
  unknown: 'nothing, so the shell does what it would without optenum',
  operand: 'nothing of its own, so the shell completes files',
  none: 'nothing, not even files, since the word is a number or the like',
};

interface Reading {
  path: string;
  environment: Environment;
  need: Need;
  spec: CommandSpec;
  error?: string;
}

/** Says why TAB completes the last word as it does. It goes the daemon's way, but in this process, to see each step. */
export async function explainLine(words: readonly string[]): Promise<void> {
  const readings: Reading[] = [];
  const reply = await answerCompletion(completionFields(words, shellEnvironment()), async (path, environment, need) => {
    const { spec, error } = await analyze(path, { environment, thorough: true });
    readings.push({ path, environment, need, spec, error });
    return spec;
  });
  const reading = readings.findLast(({ need }) => need.waits) ?? readings[0];
  if (reading) explainReading(reading);
  else report('note', 'program', 'none was found that this line would run');

  const kind = reply.split('\n')[1]?.split('\t')[0] ?? 'unknown';
  const names = candidateLines(reply).map((line) => line.split('\t')[0]);
  const listed = `${names.slice(0, SHOWN_CANDIDATES).join(' ')}${names.length > SHOWN_CANDIDATES ? ' ...' : ''}`;
  const offered =
    names.length > 0 ? `${count(names.length, kind === 'command' ? 'subcommand' : kind)}: ${listed}` : KINDS[kind];
  report('ok', 'TAB', `offers ${offered ?? `what the shell knows of the kind '${kind}'`}`);
  report('note', 'TAB', "the shell's own completion for the command wins, if it has one that offers anything");
}

function explainReading({ path, environment, need: { args, word }, spec: read, error }: Reading): void {
  const name = basename(path);
  report(error ? 'BROKEN' : 'ok', 'program', error ? `${path}: ${error}` : path);
  for (const layer of placedLayers(name, environment)) report('ok', 'file', `${layer.path} applies (${layer.origin})`);
  reportProblems('file', commandFileProblems(name, environment));
  const spec = overlaid(read, name, environment);
  const position = positionAfter(spec, args);
  const command = [name, ...subcommandsTo(position)].join(' ');
  report('ok', 'word', `'${word}' is ${placeOf(position, word)} of ${command}`);
  for (const { text } of position.command.gaps ?? []) report('PARTIAL', command, text);
  if (word.startsWith('-') && !position.optionsEnded) explainOptions(position, word);
  const { files, problems } = nameFilesFor(spec, args, word, environment);
  for (const file of files) report('ok', 'names', `looked for in ${file}`);
  reportProblems('names', problems);
}

function subcommandsTo({ parent, command }: Position): string[] {
  return parent
    ? [...subcommandsTo(parent), (command as Partial<SubcommandSpec>).name ?? '(an unknown subcommand)']
    : [];
}

function placeOf(position: Position, word: string): string {
  const waiting = waitingFor(position, word);
  if (waiting) return `the value of ${waiting.option.names.join(', ')}, an option`;
  if (position.optionsEnded)
    return `after ${position.optionsEnded === 'dashes' ? '--' : 'an operand that ends the options'}`;
  if (word.startsWith('-')) return 'an option';
  return position.command.subcommands.length > 0 && position.operandCount === 0
    ? 'a subcommand or an operand'
    : 'an operand';
}

function explainOptions({ table, given }: Position, word: string): void {
  for (const option of table.options.filter(
    ({ names }) => word.length > 2 && names.some((name) => name.startsWith(word)),
  )) {
    const names = option.names.join(', ');
    const rival = [...given].find((each) => each.excludes?.some((name) => option.names.includes(name)));
    if (option.hidden) report('note', names, 'is not offered: it is hidden, or may not work in this place');
    else if (given.has(option) && option.repeats === false) report('note', names, 'is on the line already');
    else if (rival) report('note', names, `cannot be given with ${rival.names.join(', ')}`);
  }
}
