import type { OptionSpec, SubcommandSpec } from '../../../spec/model.js';
import { ArgumentReader, type ArgumentsKind, type ClapVersion } from './arguments.js';
import { offsetsIn, type Shapes, type Structs } from './shapes.js';

/** One of clap's `Command` structs, which clap 2 calls `App`. */
interface Node {
  address: number;
  arguments: Map<ArgumentsKind, Structs>;
  children: Node[];
}

const MAX_DEPTH = 8;
const MAX_COMMANDS = 2000;
/** Every version's `Command` is at least this large, and has its vectors of arguments and subcommands within. */
const COMMAND_BYTES = 576;
/** clap 2's struct for a flag is about half the size of that for an option. */
const MAX_FLAG_BYTES = 320;
const NAME = /^\w[\w.+-]*(?: [a-z][\w-]*)?$/;
const VERSION = /^v?\d+\.\d+/;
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
    // Some names can be made in ways that were not followed.
    const holdsNames = (offset: number): boolean =>
      2 * nodes.filter((node) => this.isName(node.address + offset)).length > nodes.length;
    const nameField = offsetsIn(this.commandBytes, 8).find(holdsNames);
    if (nameField === undefined) return undefined;
    const spec = this.describe(root, nameField, undefined);
    if (spec.options.length <= 1 && spec.subcommands.length === 0) return undefined;
    const hasVersion = this.version.major === 2 || this.textsOf(root).some((text) => VERSION.test(text));
    const hasOwn = spec.options.some((option) => option.names.includes('--version') && !isUnusedVersion(option));
    spec.options = spec.options.filter((option) => (hasVersion && !hasOwn) || !isUnusedVersion(option));
    if (hasVersion) this.addSwitch(spec.options, '-V', '--version', 'Print version');
    return spec;
  }

  private isName(address: number): boolean {
    const text = this.shapes.textAt(address) ?? '';
    return NAME.test(text) && !VERSION.test(text);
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
      // clap 2 goes on to positional arguments and to copies of the global ones, which have no place of their own here.
      if (!node.arguments.has(kind) && this.holdsArguments(vector, kind)) node.arguments.set(kind, vector);
    }
    return node;
  }

  /** Structs of their owner's type have their characters where it has. */
  private holdsCommands(vector: Structs, owner: number): boolean {
    const last = this.shapes.characterFields(vector).at(-1);
    if (vector.size < COMMAND_BYTES || last === undefined) return false;
    return this.shapes.characterFields({ ...vector, addresses: [owner] }).includes(last);
  }

  /** All but a flag have a short name and a delimiter. */
  private holdsArguments(vector: Structs, kind: ArgumentsKind): boolean {
    const count = this.shapes.characterFields(vector).length;
    return count >= (kind === 'flags' ? 1 : 2);
  }

  /** `inherited` is undefined for the root. */
  private describe(node: Node, nameField: number, inherited: readonly OptionSpec[] | undefined): SubcommandSpec {
    const own = [...node.arguments].flatMap(([kind, { addresses }]) =>
      addresses.flatMap((address) => this.readers.get(kind)?.read(address) ?? []),
    );
    const above = (inherited ?? []).filter(
      ({ names }) => !own.some(({ option }) => option.names.includes(names.at(-1) as string)),
    );
    // clap 3 marks its own `--version` as global, but hands it down only when asked to.
    const globals = [
      ...own
        .filter(({ isGlobal, option }) => isGlobal && !option.names.includes('--version'))
        .map(({ option }) => option),
      ...above,
    ];
    const options = [...own.map(({ option }) => option), ...above].filter(
      (option) => !inherited || !isUnusedVersion(option),
    );
    this.addSwitch(options, '-h', '--help', 'Print help');
    const subcommands = node.children.map((child) => this.describe(child, nameField, globals));
    if (subcommands.length > 0)
      subcommands.push({ name: 'help', description: 'Print the help of a subcommand', options: [], subcommands: [] });
    const description = this.textsOf(node)
      .filter((text) => text.trim().includes(' ') && !NO_SUMMARY.test(text) && !VERSION.test(text))
      .sort((a, b) => a.length - b.length)[0];
    return {
      name: this.shapes.textAt(node.address + nameField) ?? '',
      ...(description && { description }),
      options,
      subcommands,
    };
  }

  /** What clap adds by itself. Version 3 adds the long name at once, and the short one later if that is still free. */
  private addSwitch(options: OptionSpec[], short: string, long: string, description: string): void {
    const isFree = (name: string): boolean => !options.some(({ names }) => names.includes(name));
    if (isFree(long))
      options.push({ names: [short, long].filter(isFree), argument: 'none', description, source: 'clap' });
    const index = options.findIndex(({ names }) => names.join() === long);
    const lone = this.version.major === 3 && isFree(short) ? options[index] : undefined;
    if (lone) options[index] = { ...lone, names: [short, long] };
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

/** clap 3 gives every command this option, and takes it away again from those that have no version, or their own. */
function isUnusedVersion({ names, description }: OptionSpec): boolean {
  return names.join() === '--version' && description === 'Print version information';
}
