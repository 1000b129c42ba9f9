import type { CommandSpec, SubcommandSpec } from '../spec/model.js';
import { commandsInForms, commandsInParagraphs, findCommandBlocks, isCommandsTitle } from './command-list.js';
import { describe, type Entry, type Glossary, optionsOf } from './entries.js';
import { parseHeading, startsWithOption } from './heading.js';
import { parseHelpText } from './help-text.js';
import { allBlocks, type Block, isSynopsis, withoutMarks } from './outline.js';
import { concernsOthers, withoutOthersOptions } from './shared-page.js';
import { type Form, formsOf, optionsInForm } from './synopsis.js';
import { valuesInList, valuesInSentence } from './values.js';

/** Whose options are wanted from a text. */
export interface Subject {
  /** The names that the text may call the command by. */
  names: readonly string[];
  /** For the page of a subcommand, the words that follow that name. */
  path?: readonly string[];
  /** Other commands that the same text documents. */
  others?: readonly string[];
  /** Subcommands that are known from elsewhere. */
  subcommands?: readonly string[];
  source: 'man' | 'pod' | 'help';
  subcommandsOnly?: true;
}

const OPTIONS_TITLE = /option|flag|switch|argument|parameter/i;
const NEUTRAL_TITLE = /^$|description|invocation|invoking|usage|synopsis|command|operation|action|mode/i;
const UNRELATED_TITLE =
  /^(?:name|examples?|.* examples?|environment(?: variables)?|files|see also|exit (?:status|codes?|values?)|return (?:values?|codes?)|diagnostics|bugs|history|authors?|copyright|standards?(?: conformance)?|conforming to|compatibility|portability|caveats|changes|changelog)$/i;

/** The options and subcommands that an outline documents. */
export function readOutline(blocks: readonly Block[], subject: Subject): CommandSpec {
  return new OutlineReader(blocks, subject).read();
}

interface Command {
  description?: string;
  entries: Entry[];
}

class OutlineReader {
  private readonly top: Command = { entries: [] };
  private readonly subcommands = new Map<string, Command>();
  private readonly ownForms: Form[] = [];
  private readonly otherForms: Form[] = [];
  private readonly commandBlocks: Map<Block, string[]>;
  private readonly hasOptionsSection: boolean;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly subject: Subject,
  ) {
    const { names, others = [], path = [] } = subject;
    const sections = blocks.flatMap((block) => [block, ...block.children]).filter(({ kind }) => kind === 'section');
    for (const form of sections.filter(isSynopsis).flatMap((each) => formsOf(each, [...names, ...others]))) {
      if (others.includes(form.command)) this.otherForms.push(form);
      else this.ownForms.push(withoutPath(form, names, path));
    }
    this.commandBlocks = findCommandBlocks(blocks, this.ownForms, names);
    this.hasOptionsSection = sections.some(({ text }) => OPTIONS_TITLE.test(text));
  }

  read(): CommandSpec {
    const { blocks, ownForms, subject, subcommands } = this;
    const listed = [...this.commandBlocks.values(), commandsInForms(ownForms), commandsInParagraphs(blocks, ownForms)];
    for (const name of listed.flat()) this.subcommand(name);
    if (subject.subcommandsOnly && subcommands.size === 0) return { options: [], subcommands: [] };
    this.walk(blocks, this.top, true);
    const top = withoutOthersOptions(this.top.entries, ownForms, this.otherForms, subject);
    const described = new Set(top.flatMap(({ spellings }) => spellings.map(({ name }) => name)));
    for (const form of ownForms) {
      const [keyword = ''] = form.keywords;
      const entries = this.isSubcommand(keyword) ? this.subcommand(keyword).entries : top;
      addSynopsis(entries, form, described);
    }
    const glossary = glossaryOf(blocks);
    const specOf = ([name, { description, entries }]: [string, Command]): SubcommandSpec => {
      return { name, description, options: optionsOf(entries, subject.source, glossary), subcommands: [] };
    };
    return { options: optionsOf(top, subject.source, glossary), subcommands: [...subcommands].map(specOf) };
  }

  private isSubcommand(name: string): boolean {
    return this.subcommands.has(name) || (this.subject.subcommands?.includes(name) ?? false);
  }

  private subcommand(name: string): Command {
    const command = this.subcommands.get(name) ?? { entries: [] };
    this.subcommands.set(name, command);
    return command;
  }

  /** `inOptions` says that what is nested under an item that is no option still concerns the command. */
  private walk(blocks: readonly Block[], command: Command, inOptions: boolean): void {
    blocks.forEach((block, index) => {
      const names = this.commandBlocks.get(block);
      if (names) this.readSubcommand(block, names);
      else if (block.kind === 'section') this.readSection(block, command, inOptions && blocks !== this.blocks);
      else if (this.readEntry(blocks, index, command, inOptions))
        this.walk(block.children.filter(holdsList), command, false);
      else if (block.kind !== 'entry' || inOptions) {
        if (this.subject.source !== 'help' && isLaidOut(block)) this.readLaidOut(block, command);
        this.walk(block.children, command, inOptions);
      }
    });
  }

  private readLaidOut({ text }: Block, command: Command): void {
    for (const block of allBlocks(parseHelpText(text)))
      if (block.kind === 'entry') this.readEntry([block], 0, command, true);
  }

  private readSubcommand(block: Block, names: string[]): void {
    const command: Command = { entries: [] };
    this.walk(block.children, command, true);
    const described = new Set(command.entries.flatMap(({ spellings }) => spellings.map(({ name }) => name)));
    addSynopsis(command.entries, { command: '', keywords: [], text: block.text }, described);
    for (const name of names) {
      this.subcommand(name).description ??= describe(
        block.children.filter(({ text }) => !text.trim().startsWith('(alias')),
      );
      this.subcommand(name).entries.push(...command.entries);
    }
  }

  private readSection(section: Block, command: Command, inOptions: boolean): void {
    const title = withoutMarks(section.text).trim();
    if (
      (!inOptions && UNRELATED_TITLE.test(title)) ||
      /^examples?$/i.test(title) ||
      concernsOthers(title, this.subject)
    )
      return;
    const isOptions =
      inOptions || OPTIONS_TITLE.test(title) || (this.subject.source === 'help' && !isCommandsTitle(title));
    const found: Command = { entries: [] };
    this.walk(isSynopsis(section) ? section.children.filter(isLaidOut) : section.children, found, isOptions);
    const entries = isSynopsis(section)
      ? found.entries.filter(({ body }) => /^[A-Za-z]+ /.test(body[0]?.text ?? ''))
      : found.entries;
    // Letters under some other title belong to the program's language, like the tests of a shell.
    const words = entries.filter(({ spellings }) => spellings.some(({ name }) => name.length > 3));
    if (!isOptions && this.hasOptionsSection && !NEUTRAL_TITLE.test(title) && words.length * 3 < entries.length) return;
    const owners = this.subcommandsInTitle(title).map((name) => this.subcommand(name));
    for (const owner of owners.length > 0 ? owners : [command]) for (const entry of entries) owner.entries.push(entry);
  }

  /** "Options for add", "ADD OPTIONS", "tool add". */
  private subcommandsInTitle(title: string): string[] {
    const filler = /^(?:the|for|of|to|and|or|options?|flags|(?:sub-?)?commands?|specific|only|mode|arguments)$/;
    const words = (title.toLowerCase().match(/[\w-]+/g) ?? []).filter(
      (word) => !filler.test(word) && !this.subject.names.includes(word),
    );
    return words.every((word) => this.isSubcommand(word)) ? words : [];
  }

  private readEntry(blocks: readonly Block[], index: number, command: Command, inOptions: boolean): boolean {
    const block = blocks[index] as Block;
    if (block.kind === 'verbatim' || !startsWithOption(block.text)) return false;
    const isTag =
      block.kind === 'entry' || (block.children.length > 0 && !/[a-z] [a-z]+ [a-z]+ [a-z]/.test(block.text));
    const heading = parseHeading(block.text, isTag && !block.text.includes('\n'));
    if (!heading || (!isTag && (this.subject.source === 'help' || !(heading.delimited && (inOptions || heading.rest)))))
      return false;
    let body = block.children;
    // Tags that follow each other share the body of the last.
    for (
      let next = index + 1;
      body.length === 0 && next < index + 12 && startsWithOption(blocks[next]?.text ?? '');
      next++
    ) {
      body = blocks[next]?.children ?? [];
    }
    if (
      heading.rest !== '' &&
      (!isTag || block.children.length === 0 || (heading.delimited && /^\w+ \w/.test(heading.rest)))
    ) {
      body = [{ kind: 'text', text: heading.rest, children: [] }, ...block.children];
    } else if (body.length === 0 && !isTag && blocks[index + 1]?.kind === 'text')
      body = blocks.slice(index + 1, index + 2).filter(({ text }) => !startsWithOption(text));
    for (const spellings of heading.options) command.entries.push({ spellings, body });
    return true;
  }
}

/** Lines that a page shows as they are, often a copy of the help text. */
function isLaidOut({ kind, text }: Block): boolean {
  return (kind === 'verbatim' || text.includes('\n')) && /^[ \t\x01]*-\S.*(?: {2}|\t)\S/m.test(text);
}

/** Within an option's body only tagged items can be further options; the rest is prose and examples. */
function holdsList({ kind, text, children }: Block): boolean {
  return (kind === 'entry' || children.length > 0) && !/^[\s\x01]*-\d/.test(text);
}

/** `git stash list` on the page of `git stash`, or of `git-stash`, is the form `list`. */
function withoutPath(form: Form, names: readonly string[], path: readonly string[]): Form {
  const joined = names.map((name) => [name, ...path].join('-'));
  const count =
    form.keywords.findIndex((_, last) =>
      joined.includes([form.command, ...form.keywords.slice(0, last + 1)].join('-')),
    ) + 1;
  const own = form.keywords[count - 1];
  if (!own) return form;
  return { ...form, keywords: form.keywords.slice(count), text: form.text.slice(form.text.indexOf(own) + own.length) };
}

/** A synopsis adds the options that no list describes, and the arguments that a list leaves out. */
function addSynopsis(entries: Entry[], form: Form, described: ReadonlySet<string>): void {
  for (const spelling of optionsInForm(form, described)) entries.push({ spellings: [spelling], body: [] });
}

function glossaryOf(blocks: readonly Block[]): Glossary {
  let definitions: Map<string, () => string[] | undefined> | undefined;
  const collect = (): Map<string, () => string[] | undefined> => {
    const found = new Map<string, () => string[] | undefined>();
    const all = allBlocks(blocks);
    all.forEach((block, index) => {
      const name = /^\s*(?:The )?\x01?<?([A-Z][A-Z_]+)>? (?:argument|is|may|can|must)\b/.exec(block.text)?.[1];
      if (!name || found.has(name)) return;
      const items = (): Block[] => {
        const following = all.slice(index + 1, index + 200);
        const end = following.findIndex((each, at) =>
          each.kind === 'section'
            ? at > 0
            : startsWithOption(each.text) || (each.kind === 'text' && !following[at - 1]?.children.includes(each)),
        );
        return following.slice(0, end < 0 ? undefined : end).filter(({ kind }) => kind === 'entry');
      };
      const introducesList = block.kind === 'section' || block.text.endsWith(':');
      found.set(
        name,
        () => valuesInSentence(block.text, name) ?? (introducesList ? valuesInList(items(), name) : undefined),
      );
    });
    return found;
  };
  return (name) => {
    if (!/^[A-Z][A-Z_]+$/.test(name)) return undefined;
    definitions ??= collect();
    return definitions.get(name)?.();
  };
}
