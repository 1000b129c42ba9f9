import { describe } from '../entries.js';

import { allBlocks, type Block, sectionsOf, withoutMarks } from '../outline.js';
import { type Form, formsIn } from '../synopsis.js';
import { parseRoff } from './roff/parse-roff.js';

export interface ManualPage {
  blocks: Block[];
  /** The commands that its NAME section lists. */
  names: string[];
  /** What that section says of them. */
  summary: string | undefined;
  forms: Form[];
}

/** `name` is what the synopsis may call the command, besides the names in the page. */
export function parsePage(source: string, name: string): ManualPage {
  const blocks = parseRoff(source);
  const nameSection = sectionsOf(blocks).find(({ text }) => /^name$/i.test(text.trim()));
  const lines = allBlocks(nameSection?.children ?? []).map(({ text }) => withoutMarks(text).split(/\s(?:--?|[–—])\s/));
  const names = lines
    .flatMap(([list = '']) => list.split(',').map((each) => each.trim()))
    .filter((each) => /^\S+$/.test(each));
  const summary = describe([{ kind: 'text', text: lines[0]?.slice(1).join(' - ') ?? '', children: [] }]);
  const forms = formsIn(blocks, [name, ...names]);
  return { blocks, names, summary, forms };
}
