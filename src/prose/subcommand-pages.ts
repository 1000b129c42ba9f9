import { dirname, join } from 'node:path';
import type { Target } from '../host/target.js';
import type { SubcommandSpec } from '../spec/model.js';
import { type PageFile, pageName, readPage } from './manual-files.js';
import { type ManualPage, parsePage } from './manual-page.js';
import { readOutline } from './read-outline.js';

/** Each page read is checked again on every TAB. Of more than these, those with the fewest words in their name are read. */
const MAX_PAGES = 250;

/** The subcommands that have pages such as `tool-sub` or `tool_sub` beside the tool's own. */
export function readSubcommandPages(
  { host, path }: Target,
  { name: tool, path: toolPage }: PageFile,
): SubcommandSpec[] {
  const directory = dirname(toolPage);
  const pages = host.list(directory, tool).flatMap((file) => {
    const name = pageName(file);
    return name && /^[-_][a-z]/i.test(name.slice(tool.length))
      ? [{ name, file, words: name.split(name.charAt(tool.length)).length }]
      : [];
  });
  if (pages.length === 0) return [];
  // `ssh-keygen` is a program in its own right. One that `tool sub` runs as well is found as a program.
  const programs = new Set(host.list(dirname(path), `${tool}-`));
  const chosen = pages.filter(({ name }) => !programs.has(name)).sort((a, b) => a.words - b.words);
  const wordLimit = chosen[MAX_PAGES]?.words ?? Infinity;
  const root: SubcommandSpec = { name: tool, options: [], subcommands: [] };
  for (const { name, file } of chosen
    .slice(0, MAX_PAGES)
    .filter(({ words }) => words < wordLimit || words === chosen[0]?.words)) {
    const page = parsePage(essentials(readPage(host, join(directory, file)) ?? ''), tool);
    const words = commandPath(page, tool, name);
    if (!words) continue;
    const spec = readOutline(page.blocks, { names: [tool], path: words, source: 'man' });
    const command = words.reduce(childNamed, root);
    command.description = page.summary;
    command.options = spec.options;
    command.subcommands.unshift(...spec.subcommands);
  }
  return root.subcommands;
}

/** A page without its guides and examples. Hundreds of pages are read for one TAB, and most of their text is that. */
function essentials(source: string): string {
  const [preamble = '', ...sections] = source.split(/\n(?=\.S[Hh] )/);
  const titled = (pattern: RegExp) => (section: string) => pattern.test(section.slice(0, section.indexOf('\n')));
  if (!sections.some(titled(/option|flag/i))) return source;
  const kept = [preamble, ...sections.filter(titled(/name|synopsis|usage|option|flag|command/i))].join('\n');
  return kept.replace(/^\.\\".*\n/gm, '');
}

/** The words after the tool's name, if the synopsis shows that the page's subject is called that way. */
function commandPath({ forms }: ManualPage, tool: string, name: string): string[] | undefined {
  const wanted = name.slice(tool.length + 1).replaceAll('_', '-');
  for (const { command, keywords, text } of forms) {
    if (command !== tool) continue;
    const words =
      keywords.length > 0
        ? keywords
        : (text
            .replaceAll('\x01', '')
            .match(/^\s*([\w-]+)/)
            ?.slice(1) ?? []);
    const count =
      words.findIndex(
        (_, last) =>
          words
            .slice(0, last + 1)
            .join('-')
            .replaceAll('_', '-') === wanted,
      ) + 1;
    if (count > 0) return words.slice(0, count);
  }
  return undefined;
}

function childNamed(parent: SubcommandSpec, name: string): SubcommandSpec {
  const known = parent.subcommands.find((each) => each.name === name);
  const child = known ?? { name, options: [], subcommands: [] };
  if (!known) parent.subcommands.push(child);
  return child;
}
