import type { ClapVersion } from './arguments.js';
import { MAX_STRUCT_BYTES, offsetsIn, type Shapes } from './shapes.js';

export type Setting =
  | 'subcommandRequired'
  | 'externalSubcommands'
  | 'propagateVersion'
  | 'disableVersionFlag'
  | 'disableHelpFlag'
  | 'disableHelpSubcommand'
  | 'hidden';

/** A command's two sets of bits, which lie side by side. Those that are `global` also hold for all below it. */
export interface SettingBits {
  own: bigint;
  global: bigint;
}

/** The number of each setting's bit, from clap's `AppSettings`. */
type BitNumbers = Readonly<Record<Setting, number>>;
const CLAP_2: BitNumbers = {
  subcommandRequired: 1,
  propagateVersion: 3,
  disableVersionFlag: 11,
  hidden: 12,
  externalSubcommands: 15,
  disableHelpSubcommand: 29,
  disableHelpFlag: 41,
};
const CLAP_3: BitNumbers = {
  ...CLAP_2,
  disableVersionFlag: 10,
  hidden: 11,
  externalSubcommands: 14,
  disableHelpSubcommand: 27,
};

/** clap 4.4 numbered them anew, in 32 bits. 4.4.8 put `FlattenHelp` before those about help, which moved them up. */
function renumbered({ major, minor, patch = 0 }: ClapVersion): BitNumbers {
  const first = major === 4 && minor === 4 && patch < 8 ? 18 : 19;
  return {
    subcommandRequired: 9,
    externalSubcommands: 10,
    disableHelpFlag: first,
    disableHelpSubcommand: first + 1,
    disableVersionFlag: first + 2,
    propagateVersion: first + 3,
    hidden: first + 4,
  };
}

/** Before 4.4, one of the three bits that choose colours is always set, and clap 2 also starts with `UTF8_NONE`. */
const COLOUR_BITS = 0b111n << 21n;
const CLAP_2_DEFAULTS = (1n << 17n) | (1n << 24n);
/** No setting has a higher bit, and each pointer into the traced heap has. */
const BITS_END = 1n << 47n;
/** A `Command` has more than this many bytes of strings and vectors before its small fields. */
const LARGE_FIELDS_BYTES = 400;
const [CHARACTER_BYTES, SMALL_SET_BYTES, LARGE_SET_BYTES] = [4, 4, 8];

export function isRenumbered({ major, minor }: ClapVersion): boolean {
  return major > 4 || (major === 4 && minor >= 4);
}

/** Reads what calls such as `disable_help_flag` left in the commands of one program. */
export class SettingsReader {
  private readonly numbers: BitNumbers;
  private readonly setBytes: number;
  private readonly offset: number | undefined;

  /** `commandBytes` is known only from a vector of subcommands. */
  constructor(
    private readonly shapes: Shapes,
    private readonly version: ClapVersion,
    commands: readonly number[],
    commandBytes: number | undefined,
  ) {
    const isSmall = isRenumbered(version);
    this.numbers = isSmall ? renumbered(version) : version.major === 2 ? CLAP_2 : CLAP_3;
    this.setBytes = isSmall ? SMALL_SET_BYTES : LARGE_SET_BYTES;
    const holdsForMost = (test: (address: number) => boolean) => (offset: number) =>
      2 * commands.filter((command) => test(command + offset)).length > commands.length;
    const size = commandBytes ?? MAX_STRUCT_BYTES;
    const character = offsetsIn(size, CHARACTER_BYTES)
      .filter((offset) => offset >= LARGE_FIELDS_BYTES)
      .filter(holdsForMost((address) => shapes.isNoCharacter(address)))
      .at(commandBytes ? -1 : 0);
    if (isSmall) {
      // Fields of one size lie together: the two sets come just after the command's own letter, or just before it.
      const places = character === undefined ? [] : [character + CHARACTER_BYTES, character - 2 * SMALL_SET_BYTES];
      this.offset = places.find(holdsForMost((address) => this.bitsAt(address) !== undefined));
    } else {
      const places = offsetsIn(character ?? size, LARGE_SET_BYTES);
      this.offset = places.findLast(holdsForMost((address) => this.hasDefaults(address)));
    }
  }

  /** With those that it inherits. None is set where they could not be read. */
  of(command: number, parent: SettingBits | undefined): SettingBits {
    const bits = this.offset === undefined ? undefined : this.bitsAt(command + this.offset);
    const inherited = parent?.global ?? 0n;
    return { own: (bits?.own ?? 0n) | inherited, global: (bits?.global ?? 0n) | inherited };
  }

  has({ own }: SettingBits, setting: Setting): boolean {
    return ((own >> BigInt(this.numbers[setting])) & 1n) === 1n;
  }

  private hasDefaults(address: number): boolean {
    const { own = 0n, global = 0n } = this.bitsAt(address) ?? {};
    if (own >= BITS_END) return false;
    return this.version.major === 2 ? (own & CLAP_2_DEFAULTS) === CLAP_2_DEFAULTS : (global & COLOUR_BITS) !== 0n;
  }

  /** Undefined unless all bytes are known, and each global bit is also among the command's own, as clap keeps them. */
  private bitsAt(address: number): SettingBits | undefined {
    const { setBytes } = this;
    const bytes = this.shapes.memory.bytes(address, 2 * setBytes);
    if (!bytes) return undefined;
    const setAt = (offset: number): bigint =>
      setBytes === SMALL_SET_BYTES ? BigInt(bytes.readUInt32LE(offset)) : bytes.readBigUInt64LE(offset);
    const [own, global] = [setAt(0), setAt(setBytes)];
    return (own & global) === global ? { own, global } : undefined;
  }
}
