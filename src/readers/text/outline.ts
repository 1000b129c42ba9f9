/** Manual pages, POD and help text are all brought to this form, and read from it by the same rules. */
export interface Block {
  /** An entry is the tag of a list item, with its body as children. Verbatim text keeps its lines and indentation. */
  kind: 'section' | 'entry' | 'text' | 'verbatim';
  text: string;
  children: Block[];
  /** For an entry of a help text, where it starts, and where its description does if that is on the same line. */
  layout?: { indent: number; column: number | undefined };
}

/** Stands in a block's text where italics begin. Italics tell `-o`*file* from `-ofile`, and operands from keywords. */
export const ITALIC = '\x01';

export function withoutMarks(text: string): string {
  return text.includes(ITALIC) ? text.replaceAll(ITALIC, '') : text;
}

/** The indentation to give a section, and one inside it. All other blocks have 0 or more. */
export const SECTION = -2;
export const SUBSECTION = -1;

const MAX_DEPTH = 40;

/** Nests blocks as a reader's eye does: each belongs to the last one that is indented less. */
export class OutlineBuilder {
  readonly blocks: Block[] = [];
  private readonly open: { block: Block; indent: number }[] = [];

  add(kind: Block['kind'], text: string, indent: number): Block {
    const { open } = this;
    while (open.length >= MAX_DEPTH || (open.at(-1)?.indent ?? -Infinity) >= indent) open.pop();
    const block: Block = { kind, text, children: [] };
    (open.at(-1)?.block.children ?? this.blocks).push(block);
    open.push({ block, indent });
    return block;
  }
}

/** Every block, in reading order. */
export function allBlocks(blocks: readonly Block[], into: Block[] = []): Block[] {
  for (const block of blocks) {
    into.push(block);
    allBlocks(block.children, into);
  }
  return into;
}

export function isSynopsis({ kind, text }: Block): boolean {
  return kind === 'section' && /^(?:synopsis|usage|syntax)\s*:?$/i.test(withoutMarks(text).trim());
}

/** The sections and their subsections. */
export function sectionsOf(blocks: readonly Block[]): Block[] {
  return blocks
    .filter(({ kind }) => kind === 'section')
    .flatMap((section) => [section, ...sectionsOf(section.children)]);
}
