import { basename, dirname, isAbsolute, join } from 'node:path';
import type { Host } from '../../host/host.js';
import { runnerNamed } from '../../spec/runners.js';
import { onHost } from '../scripts/files.js';
import { isKnownText } from '../scripts/text.js';

/** The line that `uv run --with rich tool.py` comes to. Any other line is returned as it is. */
export function withoutRunner(host: Host, line: readonly string[]): string[] {
  const [name = '', ...rest] = line;
  const runner = runnerNamed(basename(name));
  if (runner?.runs !== 'python' && runner?.runs !== 'gem') return [...line];
  const words: string[] = [];
  let project: string | undefined;
  let isModule = false;
  // The runner's options may come before its verb as well as after it.
  while (words.length < 2 && rest.length > 0) {
    const word = rest.shift() as string;
    const [option = '', joined] = word.split('=');
    const value = joined ?? (runner.valued?.test(option) || runner.project?.test(option) ? rest.shift() : undefined);
    if (runner.project?.test(option)) project = value;
    isModule ||= Boolean(runner.module?.test(word));
    if (!word.startsWith('-')) words.push(word);
  }
  const [verb = '', command] = words;
  if (!runner.verbs?.includes(verb) || !isKnownText(command)) return [...line];
  const inEnvironment = (program: string, near: string | undefined): string => {
    const directory = near && onHost(host, near);
    const path = directory && !program.includes('/') && join(directory, '.venv/bin', program);
    return path && host.kind(path) === 'file' ? path : program;
  };
  if (isModule) return [inEnvironment('python3', project), '-m', command, ...rest];
  if (!command.endsWith('.py')) return [inEnvironment(command, project), ...rest];
  return [inEnvironment('python3', project ?? (isAbsolute(command) ? dirname(command) : undefined)), command, ...rest];
}
