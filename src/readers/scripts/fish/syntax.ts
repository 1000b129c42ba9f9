import { isWithin } from '../../../gaps/budget.js';

/** A command, with its words as they are written. One that opens a block has the commands up to its `end`. */
export interface Statement {
  words: string[];
  body?: Statement[];
}

const MAX_DEPTH = 200;
const NESTING = { doing: 'reading the script', unit: 'levels of nesting' };
const OPENS_BLOCK = /^(?:function|if|while|for|switch|begin)$/;
/** These only say when the command after them runs. */
const JOINS = /^(?:and|or|not|!|builtin)$/;
const TOKEN = /\\\r?\n|#[^\n]*|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\\.|[()\n;|&]|[ \t\r]+|[^\s()'"\\;|&#]+|./gsy;

export function parseFish(text: string): Statement[] {
  const top: Statement[] = [];
  const open = [top];
  for (const all of commandsIn(text)) {
    const isElse = all[0] === 'else';
    const words = all.slice(
      Math.max(
        0,
        all.findIndex((word) => !JOINS.test(word) && word !== 'else'),
      ),
    );
    if (words[0] === 'end') {
      if (open.length > 1) open.pop();
      continue;
    }
    // `else if` shares the `end` of its `if`.
    if (isElse && open.length > 1) open.pop();
    const body = isElse || OPENS_BLOCK.test(words[0] ?? '') ? [] : undefined;
    open.at(-1)?.push({ words, body });
    if (body && !isWithin(open.push(body), MAX_DEPTH, NESTING)) break;
  }
  return top;
}

/** The words of each command. A command substitution stays within its word. */
export function commandsIn(text: string): string[][] {
  const commands: string[][] = [[]];
  let [word, depth] = ['', 0];
  for (let at = 0; at <= text.length; ) {
    TOKEN.lastIndex = at;
    // A `#` starts a comment only at the start of a word.
    const token = word !== '' && depth === 0 && text[at] === '#' ? '#' : (TOKEN.exec(text)?.[0] ?? '\n');
    at += token.length;
    depth = Math.max(0, depth + Number(token === '(') - Number(token === ')'));
    if (token.startsWith('#') && (word === '' || depth > 0)) continue;
    const endsCommand = /^[\n;|&]$/.test(token);
    if (depth > 0 || !(endsCommand || /^(?:[ \t\r]|\\\r?\n)/.test(token))) {
      word += token;
      continue;
    }
    if (word !== '') commands.at(-1)?.push(word);
    word = '';
    if (endsCommand) commands.push([]);
  }
  return commands.filter(({ length }) => length > 0);
}

/** The text of a word without its quotes. Undefined if it holds a variable or a substitution. */
export function literal(word: string): string | undefined {
  let isKnown = true;
  const text = word.replace(/'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|\\(.)|[$(]/gs, (_, single, double, escaped) => {
    isKnown &&= single !== undefined || escaped !== undefined || (double !== undefined && !double.includes('$'));
    return escaped ?? (single ?? double ?? '').replace(/\\(['"\\])/g, '$1');
  });
  return isKnown ? text : undefined;
}
