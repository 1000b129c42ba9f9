import type { FileFormat } from '../../host/remembered.js';
import { MIB } from '../data.js';
import { expandGlob } from '../glob.js';
import type { Name, Search } from '../search.js';

// A makefile is read as text. Plain variables are put in, no function is evaluated, and both sides of a condition count.

type Statement =
  | ({ is: 'target' | 'computed targets' } & Name)
  | { is: 'include'; text: string }
  | { is: 'assignment'; name: string; operator: string; text: string };

const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];
const MODIFIERS = /^(?:(?:export|override|private)\s+){1,3}(?=\S)/;
const ASSIGNMENT = /^([^\s:=#?+!]+)\s*(:{0,3}=|[?+!]=)(.*)/s;
const DIRECTIVE = /^(?:ifn?eq|ifn?def|else|endif|vpath|export|unexport|undefine)(?:[\s(]|$)/;
const REFERENCE = /\$(?:\(([^$()]*)\)|\{([^${}]*)\})/g;
/** Stands for what only make can work out. */
const UNKNOWN = '\0';
/** Special and private targets, patterns, and what was not worked out. */
const NO_TARGET = /^[._]|[%$*?()=\\\0]/;
/** Variables that each name others twice grow without bound. */
const MAX_EXPANDED_CHARACTERS = MIB;
const MAX_VARIABLE_DEPTH = 8;

const wordsOf = (text: string): string[] => text.match(/(?:\\ |\S)+/g) ?? [];

/** The first colon outside a reference, or -1. */
function colonIn(line: string): number {
  let depth = 0;
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    if (character === '\\') at++;
    else if (character === '(' || character === '{') depth++;
    else if (character === ')' || character === '}') depth--;
    else if (character === ':' && depth === 0) return at;
  }
  return -1;
}

function targetsIn(text: string, description: string): Name[] {
  return wordsOf(text)
    .map((word) => ({ text: word.replace(/\\([: ])/g, '$1'), description }))
    .filter((each) => !NO_TARGET.test(each.text));
}

function rule(text: string, description: string): Statement[] {
  if (text.includes('$')) return [{ is: 'computed targets', text, description }];
  return targetsIn(text, description).map((name) => ({ is: 'target', ...name }));
}

function parse(text: string): Statement[] {
  const statements: Statement[][] = [];
  let [above, defining] = ['', 0];
  for (const whole of text.replace(/\\\n[ \t]*/g, ' ').split('\n')) {
    const hash = whole.search(/(?<!\\)#/);
    const comment = hash < 0 ? '' : whole.slice(hash);
    const line = (hash < 0 ? whole : whole.slice(0, hash)).trim().replace(MODIFIERS, '');
    const remark = comment.replace(/^[#\s]+/, '');
    const before = above;
    above = '';
    if (whole.startsWith('\t')) continue;
    if (/^define\s+[^\s:=]/.test(line)) defining++;
    else if (defining > 0) defining -= line === 'endef' ? 1 : 0;
    else if (line === '') above = comment && (before || (/^\p{L}/u.test(remark) ? remark : ''));
    else if (/^[-s]?include\s+[^\s:=]/.test(line)) statements.push([{ is: 'include', text: line.replace(/^\S+/, '') }]);
    else if (ASSIGNMENT.test(line)) {
      const [, name = '', operator = '', value = ''] = ASSIGNMENT.exec(line) ?? [];
      statements.push([{ is: 'assignment', name, operator, text: value.trim() }]);
    } else if (!DIRECTIVE.test(line) && colonIn(line) > 0) {
      const [targets, rest] = [line.slice(0, colonIn(line)).replace(/&$/, ''), line.slice(colonIn(line) + 1)];
      const description = comment.startsWith('##') ? remark : before;
      const setsVariable = ASSIGNMENT.test(rest.trim().replace(MODIFIERS, ''));
      // Such lines often stand between a rule and its comment.
      if (setsVariable || targets.trim() === '.PHONY') above = description;
      if (!setsVariable) statements.push(targets.trim() === '.PHONY' ? rule(rest, '') : rule(targets, description));
    }
  }
  return statements.flat();
}

const MAKEFILE: FileFormat<Statement[]> = { maxBytes: 2 * MIB, parse };

export function makeTargets(search: Search): Name[] {
  const variables = new Map([['CURDIR', search.directory]]);
  const targets: Name[] = [];
  const seen = new Set<string>();
  let room = MAX_EXPANDED_CHARACTERS;
  const expand = (text: string, depth = 0): string => {
    room -= text.length + 1;
    if (room < 0 || depth > MAX_VARIABLE_DEPTH) return UNKNOWN;
    const inner = text.replace(REFERENCE, (_, round, curly) => {
      const name: string = round ?? curly;
      return name.startsWith('wildcard ') ? name.slice(9) : expand(variables.get(name) ?? UNKNOWN, depth + 1);
    });
    return inner === text ? text : expand(inner, depth + 1);
  };
  // The words inside a function that is left are its arguments, and no targets.
  const known = (text: string): string => expand(text).replace(/\$.*/s, UNKNOWN);
  const read = (path: string | undefined): void => {
    if (path === undefined || seen.has(path)) return;
    seen.add(path);
    for (const statement of search.read(path, MAKEFILE) ?? []) {
      const { is, text } = statement;
      if (is === 'target') targets.push(statement);
      else if (is === 'include') {
        const patterns = wordsOf(known(text)).filter((word) => !word.includes(UNKNOWN));
        for (const each of patterns) expandGlob(search, search.directory, each).forEach(read);
      } else if (is === 'assignment') {
        const { name, operator } = statement;
        const value = operator === '!=' ? UNKNOWN : operator.startsWith(':') ? known(text) : text;
        if (operator === '+=') variables.set(name, `${variables.get(name) ?? ''} ${value}`);
        else if (operator !== '?=' || !variables.has(name)) variables.set(name, value);
      } else for (const name of targetsIn(known(text), statement.description)) targets.push(name);
    }
  };
  (search.givenPaths('makefile') ?? [search.firstIn(search.directory, MAKEFILES)]).forEach(read);
  return targets;
}
