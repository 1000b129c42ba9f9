import type { CommandEvidence } from '../../../../spec/evidence.js';
import { UNREAD } from '../../../../spec/focus.js';
import type { CommandSpec, OptionSpec, SubcommandSpec, ValueSpec } from '../../../../spec/model.js';
import { addSwitch, DEMANDS_SUBCOMMAND, endingOptions, GNU_LIKE_TRAITS } from '../conventions.js';
import { TRUSTED } from '../efforts.js';
import type { GoFunction } from '../function-table.js';
import type { GoType } from '../go-type.js';
import { GoValue } from '../go-value.js';
import type { Linking } from '../pieces.js';
import { mentionsOf } from '../reach.js';
import type { Model } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import { filesOf } from './flag.js';
import type { Library, Linked, Take } from './library.js';

const source = 'pflag';
/** Bits of what a completion function tells the shell. */
const [FAILED, NO_FILES, ONLY_EXTENSIONS, ONLY_DIRECTORIES] = [1, 4, 8, 16];
const MAX_ANCESTORS = 16;

/** A flag by its name, as the options that it gives. */
type Flags = ReadonlyMap<string, OptionSpec[]>;

/** What a program has said about the flags of one command, by their names. */
interface Remarks {
  completions: Map<string, Word>;
  exclusive: string[][];
}

/** The tree of commands under the one that is executed. */
class CobraTree {
  private readonly remarks = new Map<Word, Remarks>();
  private readonly completed = new Map<Word, ValueSpec>();
  private readonly seenFlags = new Set<number>();

  /** Their real code merges and sorts a command's flags at each call. */
  readonly models: Readonly<Record<string, Model>> = {
    '(*Command).RegisterFlagCompletionFunc': ([command, pointer, length, closure]) => {
      this.remarksOn(command).completions.set(this.linked.tracer.memory.string(pointer, length) ?? '', closure);
      return [0, 0];
    },
    '(*Command).MarkFlagsMutuallyExclusive': ([command, ...names]) => {
      this.remarksOn(command).exclusive.push(this.texts(names));
      return [];
    },
    '(*Command).AddCommand': ([parent, ...list]) => {
      const { census, pieces } = this.linked;
      pieces.note(this.type, parent);
      const children = this.listOf('commands', list)?.items ?? [];
      if (list[1] === undefined) census.noteMade(undefined);
      for (const pointer of children.map((child) => child.word(0))) {
        census.noteMade(pointer);
        pieces.note(this.type, pointer);
        if (parent === undefined) pieces.noteOffered(pointer);
      }
      return 'trace';
    },
    '(*Command).MarkFlagsRequiredTogether': () => [],
    '(*Command).MarkFlagsOneRequired': () => [],
  };

  constructor(
    private readonly linked: Linked,
    private readonly packagePath: string,
    private readonly type: GoType,
    private readonly take: Take,
  ) {}

  get linking(): Linking {
    return { types: [this.type], childrenOf: (command) => command.get('commands'), nameOf };
  }

  read(executed: Word): CommandEvidence | undefined {
    let root = GoValue.at(this.linked, this.type, executed);
    for (let step = 0; step < MAX_ANCESTORS; step++) root = root.get('parent')?.target ?? root;
    // The likely way leads to another parser, so this is the tree of a tool that the program has built in.
    if (this.linked.tracer.sidePaths > 0 && !this.linked.programName.includes(nameOf(root) ?? '')) return undefined;
    this.linked.pieces.join(this.linking, root);
    if (root.get('commands')?.items.length) this.addBuiltInCommands(root);
    const tree = this.describe(root, this.flagsOf(root, this.commandLine()), []);
    const plugin = this.pluginName(root);
    const command = tree.subcommands.find(({ name }) => name === plugin) ?? tree;
    const hasOwn = command.subcommands.length > 0 || command.options.some(({ names }) => !names.includes('--help'));
    this.linked.flagSets.noteIfUnknown();
    return hasOwn ? { ...command, coverage: command.coverage ?? 'whole' } : undefined;
  }

  /** A plugin `tool-sub` builds the tree of `tool`. Run by itself, it puts `sub` before the user's words. */
  private pluginName(root: GoValue): string | undefined {
    const { programName, words } = this.linked;
    const first = root.get('args')?.texts[0] ?? words.first;
    return programName === `${nameOf(root)}-${first}` ? first : undefined;
  }

  functionsNamed(...names: string[]): GoFunction[] {
    return this.linked.table.containing(...names.map((name) => `${this.packagePath}.(*Command).${name}\0`));
  }

  private addBuiltInCommands(root: GoValue): void {
    const adders = this.functionsNamed('InitDefaultHelpCmd', 'InitDefaultCompletionCmd', 'initDefaultCompletionCmd');
    for (const { start } of adders) this.linked.tracer.call(start, [root.address, 0, 0, 0], TRUSTED);
  }

  /** pflag's own set, which cobra adds to the root's: the variable that it reads to do so. */
  private commandLine(): GoValue | undefined {
    const pointer = this.type.fields.get('pflags')?.type;
    const [merger] = this.functionsNamed('updateParentsPflags');
    if (!pointer || !merger) return undefined;
    const { tracer, flagSets } = this.linked;
    const found = mentionsOf(tracer.code.module, merger).find(({ target }) =>
      flagSets.hasFlags(tracer.memory.peek(target)),
    );
    return found && new GoValue(this.linked, pointer, found.target);
  }

  private describe(command: GoValue, inherited: Flags, path: readonly string[]): CommandSpec {
    const depth = path.length;
    this.linked.census.noteKept(command.address);
    const persistent = new Map([...inherited, ...this.flagsOf(command, command.get('pflags'), inherited)]);
    const flags = new Map([...this.flagsOf(command, command.get('flags'), persistent)]);
    for (const [name, options] of persistent) if (!flags.has(name)) flags.set(name, options);
    const options = [...this.take(depth, () => [...flags.values()].flat())];
    const name = nameOf(command) ?? 'this command';
    addSwitch(options, 'help', `help for ${name}`, source);
    if (command.get('Version')?.hasText) addSwitch(options, 'version', `version for ${name}`, source);
    const children = this.take(depth, () => command.get('commands')?.items);
    const subcommands = children.flatMap((child) => this.subcommand(child.target, persistent, path));
    const isGroup = subcommands.length > 0 && !takesOperands(command, depth);
    const line = isGroup ? DEMANDS_SUBCOMMAND : this.operandsOf(command, depth);
    const isInOrder = subcommands.length === 0 && command.get('flags', 'interspersed')?.integer === 0;
    return { options, ...(isInOrder ? endingOptions(line.operands) : line), subcommands };
  }

  private subcommand(command: GoValue | undefined, inherited: Flags, above: readonly string[]): SubcommandSpec[] {
    const name = command && nameOf(command);
    if (!name) {
      // A hidden command with no name is the usual way to be rid of `help`.
      if (command?.get('Use')?.text === '') this.linked.census.noteKept(command.address);
      else this.linked.flagSets.hasGaps = true;
      return [];
    }
    const hidden = command.get('Hidden')?.isSet || command.get('Deprecated')?.hasText || undefined;
    const heading = { name, aliases: command.get('Aliases')?.texts, description: command.get('Short')?.roughText };
    const path = [...above, name];
    const isWanted = this.linked.focus.wants(path, heading.aliases);
    return [{ ...heading, hidden, ...(isWanted ? this.describe(command, inherited, path) : UNREAD) }];
  }

  /** A set can have been merged with those above it already, which `known` has. */
  private flagsOf(command: GoValue, set: GoValue | undefined, known?: Flags): Flags {
    const { flagSets } = this.linked;
    const { completions, exclusive } = this.remarksOn(command.address);
    const flags = new Map<string, OptionSpec[]>();
    for (const [name, flag] of flagSets.flagsOf(set)) {
      const others = exclusive.filter((group) => group.includes(name)).flat();
      const excludes = [...new Set(others)].filter((each) => each !== name).map((each) => `--${each}`);
      const more = { ...this.completionOf(completions.get(name), command), ...(excludes.length > 0 && { excludes }) };
      const isSame = known?.has(name) && Object.keys(more).length === 0 && this.seenFlags.has(flag.address);
      this.seenFlags.add(flag.address);
      if (!isSame) flags.set(name, flagSets.optionsOf(flag, `--${name}`, source, more));
    }
    return flags;
  }

  private operandsOf(command: GoValue, depth: number): Pick<CommandSpec, 'operands'> {
    if (depth === 1 && nameOf(command) === 'help') return {};
    const listed = valuesOf(command.get('ValidArgs')?.texts ?? []);
    if (listed.values) return { operands: [{ ...listed, valueCount: { min: 0 } }] };
    // A function is asked for the first operand, and may answer otherwise for the next.
    const first = this.completionOf(command.get('ValidArgsFunction')?.word(0), command);
    if (!first.values && !first.extensions && first.valueKind !== 'directory') return {};
    return { operands: [{ ...first, valueCount: { min: 0, max: 1 } }, { valueCount: { min: 0 } }] };
  }

  /** What a completion function gives for an empty line, if that depends on nothing outside the program. */
  private completionOf(closure: Word, command: GoValue): ValueSpec {
    if (!closure) return {};
    let spec = this.completed.get(closure);
    if (!spec) {
      const results = this.linked.values.resultsOf(closure, [command.address, 0, 0, 0, 0, 0]);
      const [words, directive] = [this.texts(results), results[3]];
      if (typeof directive !== 'number' || directive & FAILED) spec = {};
      else if (directive & ONLY_DIRECTORIES) spec = { valueKind: 'directory' };
      else if (directive & ONLY_EXTENSIONS) spec = filesOf(words);
      else spec = { ...valuesOf(words), ...(directive & NO_FILES ? { valueKind: 'word' } : {}) };
      this.completed.set(closure, spec);
    }
    return spec;
  }

  private texts(slice: readonly Word[]): string[] {
    return this.listOf('Aliases', slice)?.texts ?? [];
  }

  /** A slice in registers, of the same type as this field of a command. */
  private listOf(field: string, slice: readonly Word[]): GoValue | undefined {
    const { memory } = this.linked.tracer;
    const [type, place] = [this.type.fields.get(field)?.type, memory.allocate(24)];
    memory.setWords(place, slice.slice(0, 3));
    return type && GoValue.at(this.linked, type, place);
  }

  private remarksOn(command: Word): Remarks {
    const remarks = this.remarks.get(command) ?? { completions: new Map(), exclusive: [] };
    this.remarks.set(command, remarks);
    return remarks;
  }
}

/** The first word of its usage line. */
function nameOf(command: GoValue): string | undefined {
  return /^\w[\w:+-]*(?:\.\w+)*(?=\s|$)/.exec(command.get('Use')?.roughText ?? '')?.[0];
}

/** Without a check of its own, a root with subcommands rejects any other word. So does a command that cannot run. */
function takesOperands(command: GoValue, depth: number): boolean {
  const mayHave = (field: string): boolean => !command.get(field)?.isNil;
  return (mayHave('Run') || mayHave('RunE')) && (depth > 0 || mayHave('Args'));
}

/** A tab parts a value from its description. One that starts `_activeHelp_` is a message. */
function valuesOf(completions: readonly string[]): ValueSpec {
  const pairs = completions.filter((each) => !each.startsWith('_activeHelp_')).map((each) => each.split('\t'));
  if (pairs.length === 0) return {};
  const described = pairs.filter((pair) => pair.length > 1);
  return { values: pairs.map(([value = '']) => value), valueDescriptions: Object.fromEntries(described) };
}

export const cobra: Library = {
  source: 'cobra',
  // Each command lists the persistent flags that it inherits, and no other flag works below its own command.
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: false },
  entries: ['(*Command).ExecuteC'],
  builders: ['(*Command).AddCommand'],
  recognize(linked, packagePath, take) {
    const type = linked.types.struct(packagePath, 'Command');
    if (!type?.fields.has('Use')) return undefined;
    const tree = new CobraTree(linked, packagePath, type, take);
    const [adder] = tree.functionsNamed('AddCommand');
    return {
      areBuiltWith: (address) => address === type.address,
      isDeclaredWith: (address) =>
        address === type.address || address === adder?.start || linked.flagSets.declares(address),
      linking: tree.linking,
      models: new Map(Object.entries(tree.models)),
      read: ([root]) => tree.read(root),
    };
  },
};
