import type { CommandEvidence, SubcommandEvidence } from '../../../../spec/evidence.js';
import { childNamed } from '../../../../spec/known.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { withOtherDashes } from '../../../../spec/text.js';
import { WHOLE_WORD_TRAITS } from '../../../../spec/traits.js';
import { parseHelpText } from '../../../text/help-text.js';
import { readOutline } from '../../../text/read-outline.js';
import { DEMANDS_SUBCOMMAND } from '../conventions.js';
import { LEADING } from '../efforts.js';
import type { GoType } from '../go-type.js';
import { GoValue } from '../go-value.js';
import { CONCRETE_TYPE } from '../runtime/interfaces.js';
import type { Word } from '../trace/word.js';
import type { Library, Linked, TreeBudget } from './library.js';

const source = 'mitchellh-cli';
/** The commands that are left over when the steps have run out are listed without options. */
const STEPS = { text: 60_000, run: 400_000, allCommands: 12_000_000 };

/** What a factory returns: a value of the program's own type, with the methods `Synopsis`, `Help` and `Run`. */
interface Command {
  type: GoType;
  receiver: Word;
}

/** The library only picks a command. Each parses the other words by itself, and writes its own help. */
class CommandTable {
  private readonly deadline: number;

  constructor(
    private readonly linked: Linked,
    private readonly cli: GoValue,
  ) {
    this.deadline = linked.tracer.code.steps + STEPS.allCommands;
  }

  read(budget: TreeBudget): CommandEvidence | undefined {
    const { cli } = this;
    const hidden = new Set(cli.get('HiddenCommands')?.texts);
    const root: CommandEvidence = { options: [], ...DEMANDS_SUBCOMMAND, subcommands: [] };
    const rows = budget.take(0, () => cli.get('Commands')?.entries);
    // The options of the commands at the top matter most, should the steps run out.
    const paths = rows.flatMap(([{ text }, factory]) => (text ? { words: text.split(' '), text, factory } : []));
    for (const { words, text, factory } of paths.sort((a, b) => a.words.length - b.words.length)) {
      const isWanted = this.linked.focus.wants(words);
      const details = isWanted ? this.describe(factory.word(0), words) : { coverage: 'unread' };
      Object.assign(words.reduce(childNamed, root), details, hidden.has(text) && { hidden: true });
    }
    if (root.subcommands.length === 0) return undefined;
    const hasDefault = rows.some(([{ text }]) => text === '');
    return { ...root, options: this.ownOptions(), coverage: hasDefault ? 'partial' : 'whole' };
  }

  /** A program that takes others picks them out before the library sees the words, and lists them in its help. */
  private ownOptions(): OptionSpec[] {
    const helpFunction = this.cli.get('HelpFunc')?.word(0);
    const help = this.textOf(() => this.linked.tracer.callValue(helpFunction, [0], LEADING));
    const options = optionsIn(help, []).filter(({ description }) => description);
    const add = (name: string, description: string): void => {
      if (!options.some(({ names }) => names.includes(name) || names.includes(withOtherDashes(name))))
        options.push({ names: [name], argument: 'none', description, source });
    };
    add('--help', 'Show help');
    if (this.cli.get('Version')?.hasText) add('--version', 'Show the version');
    return options;
  }

  private describe(factory: Word, path: readonly string[]): Partial<SubcommandEvidence> {
    const { tracer, types } = this.linked;
    const [methods, receiver] = this.within(STEPS.text, () => tracer.callValue(factory, [], LEADING));
    const address = tracer.memory.word(methods, CONCRETE_TYPE);
    if (typeof address !== 'number' || !address) return {};
    const command = { type: types.at(address), receiver };
    const description = this.textOf(() => this.call(command, 'Synopsis'));
    // A help text that was written by hand describes the flags, which such programs then declare without a word.
    const listed = optionsIn(
      this.textOf(() => this.call(command, 'Help')),
      path,
    );
    return { description, coverage: 'partial', ...(listed.length > 0 ? { options: listed } : this.parsedBy(command)) };
  }

  /** The first set of flags that a command parses, when it is run with words that are not known. */
  private parsedBy(command: Command): Partial<CommandEvidence> {
    const { tracer, flagSets } = this.linked;
    const { onParse } = flagSets;
    let parsed: Partial<CommandEvidence> = {};
    flagSets.onParse = ({ options, dialect }) => {
      parsed = { options, traits: dialect.traits };
      tracer.stop();
    };
    this.within(STEPS.run, () => this.call(command, 'Run'));
    flagSets.onParse = onParse;
    return parsed;
  }

  private call({ type, receiver }: Command, method: string): Word[] {
    return this.linked.tracer.call(type.methods.get(method), [receiver], LEADING);
  }

  private textOf(trace: () => Word[]): string | undefined {
    const [pointer, length] = this.within(STEPS.text, trace);
    return this.linked.tracer.memory.roughString(pointer, length);
  }

  private within(steps: number, trace: () => Word[]): Word[] {
    const { tracer } = this.linked;
    tracer.deadline = Math.min(tracer.code.steps + steps, this.deadline);
    return tracer.code.steps < this.deadline ? trace() : [];
  }
}

function optionsIn(help: string | undefined, path: readonly string[]): OptionSpec[] {
  return readOutline(parseHelpText(help ?? ''), { names: [], path, format: 'help' }).options;
}

/** mitchellh/cli and hashicorp/cli: a `CLI` with a map from each command's words to a function that makes it. */
export const mitchellh: Library = {
  source,
  traits: { ...WHOLE_WORD_TRAITS, afterSubcommand: false },
  entries: ['(*CLI).Run'],
  recognize(linked, packagePath, budget) {
    const type = linked.types.struct(packagePath, 'CLI');
    const table = type?.fields.get('Commands')?.type;
    if (!table || !type?.fields.has('HelpFunc')) return undefined;
    return {
      areBuiltWith: (address) => address === table.address,
      read: ([cli]) => new CommandTable(linked, GoValue.at(linked, type, cli)).read(budget),
    };
  },
};
