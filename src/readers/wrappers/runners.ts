import { basename, dirname, isAbsolute, join } from 'node:path';
import type { Host } from '../../host/host.js';
import { readRunnerLine } from '../../spec/runner-line.js';
import { runnerNamed } from '../../spec/runners.js';
import { onHost } from '../scripts/files.js';
import { isKnownText } from '../scripts/text.js';

/** The line that `uv run --with rich tool.py` comes to. Any other line is returned as it is. */
export function withoutRunner(host: Host, line: readonly string[]): string[] {
  const [name = '', ...rest] = line;
  const runner = runnerNamed(basename(name));
  if (runner?.runs !== 'python' && runner?.runs !== 'gem') return [...line];
  // Reading the runner would cost far more than the script. A script that works names a program, so a word that is
  // followed by no other operand, or that is a script or a command, is no option's value.
  const last = rest.findLast((word) => !word.startsWith('-'));
  const isProgram = (word: string): boolean =>
    word === last || word.endsWith('.py') || (isKnownText(word) && host.findCommand(word) !== undefined);
  const mayBeProgram = (word: string, project: string | undefined): boolean =>
    isProgram(word) || inEnvironment(host, word, project) !== word;
  const first = readRunnerLine(runner, rest, () => false);
  const project = first === 'unknown' ? undefined : (first?.settings.project ?? first?.settings.directory)?.at(-1);
  const read = readRunnerLine(runner, rest, (_, verb, next) => verb === undefined || !mayBeProgram(next, project));
  const found = read === 'unknown' || !read ? first : read;
  if (found === 'unknown' || !found || !isKnownText(found.name)) return [...line];
  const { name: command, args, settings, switches } = found;
  const near = (settings.project ?? settings.directory)?.at(-1);
  if (found.isModule) return [inEnvironment(host, 'python3', near), '-m', command, ...args];
  if (!command.endsWith('.py') && !switches.isFile) return [inEnvironment(host, command, near), ...args];
  return [
    inEnvironment(host, 'python3', near ?? (isAbsolute(command) ? dirname(command) : undefined)),
    command,
    ...args,
  ];
}

function inEnvironment(host: Host, program: string, project: string | undefined): string {
  const directory = project && onHost(host, project);
  const path = directory && isKnownText(program) && !program.includes('/') && join(directory, '.venv/bin', program);
  return path && host.kind(path) === 'file' ? path : program;
}
