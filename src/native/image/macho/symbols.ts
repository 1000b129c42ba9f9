import { type Commands, LC, MAX_TEXT_BYTES, textAt, uint32, uint64 } from './commands.js';

const SYMBOL_BYTES = 16;
/** The bits of `n_type` that tell a debugger's entries and the kinds of symbol, and the kind that lies in a section. */
const [N_KIND, N_SECT] = [0xee, 0x0e];

/** A symbol as C spells it: without its underscore, or the ending of a variant, as in `_stat$INODE64`. */
export function sourceName(symbol: string): string {
  return symbol.replace(/^_|\$[A-Z][A-Z\d_$]*$|\$1050$/g, '');
}

/** Some of the symbols that a file defines. They are read when the first is asked for. */
export class Symbols {
  private tables: { symbols: Buffer; names: Buffer } | undefined;
  private byName: Map<string, number> | undefined;
  /** Where each one's name starts. */
  private byAddress: Map<number, number> | undefined;

  constructor(
    private readonly commands: Commands,
    private readonly bias: number,
    private readonly first: number,
    private readonly count: number,
  ) {}

  /** Those that other files can use. `strip` leaves them in a library. */
  static exported(commands: Commands, bias: number): Symbols {
    return new Symbols(commands, bias, commands.field(LC.DYSYMTAB, 2), commands.field(LC.DYSYMTAB, 3));
  }

  static all(commands: Commands, bias: number): Symbols {
    return new Symbols(commands, bias, 0, commands.field(LC.SYMTAB, 1));
  }

  find(name: string): number | undefined {
    this.byName ??= new Map(this.entries().map(([address, start]) => [this.nameFrom(start), address]));
    return this.byName.get(name);
  }

  nameAt(address: number): string | undefined {
    this.byAddress ??= new Map(this.entries());
    const start = this.byAddress.get(address);
    return start === undefined ? undefined : this.nameFrom(start);
  }

  private get read(): { symbols: Buffer; names: Buffer } {
    const { commands, first, count } = this;
    this.tables ??= {
      symbols: commands.read(commands.field(LC.SYMTAB, 0) + first * SYMBOL_BYTES, count * SYMBOL_BYTES),
      names: commands.table(LC.SYMTAB, 2),
    };
    return this.tables;
  }

  private nameFrom(start: number): string {
    return sourceName(textAt(this.read.names, start));
  }

  private entries(): [address: number, nameStart: number][] {
    const { symbols } = this.read;
    const entries: [number, number][] = [];
    for (let at = 0; at + SYMBOL_BYTES <= symbols.length; at += SYMBOL_BYTES) {
      if ((symbols.readUInt8(at + 4) & N_KIND) === N_SECT)
        entries.push([uint64(symbols, at + 8) + this.bias, uint32(symbols, at)]);
    }
    return entries;
  }
}

/** The name of the symbol that a stub stands for. `index` is its place in the table of indirect symbols. */
export function indirectName(commands: Commands, index: number): string {
  const symbol = uint32(commands.read(commands.field(LC.DYSYMTAB, 12) + 4 * index, 4), 0);
  const start = uint32(commands.read(commands.field(LC.SYMTAB, 0) + symbol * SYMBOL_BYTES, 4), 0);
  const length = Math.min(commands.field(LC.SYMTAB, 3) - start, MAX_TEXT_BYTES);
  return sourceName(textAt(commands.read(commands.field(LC.SYMTAB, 2) + start, length), 0));
}
