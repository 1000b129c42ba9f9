import { type Account, fromText } from '../../../spec/evidence.js';
import { agreesWith, type Known, onlyKnown } from '../../../spec/known.js';
import type { CommandSpec } from '../../../spec/model.js';
import type { Target } from '../../target.js';
import { parseHelpText } from '../help-text.js';
import { allBlocks, withoutMarks } from '../outline.js';
import { readOutline } from '../read-outline.js';
import { findPages, type PageFile, readPage } from './manual-files.js';
import { type ManualPage, parsePage } from './manual-page.js';
import { readSubcommandPages } from './subcommand-pages.js';

/** Reads the page that belongs to this copy of the program, and the pages of its subcommands. */
export function readManual(target: Target, known: Known): Account[] {
  let found = false;
  for (const file of findPages(target)) {
    found = true;
    const source = readPage(target.host, file.path);
    const page = source === undefined ? undefined : parsePage(source, file.name);
    const spec = page && readCommand(page, file, target, known);
    if (spec) return [{ ...fromText('man', file.path), ...spec }];
    target.note(`${file.path} ${page ? 'is the manual page of another program' : 'cannot be read'}`);
  }
  if (!found) target.note('no manual page');
  return [];
}

/** What the page says of the program. Undefined if it is not about this one. */
function readCommand(page: ManualPage, file: PageFile, target: Target, known: Known): CommandSpec | undefined {
  const { name } = target;
  const commands = [...new Set([...page.names, ...page.forms.map((form) => form.command)])];
  const isNamed = commands.includes(name);
  const part = isNamed ? undefined : partAbout(page, name);
  if (part) return file.otherCopy ? undefined : part;
  const own = [name, file.name].find((each) => commands.includes(each));
  const spec = readOutline(page.blocks, {
    names: own ? [own] : [name, ...commands],
    others: own ? page.names.filter((each) => each !== own) : [],
    subcommands: known.subcommands,
    format: 'man',
  });
  // A link's name can choose what a program does, so the page of the link's target needs more to go on.
  const isLikely = isNamed || file.name === name || isVariantOf(file.name, name);
  if (!(isLikely && !file.otherCopy) && !agreesWith(spec, known)) return undefined;
  // A page that is titled for another program lists that one's commands, of which this one's parser shows no sign.
  const isGuest = page.names.length > 0 && !page.names.some((each) => each === name || isVariantOf(each, name));
  if (isGuest && known.isWhole && known.subcommands.length === 0) spec.subcommands = [];
  const subcommands = [...readSubcommandPages(target, file, page), ...spec.subcommands];
  return file.otherCopy ? onlyKnown({ ...spec, subcommands }, known) : { ...spec, subcommands };
}

/** `python3.11` for `python3`, `x86_64-linux-gnu-gcc-12` for `gcc`, `vim.tiny` for `vim`. */
function isVariantOf(fileName: string, name: string): boolean {
  return fileName.split(/[-._]|(?<=[a-z])(?=\d)/).includes(name.replace(/[-.\d]+$/, ''));
}

/** The page of a multi-call program has an item for each of the commands that it can be. */
function partAbout({ blocks }: ManualPage, name: string): CommandSpec | undefined {
  const item = allBlocks(blocks).find(({ kind, text }) => kind !== 'text' && withoutMarks(text).trim() === name);
  if (!item) return undefined;
  const usage = item.children.filter(({ text }) => text.trimStart().startsWith(`${name} `));
  const synopses = usage.flatMap(({ text }) => parseHelpText(`Usage: ${text}`));
  return readOutline([...synopses, ...item.children], { names: [name], format: 'man' });
}
