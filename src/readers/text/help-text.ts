import { withoutStyling } from '../../spec/text.js';
import { type Heading, parseHeading, startsSentence, startsWithOption } from './heading.js';
import { type Block, OutlineBuilder, SECTION } from './outline.js';

/** A line that goes on with a synopsis is indented past the word that starts it. */
const USAGE_INDENT = 'Usage: '.length;
const USAGE = /^\s*(?:%s: )?(?:usage|synopsis)(?: is)?(?:\s*:|$|(?= +(?:%s|\S+ +[[<-])))\s*/i;
const TITLE = /^ {0,4}(?:([A-Za-z][^:]{1,78}):|([A-Z][A-Z -]{3,40})|[-=]{2,} ?([A-Za-z][\w ]{2,60}?) ?[-=]{2,})$/;
const WORD_ENTRY =
  /^(\s*)([a-z][\w.:-]*(?:(?:, ?| ?\| ?)[a-z][\w-]*)*(?: (?:[<[({A-Z.]\S*|\|))*)(?: {2,}(?:[-:] )?| +[-:] +|: +)(\S.*)/;
/** A command that goes on in the next line, or a rule of a style sheet. */
const CODE = / \\$|^-[\w-]+: \S+;$/;
const SECOND_COLUMN = /^(.{1,60}?\S) {2,12}(--?[\w-]+ {1,12}[A-Za-z].*)/;
const MAX_LINE_LENGTH = 2000;
const MAX_ENTRY_INDENT = 24;

/** The entry that further lines may continue. */
interface OpenEntry {
  indent: number;
  /** Where its description starts, once that is known. */
  column: number | undefined;
  description: Block;
}

/** The outline of text that is laid out for a terminal, as `--help` prints it. */
export function parseHelpText(text: string): Block[] {
  const parser = new HelpParser();
  for (const line of withoutStyling(text).replaceAll('\u00a0', ' ').split('\n'))
    parser.line(withoutLeaders(expandTabs(line.slice(0, MAX_LINE_LENGTH).trimEnd())));
  return parser.outline.blocks;
}

class HelpParser {
  readonly outline = new OutlineBuilder();
  private usage: Block | undefined;
  private entry: OpenEntry | undefined;
  private paragraph: Block | undefined;
  private followsBlank = false;
  /** An entry whose spellings go on in the next line. */
  private unfinishedTag: Block | undefined;

  line(line: string): void {
    if (line === '') this.blankLine();
    else this.textLine(line, line.search(/\S/));
    this.followsBlank = line === '';
  }

  private blankLine(): void {
    if (this.usage?.text) this.endUsage();
    this.paragraph = undefined;
    if (this.entry?.description.text) this.entry.description.text += '\n';
  }

  private textLine(line: string, indent: number): void {
    const text = line.slice(indent);
    if (!startsWithOption(text)) this.unfinishedTag = undefined;
    const heading = CODE.test(text) ? undefined : parseHeading(text);
    if (this.continuesUsage(text, indent, heading) || this.continuesEntry(text, indent, heading)) return;
    this.entry = undefined;
    const usage = USAGE.exec(line);
    if (usage) this.beginUsage(line.slice(usage[0].length));
    else if (heading && this.isEntry(heading, indent)) this.addEntry(line, indent, heading.rest);
    else this.otherLine(line, indent);
  }

  private beginUsage(form: string): void {
    this.outline.add('section', 'Usage', SECTION);
    this.usage = this.outline.add('text', form, 0);
  }

  private endUsage(): void {
    this.usage = undefined;
    this.outline.add('section', '', SECTION);
  }

  private continuesUsage(text: string, indent: number, heading: Heading | undefined): boolean {
    const { usage } = this;
    if (!usage) return false;
    const isDescribed = heading?.delimited ? /^[^[<|-]/.test(heading.rest) : heading && !/[[\]]/.test(text);
    const repeatsCommand = text.startsWith(`${usage.text.split(' ', 1)[0]} `) && /[[<]| -/.test(text);
    const isForm = /^(?:or\b|\[)/i.test(text) || repeatsCommand || usage.text === '';
    const continues = !isDescribed && !TITLE.test(text) && (isForm || (indent > 0 && /[[<|]|^\S+ [A-Z-]/.test(text)));
    if (continues && !(heading?.rest === '' && indent < USAGE_INDENT)) usage.text += `\n${text}`;
    else this.endUsage();
    return this.usage !== undefined;
  }

  private continuesEntry(text: string, indent: number, heading: Heading | undefined): boolean {
    const { entry } = this;
    if (!entry || indent < entry.indent) return false;
    if (indent === entry.indent && (this.followsBlank || !isFlushDescription(text, entry))) return false;
    if (heading ? startsNewEntry(heading, text, indent, entry) : startsOtherItem(text, indent, entry)) return false;
    entry.column ??= indent;
    entry.description.text += entry.description.text === '' ? text : `\n${text}`;
    return true;
  }

  /** A wrapped sentence can have an option at the start of a line too. */
  private isEntry(heading: Heading, indent: number): boolean {
    if (indent > MAX_ENTRY_INDENT || (indent === 0 && startsSentence(heading))) return false;
    if (heading.delimited && heading.rest !== '') return true;
    return !this.paragraph || indent > this.paragraph.text.search(/\S/) || /[:.]$/.test(this.paragraph.text);
  }

  private addEntry(line: string, indent: number, rest: string): void {
    const start = line.length - rest.length;
    const [, description = rest, second] = (rest.includes('  -') && SECOND_COLUMN.exec(rest)) || [];
    const column = description === '' ? undefined : start;
    const tag = line
      .slice(indent, start)
      .trimEnd()
      .replace(/(?: (?:[:=#–—]|--?|\.{3,})|:)$/, '')
      .trimEnd();
    const unfinished = this.unfinishedTag;
    const block = unfinished ?? this.outline.add('entry', tag, indent);
    if (unfinished) Object.assign(block, { text: `${unfinished.text} ${tag}`, children: [] });
    block.layout = { indent, column };
    this.unfinishedTag = description === '' && tag.endsWith(',') ? block : undefined;
    this.entry = { indent, column, description: { kind: 'text', text: description, children: [] } };
    block.children.push(this.entry.description);
    this.paragraph = undefined;
    if (second) this.addEntry(second.padStart(indent + second.length), indent, parseHeading(second)?.rest ?? '');
  }

  private otherLine(line: string, indent: number): void {
    const title = TITLE.exec(line);
    const wordEntry = indent > 0 && !startsWithOption(line) ? WORD_ENTRY.exec(line) : null;
    if (title) {
      this.outline.add('section', title[1] ?? title[2] ?? title[3] ?? '', SECTION);
      this.paragraph = undefined;
    } else if (wordEntry) this.addEntry(line, indent, wordEntry[3] as string);
    else if (this.paragraph && this.paragraph.text.search(/\S/) === indent) this.paragraph.text += `\n${line}`;
    else this.paragraph = this.outline.add('text', line, indent);
  }
}

/** Lists indent a long option that has no letter, but a description can start a line with an option too. */
function startsNewEntry({ delimited, rest }: Heading, text: string, indent: number, open: OpenEntry): boolean {
  if (open.column === undefined || indent < open.column - 1) return delimited || indent <= open.indent + 4;
  return rest !== '' && text.slice(0, -rest.length).endsWith('  ');
}

function startsOtherItem(text: string, indent: number, { column = 0 }: OpenEntry): boolean {
  return indent < column - 1 && /^\S+(?: \S+)? {2}/.test(text);
}

/** Some lists put a sentence right under its option, with no further indentation. */
function isFlushDescription(text: string, { indent, column = indent, description }: OpenEntry): boolean {
  const isSentence = /^[A-Z]\w* [a-z]/.test(description.text || text) && !startsWithOption(text) && !TITLE.test(text);
  return indent > 0 && column === indent && isSentence;
}

/** A row of dashes or dots that leads the eye from an option to its description counts as space. */
function withoutLeaders(line: string): string {
  return startsWithOption(line)
    ? line.replace(/ (?:[-.] ){2,}|(?<= ) - (?=\w)/, (leader) => ' '.repeat(leader.length))
    : line;
}

/** Every tab leaves at least two spaces, so that it still reads as a gap. */
function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  return line
    .split('\t')
    .reduce((done, cell) => `${done.padEnd(Math.max(done.length + 2, (done.length | 7) + 1))}${cell}`);
}
