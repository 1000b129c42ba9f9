import { readlinkSync } from 'node:fs';
import { type Environment, findCommand, findUpward, listEntries, stampOf, statPath } from './lookups.js';

/** Every question that an analysis can ask of the machine. The empty answer means "there is none". */
const QUESTIONS = {
  file(path: string): string {
    const stats = statPath(path);
    if (!stats) return '';
    return stats.isFile() ? stampOf(stats) : stats.isDirectory() ? 'directory' : 'special';
  },
  link(path: string): string {
    try {
      return readlinkSync(path);
    } catch {
      return '';
    }
  },
  /** Asked with `directory/prefix`, so that an unrelated file added to the directory outdates nothing. */
  entries(pattern: string): string {
    const slash = pattern.lastIndexOf('/');
    return listEntries(pattern.slice(0, slash) || '/', pattern.slice(slash + 1)).join('/');
  },
  command: (word: string, environment: Environment): string => findCommand(word, environment) ?? '',
  upward: (name: string, environment: Environment): string => findUpward(name, environment) ?? '',
  variable: (name: string, environment: Environment): string => environment.variables[name] ?? '',
} as const;

export type Question = keyof typeof QUESTIONS;

/** One thing that a result was derived from. A result holds for as long as each question gets the same answer. */
export type Input = readonly [question: Question, subject: string, answer: string];

export function ask(question: Question, subject: string, environment: Environment): string {
  return QUESTIONS[question](subject, environment);
}

/** Opens no file: it costs about one `stat` for each input. */
export function areCurrent(inputs: readonly Input[], environment: Environment): boolean {
  return inputs.every(([question, subject, answer]) => ask(question, subject, environment) === answer);
}
