/**
 * What a relocation writes: an address in the same file, a symbol's address plus an addend, a symbol's address alone,
 * or a copy of a library's variable.
 */
export type RelocationEffect = 'relative' | 'symbol' | 'slot' | 'copy';

/** What a file format has to know of a machine. Each architecture states its own. */
export interface Machine {
  /** As Node's `process.arch` has it. */
  name: string;
  pointerBytes: number;
  littleEndian: boolean;
  elf: {
    /** The header's `e_machine`. */
    number: number;
    /** By relocation type. Other types are not applied. */
    relocations: Readonly<Record<number, RelocationEffect>>;
    /** The directory under `lib/` where Debian and its kin keep this machine's libraries. */
    multiarch: string;
  };
  macho: {
    cpuType: number;
    /** Its place among the registers that a program starts with. */
    programCounter: number;
  };
}
