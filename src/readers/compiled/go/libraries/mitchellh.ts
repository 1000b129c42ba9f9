import { Budget, isWithin, SIDE_LOOK } from '../../../../gaps/budget.js';
import { withOwnGaps } from '../../../../gaps/notice.js';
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
import type { Library, Linked, Take } from './library.js';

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
  private readonly firstStep: number;

  constructor(
    private readonly linked: Linked,
    private readonly cli: GoValue,
  ) {
    this.firstStep = linked.tracer.code.steps;
  }

  read(take: Take): CommandEvidence | undefined {
    const { cli } = this;
    const hidden = new Set(cli.get('HiddenCommands')?.texts);
    const root: CommandEvidence = { options: [], subcommands: [] };
    const rows = take(0, () => cli.get('Commands')?.entries);
    // The options of the commands at the top matter most, should the steps run out.
    const paths = rows.flatMap(([{ text }, factory]) => (text ? { words: text.split(' '), text, factory } : []));
    for (const { words, text, factory } of paths.sort((a, b) => a.words.length - b.words.length)) {
      const isWanted = this.linked.focus.wants(words);
      const details = isWanted ? withOwnGaps(() => this.describe(factory.word(0), words)) : { coverage: 'unread' };
      Object.assign(words.reduce(childNamed, root), details, hidden.has(text) && { hidden: true });
    }
    if (root.subcommands.length === 0) return undefined;
    const hasDefault = rows.some(([{ text }]) => text === '');
    return { ...root, options: this.ownOptions(), ...(!hasDefault && { ...DEMANDS_SUBCOMMAND, coverage: 'whole' }) };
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
    const doing = 'reading the options of all commands';
    if (!isWithin(tracer.code.steps - this.firstStep, STEPS.allCommands, { doing })) return {};
    const budget = new Budget(STEPS.text, { doing: 'following the code that makes it' });
    const [methods, receiver] = tracer.within(budget, () => tracer.callValue(factory, [], LEADING));
    const address = tracer.memory.word(methods, CONCRETE_TYPE);
    if (typeof address !== 'number' || !address) return {};
    const command = { type: types.at(address), receiver };
    const description = this.textOf(() => this.call(command, 'Synopsis'));
    // A help text that was written by hand describes the flags, which such programs then declare without a word.
    const help = this.textOf(() => this.call(command, 'Help'));
    const listed = optionsIn(help, path);
    // A command parses before all else. If its help shows no flags and it takes longer, it is at its real work.
    const running = new Budget(STEPS.run, help ? SIDE_LOOK : { doing: 'following the code to its parser' });
    const found = listed.length > 0 ? { options: listed } : this.parsedBy(command, running);
    return { description, coverage: 'partial', ...found };
  }

  /** The first set of flags that a command parses, when it is run with words that are not known. */
  private parsedBy(command: Command, budget: Budget): Partial<CommandEvidence> {
    const { tracer, flagSets } = this.linked;
    const { onParse } = flagSets;
    let parsed: Partial<CommandEvidence> = {};
    flagSets.onParse = ({ options, dialect }) => {
      parsed = { options, traits: dialect.traits };
      tracer.stop();
    };
    tracer.within(budget, () => this.call(command, 'Run'));
    flagSets.onParse = onParse;
    return parsed;
  }

  private call({ type, receiver }: Command, method: string): Word[] {
    return this.linked.tracer.call(type.methods.get(method), [receiver], LEADING);
  }

  private textOf(trace: () => Word[]): string | undefined {
    const { tracer } = this.linked;
    // Without its help, a command's options still come from the set that it parses.
    const budget = new Budget(STEPS.text, { doing: 'reading its help', lacks: 'details' });
    const [pointer, length] = tracer.within(budget, trace);
    return tracer.memory.roughString(pointer, length);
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
  recognize(linked, packagePath, take) {
    const type = linked.types.struct(packagePath, 'CLI');
    const table = type?.fields.get('Commands')?.type;
    if (!table || !type?.fields.has('HelpFunc')) return undefined;
    return {
      areBuiltWith: (address) => address === table.address,
      read: ([cli]) => new CommandTable(linked, GoValue.at(linked, type, cli)).read(take),
    };
  },
};
