import type { Host } from '../../../host/host.js';
import type { Image, LoadedFile, SectionRole } from '../image.js';
import type { Machine } from '../machine.js';
import { type ByteSource, Memory, type Segment } from '../memory.js';
import { contains, type Range, spanOf } from '../range.js';
import { firstStandIn } from '../stand-ins.js';
import { DT, DynamicSection } from './dynamic.js';
import { UnwindTable } from './eh-frame.js';
import { describeMachine, type ElfHeader, ET_DYN, machineOf, readHeader } from './header.js';
import { LibrarySearch } from './library-search.js';
import { ElfRelocations, readResolvers } from './relocations.js';
import { readSections, type Section, SHT_PROGBITS } from './sections.js';
import { type ElfSegment, PT_DYNAMIC, PT_GNU_EH_FRAME, PT_GNU_RELRO, PT_LOAD, readSegments } from './segments.js';
import { DynamicSymbols, FunctionSymbols } from './symbols.js';

const SECTION_NAMES: Readonly<Record<SectionRole, readonly string[]>> = {
  goMetadata: ['.go.buildinfo', '.gopclntab', '.note.go.buildid'],
  goModuleData: ['.go.module', '.noptrdata'],
  exceptionTables: ['.gcc_except_table'],
  addressSlots: ['.got'],
  nodeBlob: [],
  threadVariables: [],
};
const NOT_PROGRAM_DATA = /^\.(?:eh_frame|gcc_except_table|interp|gopclntab|typelink|itablink|debug|sframe)/;

/** Any class and byte order gives its bytes; symbols and relocations are read for 64-bit little-endian files alone. */
export class ElfImage implements Image {
  readonly platform = 'linux';
  readonly machine: Machine | undefined;
  readonly libraries: readonly string[];
  readonly bias: number;
  readonly extent: Range;
  readonly memory: Memory;
  readonly symbols: DynamicSymbols;
  private readonly header: ElfHeader;
  private readonly dynamic: DynamicSection;
  private readonly segments: ElfSegment[];
  private readonly unrelocated: Memory;
  private readonly readOnlyAfterLoad: Range | undefined;
  private readonly cached: {
    sections?: Section[];
    code?: Range[];
    relocations?: ElfRelocations;
    unwind?: { table: UnwindTable | undefined };
    resolvers?: Map<number, number>;
    functionSymbols?: FunctionSymbols;
  } = {};

  /** Throws an InputError for a file that is no whole ELF program or library. */
  constructor(
    private readonly source: ByteSource,
    machines: readonly Machine[],
    base: number,
  ) {
    this.header = readHeader(source);
    this.machine = machineOf(this.header, machines);
    this.bias = this.header.type === ET_DYN ? base : 0;
    this.segments = readSegments(source, this.header, this.bias);
    const loaded = this.segments.filter((segment) => segment.type === PT_LOAD);
    this.extent = spanOf(loaded);
    this.unrelocated = new Memory(source, loaded);
    this.memory = new Memory(source, loaded, (chunk) => this.relocations.apply(chunk));
    const { is64, littleEndian } = this.header.layout;
    const dynamic = is64 && littleEndian ? this.segmentOfType(PT_DYNAMIC) : undefined;
    this.dynamic = new DynamicSection(this.unrelocated, dynamic, this.bias);
    this.symbols = new DynamicSymbols(this.unrelocated, this.dynamic);
    this.libraries = this.dynamic.strings(DT.NEEDED);
    this.readOnlyAfterLoad = this.segmentOfType(PT_GNU_RELRO);
  }

  get entry(): number {
    return this.header.entry + this.bias;
  }

  get machineName(): string {
    return describeMachine(this.header);
  }

  initializers(limit: number): number[] {
    const start = this.dynamic.address(DT.INIT_ARRAY) ?? 0;
    const length = Math.min((this.dynamic.value(DT.INIT_ARRAYSZ) ?? 0) / 8, limit);
    return Array.from({ length }, (_, index) => this.memory.integer(start + 8 * index, 8) ?? 0);
  }

  get hasSections(): boolean {
    return this.sections.length > 0;
  }

  private get sections(): Section[] {
    this.cached.sections ??= readSections(this.source, this.header, this.bias);
    return this.cached.sections;
  }

  get relocations(): ElfRelocations {
    if (!this.cached.relocations) {
      const { unrelocated, dynamic, symbols, machine } = this;
      this.cached.relocations = new ElfRelocations(
        unrelocated,
        dynamic,
        symbols,
        machine?.elf.relocations ?? {},
        firstStandIn(this.extent),
      );
    }
    return this.cached.relocations;
  }

  get unwindTable(): UnwindTable | undefined {
    this.cached.unwind ??= { table: this.readUnwindTable() };
    return this.cached.unwind.table;
  }

  get functionSymbols(): FunctionSymbols {
    this.cached.functionSymbols ??= new FunctionSymbols(this.source, this.sections, this.bias);
    return this.cached.functionSymbols;
  }

  resolverOf(slot: number): number | undefined {
    this.cached.resolvers ??= readResolvers(this.unrelocated, this.sections, this.bias);
    return this.cached.resolvers.get(slot);
  }

  sectionsFor(role: SectionRole): Range[] {
    return this.sections.filter(({ name }) => SECTION_NAMES[role].includes(name));
  }

  libraryCandidates(name: string, realPath: string, program: LoadedFile, host: Host): Iterable<string> {
    const user = { dynamic: this.dynamic, realPath };
    const root = program.image instanceof ElfImage ? { ...program, dynamic: program.image.dynamic } : user;
    return this.machine ? new LibrarySearch(root, this.machine, host).candidates(name, user) : [];
  }

  isCode(address: number): boolean {
    return this.memory.segmentAt(address)?.executable ?? false;
  }

  isFunction(address: number): boolean {
    if (!this.isCode(address)) return false;
    const preceding = this.unwindTable?.preceding(address);
    return (
      preceding?.start === address ||
      (this.sections.length > 0 && this.codeRanges().some((range) => contains(range, address)))
    );
  }

  isConstant(address: number): boolean {
    const segment = this.memory.segmentAt(address);
    if (!segment) return false;
    return !segment.writable || (this.readOnlyAfterLoad !== undefined && contains(this.readOnlyAfterLoad, address));
  }

  codeRanges(): Range[] {
    this.cached.code ??= this.ranges((part) => part.executable);
    return this.cached.code;
  }

  readOnlyRanges(): Range[] {
    const ranges = this.ranges((part) => !part.executable && !part.writable);
    const hasDataSegment = this.sections.length > 0 || ranges.some((range) => range.start > this.extent.start);
    return hasDataSegment ? ranges : [...ranges, ...this.codeRanges()];
  }

  dataRanges(): Range[] {
    return this.ranges((part) => part.writable);
  }

  pointerRanges(): Range[] {
    return this.bias === 0 ? [...this.dataRanges(), ...this.readOnlyRanges()] : this.dataRanges();
  }

  private ranges(wanted: (part: Section | Segment) => boolean): Range[] {
    const sections = this.sections.filter(
      ({ loaded, type, name }) => loaded && type === SHT_PROGBITS && !NOT_PROGRAM_DATA.test(name),
    );
    return (sections.length > 0 ? sections : this.memory.segments).filter(wanted);
  }

  private segmentOfType(type: number): Segment | undefined {
    return this.segments.find((segment) => segment.type === type);
  }

  private readUnwindTable(): UnwindTable | undefined {
    const header = this.segmentOfType(PT_GNU_EH_FRAME);
    const indexed = header && UnwindTable.fromHeader(this.memory, header.start);
    if (indexed) return indexed;
    const frames = this.sections.find((section) => section.name === '.eh_frame');
    return frames && UnwindTable.fromFrames(this.memory, frames);
  }
}
