import { basename, dirname, isAbsolute, join } from 'node:path';
import type { Host } from '../../host/host.js';
import { onHost } from '../scripts/files.js';
import { isKnownText } from '../scripts/text.js';

/** These run the rest of the line in a project's environment. */
const RUNNERS = /^(?:(?:uv|poetry|pdm|pipenv|hatch|rye) run|bundle exec)$/;
const NAMES_PROJECT = /^(?:--project|--directory|-C|-P)$/;
const TAKES_VALUE =
  /^(?:-[pwfiCP]|--(?:project|directory|python|with(?:-[a-z]+)?|(?:no-)?extra|(?:no-|only-)?group|package|env-file|(?:default-)?index|(?:extra-)?index-url|find-links|cache-dir|config-file|exclude-newer|color|gemfile))$/;

/** The line that `uv run --with rich tool.py` comes to. Any other line is returned as it is. */
export function withoutRunner(host: Host, line: readonly string[]): string[] {
  const [runner = '', ...rest] = line;
  const words: string[] = [];
  let project: string | undefined;
  let isModule = false;
  // The runner's options may come before its verb as well as after it.
  while (words.length < 2 && rest.length > 0) {
    const word = rest.shift() as string;
    const [option = '', joined] = word.split('=');
    const value = joined ?? (TAKES_VALUE.test(option) ? rest.shift() : undefined);
    if (NAMES_PROJECT.test(option)) project = value;
    isModule ||= word === '-m' || word === '--module';
    if (!word.startsWith('-')) words.push(word);
  }
  const [verb, command] = words;
  if (!RUNNERS.test(`${basename(runner)} ${verb}`) || !isKnownText(command)) return [...line];
  const inEnvironment = (name: string, near: string | undefined): string => {
    const directory = near && onHost(host, near);
    const path = directory && !name.includes('/') && join(directory, '.venv/bin', name);
    return path && host.kind(path) === 'file' ? path : name;
  };
  if (isModule) return [inEnvironment('python3', project), '-m', command, ...rest];
  if (!command.endsWith('.py')) return [inEnvironment(command, project), ...rest];
  return [inEnvironment('python3', project ?? (isAbsolute(command) ? dirname(command) : undefined)), command, ...rest];
}
