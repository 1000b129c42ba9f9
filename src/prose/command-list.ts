import { allBlocks, type Block, ITALIC, withoutMarks } from './outline.js';
import { hasCommandOperand, isPlaceholder } from './placeholders.js';
import type { Form } from './synopsis.js';

const COMMANDS_TITLE =
  /\b(?:(?:sub-?)?commands|(?:sub-?)?command (?:descriptions|reference|list|summary|overview)|actions|operations|verbs|applets)\b|^(?:where )?(?:sub-?)?command\b(?!.line)/i;
const NOT_TYPED_IN_A_SHELL =
  /\b(?:interactive|key(?:board|stroke)?|editing|editor|built-?in|internal|prompt|escape|dot|meta|script|config\w*|options)\b/i;
const NAMES = /^([a-z][a-z\d_-]*[a-z\d](?:(?:, ?| ?\| ?| or )[a-z][a-z\d_-]*)*)(?:\(\d\w*\))?(?=$|[\s:,])/;

export function isCommandsTitle(title: string): boolean {
  return COMMANDS_TITLE.test(title);
}

/**
 * The blocks that each present a subcommand, with its names. A list of commands counts only if the synopsis has a
 * place for one, since as many programs list the commands of their own prompt or language.
 */
export function findCommandBlocks(
  blocks: readonly Block[],
  forms: readonly Form[],
  names: readonly string[],
): Map<Block, string[]> {
  const found = new Map<Block, string[]>();
  const keywords = new Set(forms.flatMap((form) => form.keywords.slice(0, 1)));
  const hasOperand = forms.some((form) => hasCommandOperand(form.text));
  if (!hasOperand && keywords.size < 2) return found;

  const visit = (list: readonly Block[], inCommands: boolean): void => {
    for (const block of list) {
      const title = block.kind === 'section' ? withoutMarks(block.text).trim() : undefined;
      const isItem =
        block.kind === 'entry' ||
        (block.children.length > 0 && !/[.:]$/.test(block.text.trim().replace(/\.\.\.$/, '')));
      const commands = (isItem && commandNames(block, names)) || [];
      const isListed = inCommands && hasOperand;
      if (commands.length > 0 && (isListed || keywords.has(commands[0] as string))) found.set(block, commands);
      else if (title !== undefined) {
        if (
          !NOT_TYPED_IN_A_SHELL.test(title) ||
          (isCommandsTitle(title) && /options/i.test(title) && / and /i.test(title))
        ) {
          visit(block.children, inCommands || isCommandsTitle(title));
        }
      } else if (block.kind !== 'entry') visit(block.children, inCommands);
    }
  };
  visit(blocks, false);
  return found.size >= 2 ? found : new Map();
}

/** `add [FILE]`, `tool add`, `tool-add(1)` and `ls, list` give names; a phrase gives none. */
function commandNames({ kind, text }: Block, owners: readonly string[]): string[] | undefined {
  let tag = text.trim();
  const owner = owners.find(
    (name) => withoutMarks(tag).startsWith(name) && /[ -]/.test(withoutMarks(tag).charAt(name.length)),
  );
  if (owner) tag = withoutMarks(tag).slice(owner.length + 1);
  else if (tag.startsWith(ITALIC) && !tag.includes(' ')) tag = tag.slice(1);
  const match = NAMES.exec(tag);
  if (!match || (kind !== 'entry' && /^(?: [a-z]+){3}/.test(tag.slice(match[0].length)))) return undefined;
  return match[1]?.split(/, ?| ?\| ?| or /);
}

/** The subcommands that only a synopsis shows: it needs several forms, each with a keyword of its own. */
export function commandsInForms(forms: readonly Form[]): string[] {
  const keywords = [...new Set(forms.flatMap((form) => form.keywords.slice(0, 1)))];
  const commands = keywords.filter((word) => word === 'list' || !isPlaceholder(word));
  const beforeOption = forms.filter(({ keywords: [word], text }) => word && text.trimStart().startsWith(word));
  return commands.length >= 2 && beforeOption.length * 2 >= forms.length ? commands : [];
}

/** Names that a help text lists with nothing said about them: `Commands: add, remove, list`. */
export function commandsInParagraphs(blocks: readonly Block[], forms: readonly Form[]): string[] {
  if (!forms.some((form) => hasCommandOperand(form.text))) return [];
  return allBlocks(blocks)
    .filter(({ kind, text }) => kind === 'section' && isCommandsTitle(text) && !NOT_TYPED_IN_A_SHELL.test(text))
    .flatMap(({ children }) => children.filter(({ kind }) => kind === 'text'))
    .filter(({ text }) =>
      /^\s*[a-z][\w-]*(?:(?:,\s+|\s*\|\s*| {2,}|\s*\n\s*)[a-z][\w-]*)+,?$/.test(text.slice(0, 8000)),
    )
    .flatMap(({ text }) => text.match(/[\w-]+/g) ?? []);
}
