import type { Entry } from './entries.js';
import { type Heading, parseHeading, startsSentence, startsWithOption } from './heading.js';
import { parseHelpText } from './help-text.js';
import { allBlocks, type Block } from './outline.js';

const SENTENCE = /[a-z] [a-z]+ [a-z]+ [a-z]/;
const MAX_SHARING_TAGS = 12;

/**
 * The options that the block at `index` heads, if any. A paragraph that merely starts with an option counts where
 * punctuation sets the option apart, or if `isList` says that the paragraphs here are a list of options.
 */
export function entriesAt(blocks: readonly Block[], index: number, isList: boolean): Entry[] {
  const block = blocks[index] as Block;
  const text = tagOf(block);
  if (block.kind === 'verbatim' || !startsWithOption(text)) return [];
  const isTag = block.kind !== 'text' || (block.children.length > 0 && !SENTENCE.test(text));
  const heading = parseHeading(text, isTag && !text.includes('\n'));
  if (!heading) return [];
  const { delimited, rest, options } = heading;
  const isEntry = isTag || (isList ? !startsSentence(heading) : delimited && rest !== '');
  const body = bodyOf(heading, isTag, blocks.slice(index, index + MAX_SHARING_TAGS));
  return isEntry ? options.map((spellings) => ({ spellings, body })) : [];
}

/** A tag can have its options in quotes or in brackets. */
function tagOf({ kind, text }: Block): string {
  if (kind !== 'entry' || !/^["`'[]-/.test(text)) return text;
  return text[0] === '[' ? text.replace(/^\[(.*)\]$/, '$1') : text.replace(/["`'](-[^"']{1,200})["']/g, '$1');
}

function bodyOf({ rest, delimited }: Heading, isTag: boolean, blocks: Block[]): Block[] {
  const { children } = blocks[0] as Block;
  if (rest !== '' && (!isTag || children.length === 0 || (delimited && /^\w+ \w/.test(rest)))) {
    return [{ kind: 'text', text: rest, children: [] }, ...children];
  }
  // Tags that follow each other share what is said of the last.
  const next = blocks.find((each) => each.children.length > 0 || !startsWithOption(tagOf(each)));
  if (next && startsWithOption(tagOf(next))) return next.children;
  return next?.kind === 'text' ? [next] : [];
}

/** The options in lines that a page shows as they are, which are often a copy of the help text. */
export function entriesLaidOut({ kind, text }: Block): Entry[] {
  const isLaidOut = (kind === 'verbatim' || text.includes('\n')) && /^[ \t\x01]*-\S.{0,80}(?: {2}|\t)\S/m.test(text);
  if (!isLaidOut) return [];
  return allBlocks(parseHelpText(text)).flatMap((block) => (block.kind === 'entry' ? entriesAt([block], 0, true) : []));
}

/** Within an option's body only tagged items can be further options. The rest is prose, examples and numbers. */
export function listsWithin({ children }: Block): Block[] {
  return children.filter(
    (each) => (each.kind === 'entry' || each.children.length > 0) && !/^[\s\x01]*-\d/.test(each.text),
  );
}
