import { absolutePath, type Environment } from '../host/lookups.js';
import { isUnquoted, type Word } from './line.js';

const KEYWORDS = new Set('! { and begin coproc do elif else if nocorrect noglob not or then until while'.split(' '));
const ASSIGNMENT = /^([A-Za-z_]\w*)(\+?)=/;
/** Lists of directories that are searched from the working directory, if they are relative. Python's reader sees to its own. */
const SEARCH_PATHS = ['PERL5LIB', 'RUBYLIB', 'LD_LIBRARY_PATH'];
const UNKNOWN = '\0';

export function precedesCommand(word: Word): boolean {
  return ASSIGNMENT.test(word.text) || (KEYWORDS.has(word.text) && isUnquoted(word));
}

/** The word with `~` and the variables that the shim sent put in, and UNKNOWN for any other expansion. `unset` stands for an empty one. */
function expanded(word: Word, { cwd, variables }: Environment, unset: string): string {
  const variable = (name = ''): string =>
    name === 'PWD' ? cwd : Object.hasOwn(variables, name) ? (variables[name] ?? unset) : UNKNOWN;
  return word.text.replace(/(?<=^|[=:])~(?=[/:]|$)|\$(?:(\w+)|\{(\w+)\})?/g, (match, plain, braced, offset) => {
    if (match === '~') return word.bare.includes(offset) ? variable('HOME') || UNKNOWN : match;
    return word.expands ? variable(plain ?? braced) : match;
  });
}

/** The word as text. Undefined if it depends on anything that the shim has not sent a value for. */
export function knownValue(word: Word, environment: Environment): string | undefined {
  const value = expanded(word, environment, UNKNOWN);
  return value.includes(UNKNOWN) ? undefined : value;
}

/**
 * Applies those words that are assignments. Of a list such as the PATH, only the entries before the first unknown one
 * stay, since that one may hold another program of the name.
 */
export function assign(words: readonly Word[], environment: Environment): Environment {
  const variables = { ...environment.variables };
  for (const word of words) {
    const [start, name, appends] = ASSIGNMENT.exec(word.text) ?? [];
    if (!start || !name) continue;
    const value =
      (appends ? (variables[name] ?? '') : '') + expanded(word, { ...environment, variables }, '').slice(start.length);
    const unknown = value.indexOf(UNKNOWN);
    if (unknown < 0) variables[name] = value;
    else if (value.lastIndexOf(':', unknown) > 0) variables[name] = value.slice(0, value.lastIndexOf(':', unknown));
    else delete variables[name];
  }
  return { ...environment, variables };
}

/** A reading is cached by these variables' text, which then has to mean the same from any directory. */
export function withAbsoluteSearchPaths(environment: Environment): Environment {
  const variables = { ...environment.variables };
  for (const name of SEARCH_PATHS) {
    const entries = variables[name] ? variables[name].split(':') : [];
    // An empty entry is most often the trace of an unset variable, and would tie every reading to one directory.
    const absolute = entries.map((entry) => (/^(?:\/|$)/.test(entry) ? entry : absolutePath(entry, environment.cwd)));
    if (absolute.length > 0) variables[name] = absolute.join(':');
  }
  return { ...environment, variables };
}
