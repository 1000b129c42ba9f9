import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  absolutePath,
  ancestors,
  type Environment,
  findCommand,
  findUpward,
  sortedListing,
  startingWith,
  statPath,
} from './lookups.js';
import { stampOf } from './stamps.js';

/** Every question that an analysis can ask of the machine. The empty answer means "there is none". */
const QUESTIONS = {
  file(path: string): string {
    const stats = statPath(path);
    if (!stats) return '';
    return stats.isFile() ? stampOf(stats) : stats.isDirectory() ? 'directory' : 'special';
  },
  link(path: string): string {
    try {
      // Most are directories, and a failed call costs several times as much as a look.
      return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : '';
    } catch {
      return '';
    }
  },
  /** Asked with `directory/prefix`, so that an unrelated file added to the directory outdates nothing. */
  entries: (pattern: string): string => entriesMatching(pattern, sortedListing),
  command: (word: string, environment: Environment): string => findCommand(word, environment) ?? '',
  upward: (name: string, environment: Environment): string => findUpward(name, environment) ?? '',
  /** The directories from the working directory upward that hold a file or directory of this name. */
  above: (name: string, { cwd }: Environment): string =>
    ancestors(cwd)
      .filter((each) => statPath(join(each, name)))
      .join('\0'),
  /** Gives the absolute path, so that a `cd` outdates the answer only where it matters. */
  relative(path: string, { cwd }: Environment): string {
    const absolute = absolutePath(path, cwd);
    return statPath(absolute)?.isFile() ? absolute : '';
  },
  relativeDirectory(path: string, { cwd }: Environment): string {
    const absolute = absolutePath(path, cwd);
    return statPath(absolute)?.isDirectory() ? absolute : '';
  },
  variable: (name: string, environment: Environment): string => environment.variables[name] ?? '',
} as const;

function entriesMatching(pattern: string, list: (directory: string) => readonly string[]): string {
  const slash = pattern.lastIndexOf('/');
  return startingWith(list(pattern.slice(0, slash) || '/'), pattern.slice(slash + 1)).join('/');
}

export type Question = keyof typeof QUESTIONS;

/** One thing that a result was derived from. A result holds for as long as each question gets the same answer. */
export type Input = readonly [question: Question, subject: string, answer: string];

export function ask(question: Question, subject: string, environment: Environment): string {
  return QUESTIONS[question](subject, environment);
}

/** Undefined for a question that only another release knows, so that its result is not taken for current. */
function askAgain([question, subject]: Input, environment: Environment): string | undefined {
  return Object.hasOwn(QUESTIONS, question) ? ask(question, subject, environment) : undefined;
}

/** Opens no file: it costs about one `stat` for each input. */
export function areCurrent(inputs: readonly Input[], environment: Environment): boolean {
  return inputs.every((input) => askAgain(input, environment) === input[2]);
}

/**
 * `areCurrent` for many results, which share most of their inputs. It asks again only where what it remembers would
 * outdate a result, so it can take one for current that no longer is.
 */
export function rememberingCheck(environment: Environment): (inputs: readonly Input[]) => boolean {
  const answers = new Map<string, string | undefined>();
  const listings = new Map<string, readonly string[]>();
  const list = (directory: string): readonly string[] => {
    const names = listings.get(directory) ?? sortedListing(directory);
    listings.set(directory, names);
    return names;
  };
  return (inputs) =>
    inputs.every((input) => {
      const [question, subject, answer] = input;
      const key = `${question} ${subject}`;
      if ((question === 'entries' ? entriesMatching(subject, list) : answers.get(key)) === answer) return true;
      const now = askAgain(input, environment);
      answers.set(key, now);
      return now === answer;
    });
}
