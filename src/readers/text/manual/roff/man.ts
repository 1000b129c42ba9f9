import { ITALIC } from '../../outline.js';
import type { Formatter } from './requests.js';
import type { Typesetter } from './typesetter.js';

/** A line of a table that only opens a cell, closes one, does both, or draws a rule. */
const TABLE_MARK = /^(?:T\{|T\}(?:.T\{)?|[_=])$/;
const MACROS = new Set(
  'SH SS PP LP P HP TP TQ IP RS RE SY YS OP MR UR URL MTO B I SM SB BI BR IB IR RB RI br sp ti in nf fi EX EE TS TE'.split(
    ' ',
  ),
);
const BULLET = /^\s*(?:[•*+o-]|\(?\d+[.)]|)\s*$/;

/** The man(7) macros. */
export class ManFormatter implements Formatter {
  private margin = 0;
  /** The indentation for what follows the next line, when that line is a tag or a title. */
  private indentAfterLine: number | undefined;
  private table: 'layout' | 'rows' | undefined;

  constructor(private readonly page: Typesetter) {}

  knows(macro: string): boolean {
    return MACROS.has(macro);
  }

  text(line: string): void {
    if (this.table === 'layout') {
      if (line.trimEnd().endsWith('.')) this.table = 'rows';
    } else if (this.table && TABLE_MARK.test(line)) {
      this.tableMark(line);
    } else if (line.trim() === '') {
      if (this.indentAfterLine === undefined) this.page.space();
    } else if (this.page.write(this.table ? tableRow(line) : line) && this.indentAfterLine !== undefined) {
      this.paragraph(this.indentAfterLine);
    }
  }

  macro(name: string, args: string[]): void {
    const { page } = this;
    const [first = '', second] = args;
    switch (name) {
      case 'SH':
      case 'SS':
        this.margin = 0;
        page.beginSection(name === 'SS');
        this.indentAfterLine = 0;
        this.text(args.join(' '));
        break;
      case 'PP':
      case 'LP':
      case 'P':
      case 'HP':
      case 'YS':
      case 'SY':
        this.paragraph(this.margin);
        if (name === 'SY') this.text(first);
        break;
      case 'TP':
      case 'TQ':
        this.tag();
        break;
      case 'IP':
        this.paragraph(this.margin + 1);
        if (BULLET.test(first)) break;
        this.tag();
        this.text(first);
        break;
      case 'RS':
        this.paragraph(++this.margin);
        break;
      case 'RE':
        this.margin = Math.max(0, this.margin - 1);
        this.paragraph(this.margin);
        break;
      case 'in':
        this.paragraph(/^\+?[1-9.]/.test(first) ? page.indent + 1 : Math.max(this.margin, page.indent - 1));
        break;
      case 'br':
      case 'sp':
      case 'ti':
        if (this.indentAfterLine === undefined) page.space();
        break;
      case 'nf':
      case 'EX':
      case 'TS':
      case 'fi':
      case 'EE':
      case 'TE':
        this.table = name === 'TS' ? 'layout' : undefined;
        if (this.indentAfterLine === undefined) page.fill(name === 'fi' || name === 'EE' || name === 'TE');
        break;
      case 'OP':
        this.text(second ? `[${first} ${ITALIC}${second}]` : `[${first}]`);
        break;
      case 'MR':
        this.text(`${first}(${second ?? ''})${args[2] ?? ''}`);
        break;
      default:
        if (args.length > 0) this.text(inFonts(name, args));
    }
  }

  /** Where cells are blocks of text, as Sphinx writes them, a row is an item: its first cell is the tag. */
  private tableMark(line: string): void {
    if (line === 'T{') {
      this.page.fill(true);
      this.tag();
    } else if (line === 'T}') {
      this.paragraph(this.margin);
      this.page.fill(false);
    } else if (line.startsWith('T}')) this.paragraph(this.margin + 1);
  }

  private paragraph(indent: number): void {
    this.page.break();
    this.page.indent = indent;
    this.indentAfterLine = undefined;
  }

  private tag(): void {
    this.page.begin('entry', this.margin);
    this.indentAfterLine = this.margin + 1;
  }
}

/** `.I a b` sets words in one font, and `.BI a b` sets them in two by turns, with no space between. */
function inFonts(macro: string, args: string[]): string {
  if (!/^[BIR]{2}$/.test(macro)) return (macro === 'I' ? ITALIC : '') + args.join(' ');
  return args.map((word, index) => (macro[index % 2] === 'I' ? ITALIC + word : word)).join('');
}

function tableRow(line: string): string {
  return line.replace(/^T\}|T\{$/g, '');
}
