import { DynamicSection } from './dynamic.js';
import { UnwindTable } from './eh-frame.js';
import { type ByteSource, type ElfHeader, ET_DYN, readHeader } from './header.js';
import { Memory } from './memory.js';
import { Relocations } from './relocations.js';
import { readSections, type Section, SHT_PROGBITS } from './sections.js';
import {
  contains,
  PT_DYNAMIC,
  PT_GNU_EH_FRAME,
  PT_GNU_RELRO,
  PT_LOAD,
  type Range,
  readSegments,
  type Segment,
} from './segments.js';
import { DynamicSymbols, readFunctionSymbols } from './symbols.js';

/** A position-independent program is placed here, so that no small integer passes for a pointer. */
const PROGRAM_BASE = 0x1000_0000;
const NOT_PROGRAM_DATA = /^\.(?:eh_frame|gcc_except_table|interp|gopclntab|typelink|itablink|debug|sframe)/;

/**
 * An ELF file as a loader would lay it out, read on demand. Every address here has `bias` added. Any class and byte
 * order gives its bytes; symbols and relocations are read for 64-bit little-endian files alone.
 */
export class ElfImage {
  readonly header: ElfHeader;
  readonly bias: number;
  readonly extent: Range;
  /** With relocations applied. */
  readonly memory: Memory;
  readonly dynamic: DynamicSection;
  readonly symbols: DynamicSymbols;
  private readonly segments: Segment[];
  private readonly unrelocated: Memory;
  private readonly readOnlyAfterLoad: Range | undefined;
  private readonly cached: {
    sections?: Section[];
    code?: Range[];
    relocations?: Relocations;
    unwind?: { table: UnwindTable | undefined };
    functionSymbols?: Map<string, number>;
  } = {};

  /** Throws an InputError for a file that is no whole ELF program or library. */
  constructor(
    private readonly source: ByteSource,
    base: number = PROGRAM_BASE,
  ) {
    this.header = readHeader(source);
    this.bias = this.header.type === ET_DYN ? base : 0;
    this.segments = readSegments(source, this.header, this.bias);
    const loaded = this.segments.filter((segment) => segment.type === PT_LOAD);
    this.extent = {
      start: loaded.reduce((lowest, { start }) => Math.min(lowest, start), Number.POSITIVE_INFINITY),
      end: loaded.reduce((highest, { end }) => Math.max(highest, end), 0),
    };
    this.unrelocated = new Memory(source, loaded);
    this.memory = new Memory(source, loaded, (chunk) => this.relocations.apply(chunk));
    const { is64, littleEndian } = this.header.layout;
    const dynamic = is64 && littleEndian ? this.segmentOfType(PT_DYNAMIC) : undefined;
    this.dynamic = new DynamicSection(this.unrelocated, dynamic, this.bias);
    this.symbols = new DynamicSymbols(this.unrelocated, this.dynamic);
    this.readOnlyAfterLoad = this.segmentOfType(PT_GNU_RELRO);
  }

  get entry(): number {
    return this.header.entry + this.bias;
  }

  get sections(): Section[] {
    this.cached.sections ??= readSections(this.source, this.header, this.bias);
    return this.cached.sections;
  }

  get relocations(): Relocations {
    if (!this.cached.relocations) {
      const firstStandIn = (Math.floor(this.extent.end / 2 ** 20) + 2) * 2 ** 20;
      const { unrelocated, dynamic, symbols, header } = this;
      this.cached.relocations = new Relocations(unrelocated, dynamic, symbols, header.machine, firstStandIn);
    }
    return this.cached.relocations;
  }

  get unwindTable(): UnwindTable | undefined {
    this.cached.unwind ??= { table: this.readUnwindTable() };
    return this.cached.unwind.table;
  }

  get functionSymbols(): Map<string, number> {
    this.cached.functionSymbols ??= readFunctionSymbols(this.source, this.sections, this.bias);
    return this.cached.functionSymbols;
  }

  isCode(address: number): boolean {
    return this.memory.segmentAt(address)?.executable ?? false;
  }

  /** Stricter than `isCode`: on some machines, constants share the code's segment. */
  isFunction(address: number): boolean {
    if (!this.isCode(address)) return false;
    const preceding = this.unwindTable?.preceding(address);
    return (
      preceding?.start === address ||
      (this.sections.length > 0 && this.codeRanges().some((range) => contains(range, address)))
    );
  }

  /** True where the running program cannot have changed what the file holds. */
  isConstant(address: number): boolean {
    const segment = this.memory.segmentAt(address);
    if (!segment) return false;
    return !segment.writable || (this.readOnlyAfterLoad !== undefined && contains(this.readOnlyAfterLoad, address));
  }

  codeRanges(): Range[] {
    this.cached.code ??= this.ranges((part) => part.executable);
    return this.cached.code;
  }

  /** Where string constants are. Without section headers this can include code. */
  readOnlyRanges(): Range[] {
    const ranges = this.ranges((part) => !part.executable && !part.writable);
    const hasDataSegment = this.sections.length > 0 || ranges.some((range) => range.start > this.extent.start);
    return hasDataSegment ? ranges : [...ranges, ...this.codeRanges()];
  }

  /** Initialized data that is writable, or was until relocation: where tables of pointers mostly are. */
  dataRanges(): Range[] {
    return this.ranges((part) => part.writable);
  }

  /** Where tables of pointers can be. With no relocations to apply, constant ones are in read-only data. */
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
