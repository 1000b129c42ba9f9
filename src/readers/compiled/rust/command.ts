import type { OperandSpec, OptionSpec, SubcommandSpec } from '../../../spec/model.js';
import { type Argument, ArgumentReader, type ArgumentsKind, type ClapVersion } from './arguments.js';
import { HELP, HELP_COMMAND, VERSION, withSwitch } from './built-in.js';
import { type Setting, type SettingBits, SettingsReader } from './settings.js';
import { offsetsIn, type Shapes, type Structs } from './shapes.js';

/** One of clap's `Command` structs, which clap 2 calls `App`. */
interface Node {
  address: number;
  arguments: Map<ArgumentsKind, Structs>;
  children: Node[];
}

/** What a command gets from those above it. */
interface Inheritance {
  options: readonly OptionSpec[];
  settings?: SettingBits;
  hasVersion: boolean;
}

/** Where the fields of `Command` lie in this program. */
interface Layout {
  name: number;
  settings: SettingsReader;
}

/** No real tree is as deep or as large. These end the reading of memory that only looks like one. */
const MAX_DEPTH = 8;
const MAX_COMMANDS = 2000;
/** Every version's `Command` is at least this large, and has its vectors of arguments and subcommands within. */
const COMMAND_BYTES = 576;
/** clap 2's struct for a flag is about half the size of that for an option. */
const MAX_FLAG_BYTES = 320;
const NAME = /^\w[\w.+-]*(?: [a-z][\w-]*)?$/;
const VERSION_NUMBER = /^v?\d+\.\d+/;
/** Templates, addresses of authors, and texts of several paragraphs that do not start with a summary. */
const NO_SUMMARY = /^[^\n]*[{@]|^\s*[A-Z ]+:\s*\n/;

/** Reads a command, with its subcommands, from the memory that its builder left. */
export class CommandReader {
  private readonly readers = new Map<ArgumentsKind, ArgumentReader>();
  private commandsLeft = MAX_COMMANDS;
  private commandBytes = COMMAND_BYTES;

  constructor(
    private readonly shapes: Shapes,
    private readonly version: ClapVersion,
  ) {}

  /** Undefined if no command lies there. */
  read(address: number): SubcommandSpec | undefined {
    const root = this.nodeAt(address, 0);
    const nodes = flattened(root);
    if (nodes.length === 1 && root.arguments.size === 0) return undefined;
    for (const kind of ['flags', 'options', 'all'] as const) {
      const vectors = nodes.flatMap((node) => node.arguments.get(kind) ?? []);
      const addresses = vectors.flatMap((vector) => vector.addresses);
      if (vectors[0])
        this.readers.set(kind, new ArgumentReader(this.shapes, this.version, kind, { ...vectors[0], addresses }));
    }
    // A majority is enough, since a name that is computed at run time may be unknown to us.
    const holdsNames = (offset: number): boolean =>
      2 * nodes.filter((node) => this.isName(node.address + offset)).length > nodes.length;
    const nameField = offsetsIn(this.commandBytes, 8).find(holdsNames);
    if (nameField === undefined) return undefined;
    const addresses = nodes.map(({ address }) => address);
    const knownBytes = nodes.length > 1 ? this.commandBytes : undefined;
    const settings = new SettingsReader(this.shapes, this.version, addresses, knownBytes);
    const hasVersion = this.version.major === 2;
    const spec = this.describe(root, { name: nameField, settings }, { options: [], hasVersion });
    const hasOwnOption = this.argumentsOf(root).some(({ option }) => !option.names.includes(HELP.long));
    return hasOwnOption || spec.subcommands.length > 0 ? spec : undefined;
  }

  private isName(address: number): boolean {
    const text = this.shapes.textAt(address) ?? '';
    return NAME.test(text) && !VERSION_NUMBER.test(text);
  }

  private nodeAt(address: number, depth: number): Node {
    this.commandsLeft--;
    const node: Node = { address, arguments: new Map(), children: [] };
    for (const vector of this.shapes.structsIn(address, COMMAND_BYTES)) {
      if (this.holdsCommands(vector, address)) {
        this.commandBytes = vector.size;
        if (depth < MAX_DEPTH && node.children.length === 0 && this.commandsLeft > 0)
          node.children = vector.addresses.map((child) => this.nodeAt(child, depth + 1));
        continue;
      }
      const kind = this.version.major > 2 ? 'all' : vector.size <= MAX_FLAG_BYTES ? 'flags' : 'options';
      // Only the first vector of a kind counts: clap 2's later ones hold operands, and copies of the global options.
      if (!node.arguments.has(kind) && this.holdsArguments(vector, kind)) node.arguments.set(kind, vector);
    }
    return node;
  }

  /**
   * Whether a vector holds subcommands rather than arguments. A subcommand is the same struct as the command that owns
   * it, so its last `Option<char>` field (the letter of `short_flag`) lies at an offset where the owner has one too.
   */
  private holdsCommands(vector: Structs, owner: number): boolean {
    const last = this.shapes.characterFields(vector).at(-1);
    if (vector.size < COMMAND_BYTES || last === undefined) return false;
    return this.shapes.characterFields({ ...vector, addresses: [owner] }).includes(last);
  }

  /** An `Arg` has two `Option<char>` fields, its letter and the delimiter of its values. clap 2's flags have only the letter. */
  private holdsArguments(vector: Structs, kind: ArgumentsKind): boolean {
    const count = this.shapes.characterFields(vector).length;
    return count >= (kind === 'flags' ? 1 : 2);
  }

  private describe(node: Node, layout: Layout, inherited: Inheritance): SubcommandSpec {
    const settings = layout.settings.of(node.address, inherited.settings);
    const has = (setting: Setting): boolean => layout.settings.has(settings, setting);
    const own = this.argumentsOf(node);
    const above = inherited.options.filter(
      ({ names }) => !own.some(({ option }) => option.names.includes(names.at(-1) as string)),
    );
    // clap 3 marks its own `--version` as global, but hands it down only with `propagate_version`.
    const globals = own.flatMap(({ isGlobal, option }) =>
      isGlobal && !option.names.includes(VERSION.long) ? option : [],
    );
    const texts = this.textsOf(node);
    const hasVersion = inherited.hasVersion || texts.some((text) => VERSION_NUMBER.test(text));
    const declared = [...own.map(({ option }) => option), ...above];
    const withHelp = withSwitch(declared, HELP, !has('disableHelpFlag'), this.version);
    const options = withSwitch(withHelp, VERSION, hasVersion && !has('disableVersionFlag'), this.version);
    const handedDown = { options: [...globals, ...above], settings, hasVersion: hasVersion && has('propagateVersion') };
    const subcommands = node.children.map((child) => this.describe(child, layout, handedDown));
    if (subcommands.length > 0 && !has('disableHelpSubcommand')) subcommands.push(HELP_COMMAND);
    const operands = this.operandsOf(node, has('subcommandRequired') && !has('externalSubcommands'));
    const description = texts
      .filter((text) => text.trim().includes(' ') && !NO_SUMMARY.test(text) && !VERSION_NUMBER.test(text))
      .sort((a, b) => a.length - b.length)[0];
    return {
      name: this.shapes.textAt(node.address + layout.name) ?? '',
      ...(description && { description }),
      ...(has('hidden') && { hidden: true }),
      options,
      ...(operands && { operands }),
      subcommands,
    };
  }

  private argumentsOf(node: Node): Argument[] {
    return [...node.arguments].flatMap(([kind, { addresses }]) =>
      addresses.flatMap((address) => this.readers.get(kind)?.read(address) ?? []),
    );
  }

  /** Where the subcommand stands among the operands. Undefined if there is nothing to say of that. */
  private operandsOf(node: Node, demandsSubcommand: boolean): OperandSpec[] | undefined {
    const addresses = node.arguments.get('all')?.addresses ?? [];
    const before = addresses.flatMap((address) => this.readers.get('all')?.readOperand(address) ?? []);
    if (node.children.length === 0 || (before.length === 0 && !demandsSubcommand)) return undefined;
    if (demandsSubcommand) return [...before, { valueKind: 'subcommand' }];
    // A subcommand that is optional mostly stands in place of the operands, so it is offered from the first word on.
    const optional = before.map(({ valueCount }) => ({ valueCount: { ...valueCount, min: 0 } }));
    return [...optional, { valueKind: 'subcommand', valueCount: { min: 0, max: 1 } }];
  }

  private textsOf({ address }: Node): string[] {
    return offsetsIn(this.commandBytes, 8).flatMap(
      (offset) => this.shapes.textAt(address + offset) ?? this.shapes.sentenceAt(address + offset) ?? [],
    );
  }
}

function flattened(node: Node): Node[] {
  return [node, ...node.children.flatMap(flattened)];
}
