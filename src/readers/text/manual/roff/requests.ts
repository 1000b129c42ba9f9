import { Budget, isWithin } from '../../../../gaps/budget.js';
import { PREDEFINED_STRINGS, renderEscapes } from './escapes.js';
import { Registers } from './registers.js';

/** A macro package: it gets the page's lines once conditions, strings and the page's own macros are resolved. */
export interface Formatter {
  /** A page's own definition of such a macro is ignored, since the name says more than the definition. */
  knows(macro: string): boolean;
  macro(name: string, args: string[]): void;
  text(line: string): void;
}

const REQUEST = /^[.'][ \t]*([^\s\\]*)[ \t]*/;
const ARGUMENT = /"(?:[^"]|"")*"?|(?:[^ \t\\]|\\.?)+/g;
const CONTINUATION = /\\\n(?<!\\\\\n|\\".{0,200}\n)/g;
const COMMENT = /(?<!\\)((?:\\\\){0,8})\\["#].*/;
const CONDITION = /^(!?)(?:([ntoev])(?![a-z])|([dr])\s*(\S+)|(['"|/@])(.*?)\5(.*?)\5|c\s*\S+|((?:\\[^{]|[^\s\\])+))\s*/;
const DEFINES = /^(?:de1?|am1?|ig|als|rn|nr|rr)$/;
const MAX_MACRO_DEPTH = 12;
const EXPANDING = { doing: 'reading its manual page', unit: 'nested macros' };
/** Macros can multiply their input. These bound a page's work, far above what real pages need. */
const MAX_EXPANDED_CHARACTERS = 8_000_000;
const MAX_LINE_LENGTH = 20_000;
const MAX_STRING_LENGTH = 500;
/** What a line costs of that budget besides its characters, so that empty lines use it up too. */
const LINE_COST = 16;

/** Runs the part of the roff language that decides what a page says on a terminal. */
export class Interpreter {
  private readonly strings = new Map(PREDEFINED_STRINGS);
  private readonly macros = new Map<string, string[]>();
  /** The page's own names for the formatter's macros. */
  private readonly aliases = new Map<string, string>();
  private readonly registers = new Registers();
  private readonly elseBranches: boolean[] = [];
  private definition: { lines: string[]; end: string } | undefined;
  private skippedBraces = 0;
  private readonly budget = new Budget(MAX_EXPANDED_CHARACTERS, {
    doing: 'reading its manual page',
    unit: 'characters',
  });

  constructor(private readonly formatter: Formatter) {}

  run(source: string): void {
    for (const line of source.replace(CONTINUATION, '').split('\n')) this.line(line, 0);
  }

  private line(whole: string, depth: number): void {
    let line = whole.length > MAX_LINE_LENGTH ? whole.slice(0, MAX_LINE_LENGTH) : whole;
    if (line.includes('\\"') || line.includes('\\#')) {
      line = line.replace(COMMENT, '$1');
      if (line === '') return;
    }
    const request = line[0] === '.' || line[0] === "'" ? REQUEST.exec(line) : null;
    if (this.skippedBraces > 0) this.skip(line);
    else if (this.definition) {
      if (request?.[1] === this.definition.end) this.definition = undefined;
      else this.definition.lines.push(line.replaceAll('\\\\', '\\'));
    } else if (request)
      this.request(
        this.aliases.get(request[1] as string) ?? (request[1] as string),
        line.slice(request[0].length),
        depth,
      );
    else if (line !== '\\}') this.formatter.text(renderEscapes(line, this.strings));
  }

  private request(name: string, rest: string, depth: number): void {
    if (this.formatter.knows(name)) {
      const args = splitArguments(rest).map((argument) => renderEscapes(argument, this.strings));
      this.formatter.macro(name, args);
    } else if (name === 'if' || name === 'ie' || name === 'el' || name === 'while') this.branch(name, rest, depth);
    else if (name === 'nop') this.nested(rest, depth);
    else if (/^[ad]s1?$/.test(name)) this.defineString(name.startsWith('a'), rest);
    else if (DEFINES.test(name)) this.define(name, splitArguments(rest));
    else this.expand(this.macros.get(name), rest, depth);
  }

  private defineString(appends: boolean, rest: string): void {
    const [, key = '', value = ''] = /^(\S*)\s*"?(.*)/.exec(rest) ?? [];
    const start = appends ? (this.strings.get(key) ?? '') : '';
    this.strings.set(key, (start + value).slice(0, MAX_STRING_LENGTH));
  }

  private define(request: string, [first = '', second, third]: string[]): void {
    if (request === 'nr') this.registers.set(first, second ?? '0', third);
    else if (request === 'rr') this.registers.remove(first);
    else if (request === 'als') this.alias(first, second ?? '');
    else if (request === 'rn') this.alias(second ?? '', first);
    else if (request === 'ig') this.definition = { lines: [], end: first || '.' };
    else {
      const lines = (request.startsWith('am') && this.macros.get(first)) || [];
      this.definition = { lines, end: second ?? '.' };
      this.macros.set(first, lines);
    }
  }

  /** Strings and macros share one set of names. */
  private alias(name: string, old: string): void {
    const [text, body, meant] = [this.strings.get(old), this.macros.get(old), this.aliases.get(old) ?? old];
    if (this.formatter.knows(name)) return;
    if (this.formatter.knows(meant)) this.aliases.set(name, meant);
    else if (body) this.macros.set(name, body);
    else if (text !== undefined) this.strings.set(name, text);
  }

  private isDefined(name: string): boolean {
    return this.strings.has(name) || this.macros.has(name) || this.aliases.has(name);
  }

  private nested(line: string, depth: number): void {
    if (this.budget.spend(line.length + LINE_COST) && isWithin(depth + 1, MAX_MACRO_DEPTH, EXPANDING))
      this.line(line, depth + 1);
  }

  private expand(body: string[] | undefined, rest: string, depth: number): void {
    if (!body || this.budget.isOverdrawn) return;
    const args = splitArguments(rest);
    const parameter = (_: string, which: string | undefined): string => {
      const value = !which ? String(args.length) : /\d/.test(which) ? (args[Number(which) - 1] ?? '') : rest;
      return value.slice(0, MAX_STRING_LENGTH);
    };
    for (const line of body.slice())
      this.nested(line.replace(/\\\$([\d*@])|\\n(?:\(\.\$|\[\.\$\])/g, parameter), depth);
  }

  private branch(name: string, rest: string, depth: number): void {
    const condition = name === 'el' ? null : CONDITION.exec(rest);
    const holds = name === 'el' ? this.elseBranches.pop() : name !== 'while' && condition && this.holds(condition);
    if (name === 'ie') this.elseBranches.push(!holds);
    const body = rest.slice(condition?.[0].length ?? 0);
    const statement = body.replace(/^\\\{\s*/, '');
    if (!holds) this.skip(body);
    else if (statement !== '') this.nested(statement, depth);
  }

  private holds([, not, device, defined, name = '', quote, left = '', right = '', number]: RegExpExecArray): boolean {
    let holds = true;
    if (device) holds = device === 'n' || device === 'o';
    else if (defined) holds = defined === 'r' ? this.registers.has(name) : this.isDefined(name);
    else if (quote) holds = renderEscapes(left, this.strings) === renderEscapes(right, this.strings);
    else if (number) holds = this.registers.evaluate(number) > 0;
    return holds !== (not === '!');
  }

  private skip(text: string): void {
    this.skippedBraces = Math.max(0, this.skippedBraces + text.split('\\{').length - text.split('\\}').length);
  }
}

function splitArguments(text: string): string[] {
  if (text === '') return [];
  const unquoted = (word: string): string =>
    word.slice(1, word.length > 1 && word.endsWith('"') ? -1 : undefined).replaceAll('""', '"');
  return (text.match(ARGUMENT) ?? []).map((word) => (word[0] === '"' ? unquoted(word) : word));
}
