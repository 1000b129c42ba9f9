import type { CommandSpec, SubcommandSpec } from '../../spec/model.js';
import { type CommandList, findCommands, isCommandsTitle, isFormOf } from './command-list.js';
import { type Entry, namesIn, optionsOf } from './entries.js';
import { entriesAt, entriesLaidOut, listsWithin } from './entry-blocks.js';
import { Glossary } from './glossary.js';
import { startsWithOption } from './heading.js';
import { assignmentEntries, operandsInForms } from './operands.js';
import { allBlocks, type Block, isSynopsis, sectionsOf, withoutMarks } from './outline.js';
import { concernsOthers, withoutOthersOptions } from './shared-page.js';
import { type Form, formsIn, optionsInSynopsis, withoutPath } from './synopsis.js';

/** A list in which fewer entries than this have a whole word for a name is one of operators, such as `-e` and `-nt`. */
const WORD_SHARE = 1 / 3;

/** Whose options are wanted from a text. */
export interface Subject {
  /** The names that the text may call the command by. */
  names: readonly string[];
  /** For a text about a subcommand, the words that follow that name. */
  path?: readonly string[];
  /** Other commands that the same text documents. */
  others?: readonly string[];
  /** Subcommands that are known from elsewhere. */
  subcommands?: readonly string[];
  /** Help text is laid out by hand, and the other two have markup. */
  format: 'man' | 'pod' | 'help';
}

const OPTIONS_TITLE = /option|flag|switch|argument|parameter|modifier/i;
const NEUTRAL_TITLE = /^$|description|invocation|invoking|usage|synopsis|command|operation|action|mode/i;
const EXAMPLES_TITLE = /^(?:\w+ )?examples?$/i;
const UNRELATED_TITLE =
  /^(?:name|environment(?: variables)?|files|see also|exit (?:status|codes?|values?)|return (?:values?|codes?)|diagnostics|bugs|history|authors?|copyright|standards?(?: conformance)?|conforming to|compatibility|portability|caveats|changes|changelog)$/i;
const TITLE_FILLER = /^(?:the|for|of|to|and|or|options?|flags|(?:sub-?)?commands?|specific|only|mode|arguments)$/;

/** The options and subcommands that an outline documents. */
export function readOutline(blocks: readonly Block[], subject: Subject): CommandSpec {
  return new OutlineReader(blocks, subject).read();
}

/** The subcommands alone, with their descriptions and without options. */
export function listSubcommands(blocks: readonly Block[], subject: Subject): SubcommandSpec[] {
  const { descriptions } = findCommands(blocks, formsIn(blocks, subject.names), subject);
  return [...descriptions].map(([name, description]) => ({ name, description, options: [], subcommands: [] }));
}

class OutlineReader {
  private readonly ownForms: Form[] = [];
  private readonly otherForms: Form[] = [];
  private readonly commands: CommandList;
  private readonly entriesOfCommands: Map<string, Entry[]>;
  private readonly hasOptionsSection: boolean;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly subject: Subject,
  ) {
    const { names, others = [], path = [] } = subject;
    for (const form of formsIn(blocks, [...names, ...others])) {
      if (others.includes(form.command)) this.otherForms.push(form);
      else this.ownForms.push(withoutPath(form, names, path));
    }
    this.commands = findCommands(blocks, this.ownForms, subject);
    this.entriesOfCommands = new Map([...this.commands.descriptions.keys()].map((name) => [name, []]));
    this.hasOptionsSection = sectionsOf(blocks).some(({ text }) => OPTIONS_TITLE.test(text));
  }

  read(): CommandSpec {
    const { blocks, ownForms, subject } = this;
    const entries = withoutOthersOptions(this.walk(blocks, true), ownForms, this.otherForms, subject);
    const listed = namesIn(entries);
    const unlisted = ownForms.flatMap(({ keywords: [keyword = ''], text }) => {
      const shown = optionsInSynopsis(text, listed);
      if (!this.isSubcommand(keyword)) return shown;
      // A subcommand with no options of its own is offered the command's, which are described.
      return [...namesIn(shown)].every((name) => listed.has(name)) ? [] : this.giveTo([keyword], shown);
    });
    const glossary = new Glossary(blocks);
    const subcommands = [...this.entriesOfCommands].map(([name, own]) => ({
      name,
      description: this.commands.descriptions.get(name),
      options: optionsOf(own, subject.format, glossary),
      subcommands: [],
    }));
    const options = optionsOf([...entries, ...unlisted], subject.format, glossary);
    const assignments = optionsOf(assignmentEntries(blocks, ownForms), subject.format, glossary);
    if (assignments.length > 0) return { options, assignments, subcommands };
    const operands = subcommands.length === 0 ? operandsInForms(ownForms) : undefined;
    return { options, ...(operands && { operands }), subcommands };
  }

  private isSubcommand(name: string): boolean {
    return this.commands.descriptions.has(name) || (this.subject.subcommands?.includes(name) ?? false);
  }

  /** Takes entries away from the command itself. */
  private giveTo(subcommands: readonly string[], entries: readonly Entry[]): Entry[] {
    for (const name of subcommands) {
      const own = this.entriesOfCommands.get(name) ?? [];
      for (const entry of entries) own.push(entry);
      this.entriesOfCommands.set(name, own);
    }
    return [];
  }

  /** `inOptions` says that all here is about options, even what is nested under an item that is none. */
  private walk(blocks: readonly Block[], inOptions: boolean): Entry[] {
    return blocks.flatMap((block, index) => {
      const commands = this.commands.blocks.get(block);
      if (commands) {
        const entries = this.walk(block.children, true);
        const forms = [block, ...block.children.filter((child) => isFormOf(commands, child))];
        return this.giveTo(commands, [
          ...entries,
          ...forms.flatMap(({ text }) => optionsInSynopsis(text, namesIn(entries))),
        ]);
      }
      if (block.kind === 'section' && !startsWithOption(block.text))
        return this.readSection(block, inOptions && blocks !== this.blocks);
      // The help text's parser has already told entries from sentences.
      const isSentence = this.subject.format === 'help' && block.kind === 'text';
      const entries = isSentence ? [] : entriesAt(blocks, index, inOptions);
      const laidOut = isSentence || block.kind === 'entry' ? [] : entriesLaidOut(block);
      if (entries.length > 0 && laidOut.length <= 1) return [...entries, ...this.walk(listsWithin(block), false)];
      return block.kind === 'entry' && !inOptions ? [] : [...laidOut, ...this.walk(block.children, inOptions)];
    });
  }

  private readSection(section: Block, inOptions: boolean): Entry[] {
    const { subject } = this;
    const isHelp = subject.format === 'help';
    const title = withoutMarks(section.text).trim();
    if (EXAMPLES_TITLE.test(title) || concernsOthers(title, subject)) return [];
    if (!isHelp && !inOptions && UNRELATED_TITLE.test(title)) return [];
    if (isSynopsis(section)) return this.readSynopsisSection(section);
    const isOptions = inOptions || OPTIONS_TITLE.test(title) || (isHelp && !isCommandsTitle(title));
    const entries = this.walk(section.children, isOptions);
    if (!isOptions && this.hasOptionsSection && isAboutLanguage(section, entries)) return [];
    // "Options for add", "ADD OPTIONS", "tool add".
    const words = (title.toLowerCase().match(/[\w-]+/g) ?? []).filter(
      (word) => !TITLE_FILLER.test(word) && !subject.names.includes(word),
    );
    return words.length > 0 && words.every((word) => this.isSubcommand(word)) ? this.giveTo(words, entries) : entries;
  }

  /** Some pages list their options right under the synopsis, or under the title "usage". */
  private readSynopsisSection({ children }: Block): Entry[] {
    if (this.subject.format === 'help') return [];
    return this.walk(children, false).filter(({ body }) => /^\s*[A-Za-z]+(?: [a-z]|$)/.test(body[0]?.text ?? ''));
  }
}

/** Letters under some other title, or among commands, belong to the program's own language, like the tests of a shell. */
function isAboutLanguage({ text, children }: Block, entries: readonly Entry[]): boolean {
  if (entries.length === 0) return false;
  if (isCommandsTitle(text)) {
    const items = allBlocks(children).filter(({ kind }) => kind === 'entry');
    return (
      !startsWithOption(items[0]?.text ?? '--x') &&
      items.filter((item) => !startsWithOption(item.text)).length > entries.length
    );
  }
  const words = entries.filter(({ spellings }) => spellings.some(({ name }) => name.length > 3));
  return !NEUTRAL_TITLE.test(text) && words.length < WORD_SHARE * entries.length;
}
