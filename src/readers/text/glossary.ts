import type { ValueSpec } from '../../spec/model.js';
import { startsWithOption } from './heading.js';
import { allBlocks, type Block } from './outline.js';
import { valuesInList, valuesInSentence } from './values.js';

const DEFINITION = /^\s*(?:The |Each |where )?\x01?<?([A-Z][A-Z_]+)>? (?:argument|symbol|is|may|can|must)\b/;
const MAX_LIST_BLOCKS = 200;

/** The values that a text enumerates for an argument's name, away from the options that take it: "WHEN can be ...". */
export class Glossary {
  private all: Block[] | undefined;
  private readonly definitions = new Map<string, number>();

  constructor(private readonly blocks: readonly Block[]) {}

  valuesOf(name: string): ValueSpec | undefined {
    if (!/^[A-Z][A-Z_]+$/.test(name)) return undefined;
    this.all ??= this.index();
    const at = this.definitions.get(name) ?? this.definitions.get(name.replace(/S$|_LIST$/, '')) ?? -1;
    const block = this.all[at];
    if (!block) return undefined;
    const introducesList = block.kind === 'section' || block.text.endsWith(':');
    const items = introducesList ? leadingItems(this.all.slice(at + 1, at + MAX_LIST_BLOCKS)) : [];
    const values = valuesInSentence(block.text, name);
    return values ? { values } : valuesInList(items, name);
  }

  private index(): Block[] {
    const all = allBlocks(this.blocks);
    all.forEach(({ text }, at) => {
      const name = DEFINITION.exec(text)?.[1];
      if (name && !this.definitions.has(name)) this.definitions.set(name, at);
    });
    return all;
  }
}

/** The list that these blocks, which are in reading order, start with. */
function leadingItems(blocks: readonly Block[]): Block[] {
  const items: Block[] = [];
  for (const block of blocks) {
    if (block.kind === 'entry' && !startsWithOption(block.text)) items.push(block);
    else if (block !== blocks[0] && !items.at(-1)?.children.includes(block)) break;
  }
  return items;
}
