import { type Block, OutlineBuilder, SECTION, SUBSECTION } from '../../outline.js';
import { JOIN } from './escapes.js';

/** Fills lines of text into the blocks of an outline. Both macro packages write through it. */
export class Typesetter {
  /** The depth of the text that follows. */
  indent = 0;
  private readonly outline = new OutlineBuilder();
  private block: Block | undefined;
  private filling = true;
  private joined = false;

  get blocks(): Block[] {
    return this.outline.blocks;
  }

  /** Starts a block that takes all text up to the next break. */
  begin(kind: Block['kind'], indent: number): void {
    this.block = this.outline.add(kind, '', indent);
    this.joined = true;
  }

  beginSection(isSubsection: boolean): void {
    this.begin('section', isSubsection ? SUBSECTION : SECTION);
    this.indent = 0;
    this.filling = true;
  }

  break(): void {
    this.block = undefined;
  }

  /** A blank line, which does not end verbatim text. */
  space(): void {
    if (this.block?.kind === 'verbatim') this.block.text += '\n';
    else this.break();
  }

  fill(filling: boolean): void {
    this.filling = filling;
    this.break();
  }

  /** Returns false if the line goes on in the next one. */
  write(line: string): boolean {
    if (!this.block) this.begin(this.filling ? 'text' : 'verbatim', this.indent);
    const block = this.block as Block;
    // A line that starts with white space starts a new line of output.
    const separator = this.joined ? '' : block.kind === 'verbatim' || /^[ \t]/.test(line) ? '\n' : ' ';
    const join = line.indexOf(JOIN);
    this.joined = join >= 0;
    block.text += separator + (this.joined ? line.slice(0, join) : line);
    return !this.joined;
  }
}
