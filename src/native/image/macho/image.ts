import { basename } from 'node:path';
import type { Host } from '../../../host/host.js';
import type { Image, LoadedFile, SectionRole } from '../image.js';
import type { Machine } from '../machine.js';
import { type ByteSource, Memory } from '../memory.js';
import { contains, type Range, spanOf } from '../range.js';
import { firstStandIn } from '../stand-ins.js';
import { readChains } from './chains.js';
import { Commands, LC, uint64 } from './commands.js';
import { Fixups } from './fixups.js';
import { FunctionStarts } from './function-starts.js';
import { readHeader } from './header.js';
import { dylibCandidates } from './library-search.js';
import { readOpcodes } from './opcodes.js';
import { type Layout, readLayout, type Section } from './segments.js';
import { indirectName, Symbols } from './symbols.js';

const SECTION_NAMES: Readonly<Record<SectionRole, readonly string[]>> = {
  goMetadata: ['__go_buildinfo', '__gopclntab'],
  goModuleData: ['__go_module', '__noptrdata'],
  exceptionTables: ['__gcc_except_tab'],
  addressSlots: ['__got'],
  nodeBlob: ['__NODE_SEA_BLOB'],
  threadVariables: ['__thread_data', '__thread_bss'],
};
const NOT_PROGRAM_DATA = /^__(?:eh_frame|unwind_info|gcc_except_tab|gopclntab|typelink|itablink|init_offsets)/;
/** The types of section that are all zeros, and not in the file. */
const ZERO_FILLED = [0x1, 0xc, 0x12];
const [S_MOD_INIT_FUNC_POINTERS, S_INIT_FUNC_OFFSETS] = [0x9, 0x16];

/** A 64-bit little-endian program or library of macOS. */
export class MachImage implements Image {
  readonly platform = 'darwin';
  readonly machine: Machine | undefined;
  readonly machineName: string;
  readonly bias: number;
  readonly extent: Range;
  readonly memory: Memory;
  readonly symbols: Symbols;
  readonly functionSymbols: Symbols;
  readonly libraries: readonly string[];
  readonly hasSections = true;
  private readonly commands: Commands;
  private readonly layout: Layout;
  private readonly sections: Section[];
  private readonly code: Range[];
  private readonly constantData: Range[];
  private readonly cached: { fixups?: Fixups; starts?: { table: FunctionStarts | undefined } } = {};

  /** Throws an InputError for a file that is no whole Mach-O program or library. */
  constructor(
    private readonly source: ByteSource,
    machines: readonly Machine[],
    base: number,
  ) {
    const header = readHeader(source, machines);
    this.machine = header.machine;
    this.machineName = `Mach-O's processor 0x${header.cpuType.toString(16)}`;
    this.commands = new Commands(source, header);
    this.layout = readLayout(this.commands, header, base);
    this.bias = this.layout.bias;
    const mapped = this.layout.segments.filter(({ isMapped }) => isMapped);
    this.extent = spanOf(mapped);
    this.memory = new Memory(source, mapped, (chunk) => this.relocations.apply(chunk));
    this.sections = mapped.flatMap(({ sections }) => sections);
    this.code = this.ranges(({ executable }) => executable);
    this.constantData = this.sections.filter(({ writable, isConstant }) => writable && isConstant);
    this.symbols = Symbols.exported(this.commands, this.bias);
    this.functionSymbols = Symbols.all(this.commands, this.bias);
    this.libraries = this.commands.paths(LC.LOAD_DYLIB).map((path) => basename(path));
  }

  /** Only Go's linker, and those from before 2012, give a program start-up code of its own. */
  get entry(): number {
    const [thread] = this.commands.all(LC.UNIXTHREAD);
    if (!thread || !this.machine) return this.layout.origin;
    return uint64(thread, 16 + 8 * this.machine.macho.programCounter) + this.bias;
  }

  get main(): number | undefined {
    const [command] = this.commands.all(LC.MAIN);
    const address = command && this.layout.origin + uint64(command, 8);
    return address && this.isCode(address) ? address : undefined;
  }

  get relocations(): Fixups {
    if (!this.cached.fixups) {
      const { commands, layout } = this;
      const fixups = new Fixups(layout, this.symbols, this.libraries, firstStandIn(this.extent));
      readOpcodes(commands, layout.segments, fixups);
      readChains(commands.table(LC.DYLD_CHAINED_FIXUPS), new Memory(this.source, this.memory.segments), layout, fixups);
      this.cached.fixups = fixups;
    }
    return this.cached.fixups;
  }

  get unwindTable(): FunctionStarts | undefined {
    if (!this.cached.starts) {
      const table = this.commands.table(LC.FUNCTION_STARTS);
      this.cached.starts = { table: table[0] ? new FunctionStarts(table, this.layout.origin, this.code) : undefined };
    }
    return this.cached.starts.table;
  }

  initializers(limit: number): number[] {
    const entries: number[] = [];
    for (const { type, start, end } of this.sections) {
      const size = type === S_MOD_INIT_FUNC_POINTERS ? 8 : type === S_INIT_FUNC_OFFSETS ? 4 : 0;
      for (let at = start; size > 0 && at < end && entries.length < limit; at += size)
        entries.push((this.memory.integer(at, size) ?? 0) + (size === 4 ? this.layout.origin : 0));
    }
    return entries;
  }

  stubSlot(address: number): number | undefined {
    const section = this.sections.find((each) => each.stubBytes > 0 && contains(each, address));
    if (!section || (address - section.start) % section.stubBytes !== 0) return undefined;
    const index = (address - section.start) / section.stubBytes;
    const name = indirectName(this.commands, section.firstIndirect + index);
    const { relocations } = this;
    return relocations.slotsOf(relocations.imports.get(name) ?? this.symbols.find(name) ?? Number.NaN)[0];
  }

  resolverOf(): undefined {
    return undefined;
  }

  sectionsFor(role: SectionRole): Range[] {
    return this.sections.filter(({ name }) => SECTION_NAMES[role].includes(name));
  }

  libraryCandidates(name: string, realPath: string, program: LoadedFile, host: Host): Iterable<string> {
    const user = { runPaths: this.commands.paths(LC.RPATH), realPath };
    const root = program.image instanceof MachImage ? program.image.commands.paths(LC.RPATH) : [];
    const path = this.commands.paths(LC.LOAD_DYLIB)[this.libraries.indexOf(name)] ?? name;
    return dylibCandidates(path, user, { runPaths: root, realPath: program.realPath }, host);
  }

  isCode(address: number): boolean {
    return holds(this.code, address);
  }

  isFunction(address: number): boolean {
    return this.isCode(address);
  }

  isConstant(address: number): boolean {
    const segment = this.memory.segmentAt(address);
    return segment !== undefined && (!segment.writable || holds(this.constantData, address));
  }

  codeRanges(): Range[] {
    return this.code;
  }

  readOnlyRanges(): Range[] {
    return this.ranges(({ executable, writable }) => !executable && !writable);
  }

  dataRanges(): Range[] {
    return this.ranges(({ writable }) => writable);
  }

  pointerRanges(): Range[] {
    return this.bias === 0 ? [...this.dataRanges(), ...this.readOnlyRanges()] : this.dataRanges();
  }

  private ranges(wanted: (section: Section) => boolean): Range[] {
    return this.sections.filter(
      (each) => wanted(each) && !ZERO_FILLED.includes(each.type) && !NOT_PROGRAM_DATA.test(each.name),
    );
  }
}

function holds(ranges: readonly Range[], address: number): boolean {
  for (const range of ranges) if (contains(range, address)) return true;
  return false;
}
