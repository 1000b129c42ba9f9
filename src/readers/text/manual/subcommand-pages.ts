import { dirname } from 'node:path';
import { atMost } from '../../../gaps/budget.js';
import type { Host } from '../../../host/host.js';
import { UNREAD } from '../../../spec/focus.js';
import { childNamed } from '../../../spec/known.js';
import type { SubcommandSpec } from '../../../spec/model.js';
import type { Target } from '../../target.js';
import { runsSubcommandPrograms } from '../dispatch.js';
import { withoutMarks } from '../outline.js';
import { hasCommandOperand } from '../placeholders.js';
import { readOutline } from '../read-outline.js';
import { leadingWords } from '../synopsis.js';
import { type PageFile, pageName, readPage } from './manual-files.js';
import { type ManualPage, parsePage } from './manual-page.js';

/** Each page that is read has to be checked again on every TAB. */
const MAX_PAGES = 250;

interface Candidate {
  name: string;
  path: string;
  /** How many words its name has. */
  depth: number;
}

/** The subcommands that have pages such as `tool-sub` or `tool_sub` beside the tool's own. */
export function readSubcommandPages(target: Target, file: PageFile, { forms }: ManualPage): SubcommandSpec[] {
  const { host, path } = target;
  const tool = file.name;
  const pages = pagesNamedAfter(host, file);
  const programs = new Set(pages.length > 0 ? host.list(dirname(path), `${tool}-`) : []);
  // Spares reading the pages of `python3-config` and its like, which are programs in their own right.
  const takesCommand = forms.some(({ text }) => hasCommandOperand(text));
  const candidates = pages.filter(({ name }) => takesCommand || !programs.has(name));
  const root: SubcommandSpec = { name: tool, options: [], subcommands: [] };
  const unread: SubcommandSpec[] = [];
  for (const candidate of topLevels(candidates)) {
    const suffix = candidate.name.slice(tool.length + 1);
    if (!target.focus.wants([suffix])) {
      unread.push({ name: suffix, ...UNREAD });
      continue;
    }
    const page = parsePage(essentials(readPage(host, candidate.path) ?? ''), tool);
    const isRunByTool = programs.has(candidate.name) && runsSubcommandPrograms(target);
    const words = isRunByTool ? [suffix] : commandPath(page, tool, candidate.name);
    if (words.length === 0) continue;
    const { options, subcommands } = readOutline(page.blocks, { names: [tool], path: words, format: 'man' });
    const command = words.reduce(childNamed, root);
    Object.assign(command, {
      description: page.summary,
      options,
      subcommands: [...command.subcommands, ...subcommands],
    });
  }
  return [...root.subcommands, ...unread];
}

function pagesNamedAfter(host: Host, { name: tool, path }: PageFile): Candidate[] {
  const directory = dirname(path);
  const pages: Candidate[] = [];
  for (const file of host.list(directory, tool)) {
    const separator = file.charAt(tool.length);
    const name = separator === '-' || separator === '_' ? pageName(file) : undefined;
    if (name) pages.push({ name, path: `${directory}/${file}`, depth: name.split(separator).length });
  }
  return pages;
}

/** As many whole levels of subcommands as the limit allows, or else what it allows of the first. */
function topLevels(candidates: readonly Candidate[]): Candidate[] {
  const sorted = candidates.toSorted((a, b) => a.depth - b.depth);
  const cutLevel = sorted[MAX_PAGES]?.depth;
  const task = { doing: "reading its subcommands' manual pages", unit: 'pages', lacks: 'subcommands' } as const;
  return atMost(sorted, MAX_PAGES, task).filter(({ depth }) => depth !== cutLevel || depth === sorted[0]?.depth);
}

/** A page without its guides and examples. Hundreds of pages are read for one TAB, and most of their text is that. */
function essentials(source: string): string {
  const [preamble = '', ...sections] = source.split(/\n(?=\.S[Hh] )/);
  const titled = (pattern: RegExp) => (section: string) => pattern.test(section.slice(0, section.indexOf('\n')));
  if (!sections.some(titled(/option|flag/i))) return source;
  const kept = [preamble, ...sections.filter(titled(/name|synopsis|usage|option|flag|command/i))].join('\n');
  return kept.replace(/^\.\\".*\n/gm, '');
}

/** The words after the tool's name, if the synopsis shows that the subject of the page is called that way. */
function commandPath({ forms }: ManualPage, tool: string, name: string): string[] {
  for (const { command, keywords, text } of forms) {
    const words = keywords.length > 0 ? keywords : withoutMarks(text).trim().split(/\s/, 1);
    const path = command === tool ? leadingWords(tool, words, [name]) : [];
    if (path.length > 0) return path;
  }
  return [];
}
