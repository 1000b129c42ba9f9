import { ITALIC } from '../../outline.js';
import { JOIN } from './escapes.js';
import type { Formatter } from './requests.js';
import type { Typesetter } from './typesetter.js';

/** Each of these wraps the rest of its line, and has a pair of macros that do so over several: `Op`, `Oo` and `Oc`. */
const ENCLOSURES: [whole: string, open: string, close: string, marks: string][] = [
  ['Op', 'Oo', 'Oc', '[]'],
  ['Bq', 'Bo', 'Bc', '[]'],
  ['Brq', 'Bro', 'Brc', '{}'],
  ['Aq', 'Ao', 'Ac', '<>'],
  ['Pq', 'Po', 'Pc', '()'],
  ['Dq', 'Do', 'Dc', '""'],
  ['Qq', 'Qo', 'Qc', '""'],
  ['Sq', 'So', 'Sc', "''"],
  ['Ql', 'Ql', 'Ql', "''"],
];
const ENCLOSURE_OF = new Map(ENCLOSURES.flatMap((each) => each.slice(0, 3).map((macro) => [macro, each] as const)));
const SYSTEMS = new Map(
  Object.entries({
    Ux: 'UNIX',
    Bx: 'BSD',
    Ox: 'OpenBSD',
    Nx: 'NetBSD',
    Fx: 'FreeBSD',
    Dx: 'DragonFly',
    At: 'AT&T UNIX',
  }),
);
const CALLABLE = new Set([
  ...'Fl Ar Cm Ic Nm Ns Xo Xc Xr Pf Ap Ta No Li Pa Em Sy Ev Dv Va Tn Sx Er Fn Fa Ad An Lk Mt Ms St Cd Vt Ft'.split(' '),
  ...ENCLOSURE_OF.keys(),
  ...SYSTEMS.keys(),
]);
const STRUCTURAL = new Set('Sh Ss Pp Lp Bl El It Bd Ed Dl D1 Nd Sm br sp'.split(' '));
const CLOSING = /^[.,:;)\]?!]$/;

/** The mdoc(7) macros. */
export class MdocFormatter implements Formatter {
  private name = '';
  private section = '';
  /** For each open list, whether its items have tags. */
  private readonly lists: boolean[] = [];
  private inTag = false;
  private tagGoesOn = false;
  private spacing = true;
  private space = '';

  constructor(private readonly page: Typesetter) {}

  knows(macro: string): boolean {
    return CALLABLE.has(macro) || STRUCTURAL.has(macro);
  }

  text(line: string): void {
    if (line.trim() === '') this.page.space();
    else this.word(line);
  }

  macro(name: string, args: string[]): void {
    const { page, lists } = this;
    if (name === 'Sh' || name === 'Ss') {
      lists.length = 0;
      this.section = args.join(' ');
      page.beginSection(name === 'Ss');
      page.write(this.section);
      this.break();
    } else if (name === 'It') this.item(args);
    else if (name === 'Sm') this.setSpacing(args[0] ? args[0] === 'on' : !this.spacing);
    else if (name === 'Nd') this.inline(['-', ...args]);
    else if (STRUCTURAL.has(name)) {
      if (name === 'Bl') lists.push(!args.some((flag) => /^-(?:bullet|dash|enum|hyphen|item)$/.test(flag)));
      else if (name === 'El') lists.pop();
      this.break();
      if (name === 'Dl' || name === 'D1') this.inline(args);
    } else {
      if (name === 'Nm') this.name ||= args[0] ?? '';
      if (name === 'Nm' && this.section === 'SYNOPSIS' && !this.inTag) this.break();
      this.inline([name, ...args]);
    }
    if (this.inTag && !this.tagGoesOn) this.break();
  }

  private break(): void {
    this.page.break();
    this.page.indent = this.lists.length;
    this.inTag = this.tagGoesOn = false;
    this.space = '';
  }

  private item(args: string[]): void {
    this.break();
    if (!this.lists.at(-1)) return;
    this.page.begin('entry', this.lists.length - 1);
    this.inTag = true;
    this.inline(args);
  }

  private setSpacing(spacing: boolean): void {
    this.spacing = spacing;
    if (spacing) this.space = ' ';
  }

  private word(text: string, spaceAfter = true): void {
    this.page.write(this.space + text + JOIN);
    this.space = spaceAfter && this.spacing && !text.endsWith(JOIN) ? ' ' : '';
  }

  private attach(text: string, spaceAfter = true): void {
    this.space = '';
    this.word(text, spaceAfter);
  }

  private inline(words: string[]): void {
    let end = words.length;
    while (end > 0 && CLOSING.test(words[end - 1] as string)) end--;
    const closers: string[] = [];
    let macro = '';
    for (let index = 0; index < end; index++) {
      const word = words[index] as string;
      if (CALLABLE.has(word)) {
        macro = word;
        const next = index + 1 < end ? (words[index + 1] as string) : '';
        this.call(macro, next, closers);
      } else if (CLOSING.test(word)) this.attach(word);
      else if (word === '(' || word === '[') this.word(word, false);
      else if (word === '|') this.word(word);
      else if (macro === 'Xr' && /^\d\w*$/.test(word)) this.attach(`(${word})`);
      else this.word((macro === 'Fl' ? '-' : macro === 'Ar' ? ITALIC : '') + word, macro !== 'Pf');
    }
    for (const mark of [...closers.reverse(), ...words.slice(end)]) this.attach(mark);
  }

  /** What a macro prints by itself, before any words that follow it. */
  private call(macro: string, next: string, closers: string[]): void {
    const isBare = next === '' || next === '|' || CALLABLE.has(next) || CLOSING.test(next);
    const enclosure = ENCLOSURE_OF.get(macro);
    if (enclosure) {
      const [whole, open, , marks] = enclosure;
      if (macro === whole) closers.push(marks.charAt(1));
      if (macro === whole || macro === open) this.word(marks.charAt(0), false);
      else this.attach(marks.charAt(1));
    } else if (macro === 'Ns') this.space = '';
    else if (macro === 'Ap') this.attach("'", false);
    else if (macro === 'Ta') this.attach('\t', false);
    else if (macro === 'Xo' || macro === 'Xc') this.tagGoesOn = macro === 'Xo';
    else if (macro === 'Fl' && isBare) this.word('-', !CALLABLE.has(next));
    else if (macro === 'Ar' && isBare) this.word(`${ITALIC}file ...`);
    else if (macro === 'Nm' && isBare) this.word(this.name);
    else if (SYSTEMS.has(macro)) this.word(SYSTEMS.get(macro) as string);
  }
}
