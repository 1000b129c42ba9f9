import { type Account, fromCode } from '../../../spec/evidence.js';
import type { CommandSpec, ParserTraits, SubcommandSpec } from '../../../spec/model.js';
import { addSwitch, DEMANDS_SUBCOMMAND, GNU_LIKE_TRAITS, helpCommand } from './conventions.js';
import { objectOf } from './heap.js';
import type { FlagReader } from './options.js';
import { type Command, FlagSet } from './registry.js';
import type { StartUp } from './start-up.js';

/** Each command lists the persistent flags that it inherits, and no other flag works below its own command. */
const TRAITS: ParserTraits = { ...GNU_LIKE_TRAITS, afterSubcommand: false };
/** Far more than the largest real tree; it ends the reading of a damaged one. */
const MAX_COMMANDS = 20_000;
const SHELLS = ['bash', 'fish', 'powershell', 'zsh'];

/** The tree of commands under the one that is executed, with what cobra adds to it by itself. */
export class CobraTree {
  private readonly ancestors = new Set<Command>();
  private commandsLeft = MAX_COMMANDS;

  constructor(
    private readonly startUp: StartUp,
    private readonly reader: FlagReader,
  ) {}

  /** Where several commands are executed, the name that the program is run by chooses. */
  read(programName: string): Account | undefined {
    const { registry, process, evaluator } = this.startUp;
    const executed = [...registry.executed].map(([command, site]) => ({ root: rootOf(command), site }));
    const chosen = executed.find(({ root }) => this.nameOf(root) === programName) ?? executed[0];
    if (!chosen || this.startUp.commandFields.size === 0) return undefined;
    const { root, site } = chosen;
    root.persistent.include(this.commandLine() ?? root.persistent);
    const spec = this.describe(root, root.persistent, []);
    if (root.local.flags.size + root.persistent.flags.size + spec.subcommands.length === 0) return undefined;
    if (spec.subcommands.length > 0) spec.subcommands.push(...this.builtInCommands(root, spec.subcommands));
    const hasGaps = registry.hasGaps || root.local.hasGaps || root.persistent.hasGaps || !evaluator.isWhole;
    return { ...spec, traits: TRAITS, ...fromCode(`cobra at ${process.program.describe(site)}`, !hasGaps) };
  }

  /** pflag's own set, which cobra adds to the root's. */
  private commandLine(): FlagSet | undefined {
    const { heap, registry } = this.startUp;
    const variables = this.startUp.addressesIn('cobra.(*Command).updateParentsPflags');
    return variables.map((address) => registry.sets.get(objectOf(heap.field(address, 0)) ?? 0)).find(Boolean);
  }

  private describe(command: Command, persistent: FlagSet, inherited: readonly FlagSet[]): CommandSpec {
    const all = new FlagSet(command.object);
    for (const set of [command.local, persistent, ...inherited]) all.include(set);
    const options = this.reader.options(all.flags.values());
    const name = this.nameOf(command) ?? 'this command';
    addSwitch(options, 'help', `help for ${name}`, 'pflag');
    if (this.startUp.heap.hasString(command.object, this.offset('Version')))
      addSwitch(options, 'version', `version for ${name}`, 'pflag');
    this.ancestors.add(command);
    const subcommands = [...command.children].flatMap((child) => this.subcommand(child, [persistent, ...inherited]));
    this.ancestors.delete(command);
    const isGroup = subcommands.length > 0 && !this.takesOperands(command);
    return { options, ...(isGroup && DEMANDS_SUBCOMMAND), subcommands };
  }

  /** Without a check of its own, a root with subcommands rejects any other word. So does a command that cannot run. */
  private takesOperands({ object, parent }: Command): boolean {
    const { heap } = this.startUp;
    const mayHave = (field: string): boolean => heap.field(object, this.offset(field) ?? 0) !== 0;
    return (mayHave('Run') || mayHave('RunE')) && (parent !== undefined || mayHave('Args'));
  }

  private subcommand(command: Command, inherited: readonly FlagSet[]): SubcommandSpec[] {
    const { heap } = this.startUp;
    const { object } = command;
    const name = this.nameOf(command);
    if (!name || this.ancestors.has(command) || this.commandsLeft-- <= 0) return [];
    if (heap.isSet(object, this.offset('Hidden')) || this.text(command, 'Deprecated')) return [];
    const description = this.text(command, 'Short');
    return [{ name, ...(description && { description }), ...this.describe(command, command.persistent, inherited) }];
  }

  private builtInCommands(root: Command, own: readonly SubcommandSpec[]): SubcommandSpec[] {
    const leaf = (name: string, description: string): SubcommandSpec => {
      const options = this.reader.options(root.persistent.flags.values());
      addSwitch(options, 'help', `help for ${name}`, 'pflag');
      return { name, description, options, subcommands: [] };
    };
    const builtIn = [helpCommand('Help about any command')];
    // The first field of these options turns the command off.
    const completionOptions = this.offset('CompletionOptions');
    if (completionOptions !== undefined && !this.startUp.heap.isSet(root.object, completionOptions)) {
      const subcommands = SHELLS.map((shell) => leaf(shell, `Print the completion script for ${shell}`));
      builtIn.push({
        ...leaf('completion', 'Print a completion script for a shell'),
        ...DEMANDS_SUBCOMMAND,
        subcommands,
      });
    }
    const taken = new Set([...own.map(({ name }) => name), ...[...root.children].map((child) => this.nameOf(child))]);
    return builtIn.filter(({ name }) => !taken.has(name));
  }

  /** The first word of its usage line. */
  private nameOf(command: Command): string | undefined {
    return /^\w[\w:+-]*(?:\.\w+)*(?=\s|$)/.exec(this.text(command, 'Use') ?? '')?.[0];
  }

  private text({ object }: Command, field: string): string | undefined {
    const offset = this.offset(field);
    return offset === undefined ? undefined : this.startUp.heap.roughStringField(object, offset);
  }

  private offset(field: string): number | undefined {
    return this.startUp.commandFields.get(field)?.offset;
  }
}

function rootOf(command: Command): Command {
  const seen = new Set<Command>();
  let root = command;
  while (root.parent && !seen.has(root.parent)) {
    seen.add(root);
    root = root.parent;
  }
  return root;
}
