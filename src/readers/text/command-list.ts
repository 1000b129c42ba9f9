import { describe } from './entries.js';
import { startsWithOption } from './heading.js';
import { allBlocks, type Block, ITALIC, sectionsOf, withoutMarks } from './outline.js';
import { hasCommandOperand, isPlaceholder } from './placeholders.js';
import { type Form, operandsOf } from './synopsis.js';

/** Deeper than any synopsis nests its brackets. */
const MAX_BRACKET_DEPTH = 4;
/** A choice is one of subcommands if nearly all of it is plain words, and few of those are like `file` or `name`. */
const KEYWORD_SHARE = 0.8;
const PLACEHOLDER_SHARE = 1 / 3;
/** One command among many may be a single letter. More of them are the keys of a prompt. */
const LETTER_SHARE = 0.1;

export interface CommandList {
  /** Every subcommand that the text presents. */
  descriptions: Map<string, string | undefined>;
  /** The blocks that each present one, with its names. */
  blocks: Map<Block, string[]>;
}

const COMMANDS_TITLE =
  /\b(?:(?:sub-?)?commands|(?:sub-?)?command (?:descriptions|reference|list|summary|overview)|actions|operations|verbs|applets)\b|^(?:where |the )?<?(?:sub-?)?command>?(?:$| (?:is|can|may|must)\b)/i;
const NOT_TYPED_IN_A_SHELL =
  /\b(?:interactive|key(?:board|stroke)?|editing|editor|built-?in|internal|prompt|escape|dot|meta|script|options|environment|examples?|variables|files|customi[sz]ation|configuration|bindings)\b/i;
const NAMES = /^([a-z][\w-]*[a-zA-Z\d](?:(?:, ?| ?\| ?| or )[a-z][a-z\d_-]*)*)(?=$|[\s:,]|\(\d)/;
const LETTER = /^([a-z])$/;
/** The second of two forms in one tag: `enable [USER], disable [USER]`. */
const FURTHER_FORM = /(?<=\], )([a-z][\w-]+)(?= \[[A-Z])/g;
/** A word between two examples is laid out like a tag. */
const CONNECTIVE = /^(?:and|or|is|are|to|then|with|becomes)$/;
const NAMES_ONLY = /^\s*[a-z][\w-]*(?:(?:,\s+|\s*\|\s*| {2,}|\n\s*)[a-z][\w-]*)+,?$/;
const MAX_LIST_LENGTH = 8000;

export function isCommandsTitle(title: string): boolean {
  return COMMANDS_TITLE.test(title);
}

/**
 * A list of commands counts only if the synopsis has a place for one, since as many programs list the commands of
 * their own prompt or language. `subcommands` are known from elsewhere, and count wherever they are presented.
 */
export function findCommands(
  blocks: readonly Block[],
  forms: readonly Form[],
  { names, subcommands = [] }: { names: readonly string[]; subcommands?: readonly string[] },
): CommandList {
  const hasOperand = forms.some((form) => hasCommandOperand(form.text));
  const keywords = [...keywordCommands(forms), ...forms.flatMap(alternativeCommands)];
  const expected = new Set([...keywords, ...subcommands]);
  const found = new Map<Block, string[]>();
  const visit = (list: readonly Block[], isInCommands: boolean, title = ''): void => {
    let isIntroduced = false;
    for (const block of list) {
      const commands = commandNames(block, names);
      const isListed = isInCommands || isIntroduced;
      if (commands.some((name) => isListed || expected.has(name))) found.set(block, commands);
      else if (block.kind === 'section') {
        const isCommands = isCommandsTitle(block.text);
        const isTopic =
          / and |files|configuration/i.test(block.text) || (isInCommands && /environment/i.test(block.text));
        const isOther = NOT_TYPED_IN_A_SHELL.test(block.text) && !(isCommands && isTopic);
        if (!isOther && !(isCommands && listsOptions(block)))
          visit(block.children, isInCommands || (isCommands && hasOperand), block.text);
      } else if (block.kind !== 'entry' && !startsWithOption(block.text)) {
        isIntroduced = hasOperand && introducesCommands(block.text, title);
        visit(block.children, isInCommands || isIntroduced, title);
      }
    }
  };
  if (hasOperand || expected.size > 0) visit(blocks, false);
  const letters = [...found].filter(([, [name]]) => name?.length === 1);
  if (letters.length > LETTER_SHARE * found.size) for (const [block] of letters) found.delete(block);
  if (found.size < 2 && expected.size === 0) found.clear();

  const descriptions = new Map<string, string | undefined>();
  for (const [{ children }, commands] of found) {
    const description = describe(
      children.filter((child) => !isFormOf(commands, child) && !child.text.includes('(alias')),
    );
    for (const name of commands) descriptions.set(name, descriptions.get(name) ?? description);
  }
  for (const name of [...keywords, ...(hasOperand ? bareCommands(blocks) : [])])
    descriptions.set(name, descriptions.get(name));
  return { descriptions, blocks: found };
}

/** True for a paragraph that shows how a subcommand is called, where one would expect its description. */
export function isFormOf(commands: readonly string[], { text }: Block): boolean {
  const [, name = ''] = /^\s*(\S+) [[<A-Z-][^a-z]/.exec(text) ?? [];
  return commands.includes(name);
}

/** Some programs call those options commands of which only one can be given. */
function listsOptions({ children }: Block): boolean {
  const items = allBlocks(children).filter(({ kind }) => kind === 'entry');
  return (
    startsWithOption(items[0]?.text ?? '') &&
    items.filter(({ text }) => startsWithOption(text)).length * 2 > items.length
  );
}

function introducesCommands(paragraph: string, title: string): boolean {
  const end = paragraph.slice(-160).trimEnd();
  if (!end.endsWith(':')) return false;
  const sentence = end.slice(end.lastIndexOf('.') + 1);
  // "The ruleset commands", under the title RULESET, are one chapter of a language.
  if (title !== '' && withoutMarks(sentence).toLowerCase().includes(` ${title.toLowerCase()} commands`)) return false;
  return /\b(?:sub-?)?commands\b/i.test(sentence) && !NOT_TYPED_IN_A_SHELL.test(sentence) && !/\bmode\b/.test(sentence);
}

/** `add [FILE]`, `tool add`, `tool-add(1)` and `ls, list` give names; a phrase gives none. */
function commandNames({ kind, text, children }: Block, owners: readonly string[]): string[] {
  if (kind !== 'entry' && (children.length === 0 || /(?<!\.)[.:]\s*$/.test(text.slice(-8)))) return [];
  let tag = text.trim();
  const plain = withoutMarks(tag);
  const owner = owners.find(
    (name) => plain.startsWith(`${name} `) || (plain.startsWith(`${name}-`) && /^\S+(?:\(\d\w*\)|$)/.test(plain)),
  );
  if (owner) tag = plain.slice(owner.length + 1);
  else if (/^\S+\(\d\w*\)$/.test(plain)) return [];
  else if (tag.startsWith(ITALIC)) tag = tag.slice(1);
  const [whole, list] = NAMES.exec(tag) ?? ((kind === 'entry' && LETTER.exec(tag)) || []);
  if (!whole || !list || (kind !== 'entry' && /^(?: [a-z]+){3}/.test(tag.slice(whole.length)))) return [];
  if (kind !== 'entry' && CONNECTIVE.test(list)) return [];
  const further = [...withoutMarks(tag).matchAll(FURTHER_FORM)];
  return [...list.split(/, ?| ?\| ?| or /), ...further.map(([, name]) => name as string)];
}

/** A synopsis shows subcommands by having several forms, each with a keyword of its own. */
function keywordCommands(forms: readonly Form[]): string[] {
  const withKeyword = forms.filter(({ keywords: [word] }) => word === 'list' || (word && !isPlaceholder(word)));
  const commands = [...new Set(withKeyword.map(({ keywords }) => keywords[0] as string))];
  // An operand is the same in most forms, or comes after the options.
  const leading = withKeyword.filter(({ keywords, text }) => text.trimStart().startsWith(keywords[0] as string));
  return commands.length >= 2 && leading.length * 2 >= forms.length ? commands : [];
}

/** The first operand as a choice of words: `{add,remove}`, `{update | install PACKAGE | {-v | --version}}`. */
function alternativeCommands({ text }: Form): string[] {
  let choice = /^\s*[{(](.*)/s.exec(operandsOf(text))?.[1] ?? '';
  for (let depth = 0; depth < MAX_BRACKET_DEPTH; depth++) choice = choice.replace(/\[[^[\]{}]*\]|\{[^[\]{}]*\}/g, ' ');
  const alternatives = (/^[^})]*/.exec(choice)?.[0] ?? '').split(/[|,]/).filter((each) => /^\s*[^\s-]/.test(each));
  const words = alternatives.flatMap((each) => /^\s*([a-z][a-z\d-]+)(?:\s|$)/.exec(each)?.[1] ?? []);
  const isKeywords = words.length >= 2 && words.length >= KEYWORD_SHARE * alternatives.length;
  return isKeywords &&
    words.filter((word) => word !== 'list' && isPlaceholder(word)).length < PLACEHOLDER_SHARE * words.length
    ? words
    : [];
}

/** Names that are listed with nothing said about them: `add, remove, list`. */
function bareCommands(blocks: readonly Block[]): string[] {
  return sectionsOf(blocks)
    .filter(({ text }) => isCommandsTitle(text) && !NOT_TYPED_IN_A_SHELL.test(text))
    .flatMap(({ children }) => children)
    .filter(({ kind, text }) => kind !== 'entry' && text.length < MAX_LIST_LENGTH && NAMES_ONLY.test(text))
    .flatMap(({ text }) => text.match(/[\w-]+/g) ?? []);
}
