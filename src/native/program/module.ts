import type { Architecture } from '../arch/architecture.js';
import type { Decoder } from '../arch/decoder.js';
import type { Instruction } from '../arch/ir.js';
import type { Reference, Use } from '../arch/reference-list.js';
import type { Image } from '../image/image.js';
import type { Chunk } from '../image/memory.js';
import { contains, type Range } from '../image/range.js';
import { Fragments } from './fragments.js';
import { ReferenceIndex } from './references.js';

/** What a call to some address really reaches, once a PLT stub is passed. */
export interface Callee {
  address: number;
  name: string | undefined;
  /** Defined in another file, so `address` is a stand-in. */
  imported: boolean;
}

/** Apple's compiler calls this before it makes a large frame. It keeps every register, arguments too. */
export function isStackProbe({ name }: Callee): boolean {
  return name?.endsWith('_chkstk_darwin') ?? false;
}

/** The longest PLT stub: AArch64's, with a landing pad and pointer authentication. */
const MAX_STUB_BYTES = 24;
/** Start-up code reaches its first call within this. */
const MAX_ENTRY_BYTES = 64;
/** In a file above the first size, a gap in the unwind table below the second is taken for one function. */
const [LARGE_BYTES, SMALL_GAP_BYTES] = [1 << 20, 4096];
/** A signed byte of displacement, and the two bytes of the jump itself. */
const SHORT_JUMP_REACH = 130;
/** Bounds the memory of a library's module, which outlives one analysis. */
const MAX_REMEMBERED_INSTRUCTIONS = 60_000;
/** Some dozens of instructions, and seldom across the end of a page. */
const CODE_WINDOW_BYTES = 256;

/** The code of one file: its instructions, decoded on demand, its functions, and who calls whom. */
export class Module {
  readonly architecture: Architecture;
  private readonly instructions = new Map<number, Instruction>();
  private readonly callees = new Map<number, Callee>();
  private readonly scratch: Buffer;
  private readonly fragments: Fragments | undefined;
  /** The code that was last decoded from. */
  private code: Chunk = { address: 0, bytes: Buffer.alloc(0) };
  private index: ReferenceIndex | undefined;
  private readonly guessedFunctions = new Map<number, Range>();
  private startsPrograms: boolean | undefined;

  constructor(
    readonly image: Image,
    readonly realPath: string,
    private readonly decoder: Decoder,
  ) {
    this.architecture = decoder.architecture;
    this.scratch = Buffer.alloc(this.architecture.maxInstructionBytes);
    this.fragments = Fragments.of(image, this.architecture, (address) => this.decodeAlone(address));
  }

  get references(): ReferenceIndex {
    this.index ??= new ReferenceIndex(this.image, this.architecture, this.fragments);
    return this.index;
  }

  get isStatic(): boolean {
    return this.image.libraries.length === 0;
  }

  get isCLibrary(): boolean {
    this.startsPrograms ??= this.image.symbols.find('__libc_start_main') !== undefined;
    return this.startsPrograms;
  }

  instruction(address: number): Instruction {
    // An offset is a small integer wherever the file is placed, and so a faster key.
    const key = (address - this.image.extent.start) | 0;
    let instruction = this.instructions.get(key);
    if (!instruction) {
      instruction = this.decode(address);
      if (this.instructions.size >= MAX_REMEMBERED_INSTRUCTIONS) this.instructions.clear();
      this.instructions.set(key, instruction);
    }
    return instruction;
  }

  /** For a caller that keeps what it has decoded by itself. */
  decode(address: number): Instruction {
    const instruction = this.decodeAlone(address);
    return this.fragments?.spliced(instruction) ?? instruction;
  }

  after(instruction: Instruction): Instruction {
    instruction.following ??= this.instruction(instruction.next);
    return instruction.following;
  }

  /** From unwind information; where there is none, from one address that is called to the next. */
  functionAt(address: number): Range {
    const { unwindTable, extent } = this.image;
    const preceding = unwindTable?.preceding(address);
    if (preceding && contains(preceding, address)) return preceding;
    const section = this.image.codeRanges().find((range) => contains(range, address)) ?? extent;
    const gap = {
      start: Math.max(preceding?.end ?? 0, section.start),
      end: Math.min(unwindTable?.nextStart(address) ?? extent.end, section.end),
    };
    // Start-up code, or a few stubs in a large file, are not worth a scan of all of it.
    if (address === this.image.entry) return { start: address, end: Math.min(gap.end, address + MAX_ENTRY_BYTES) };
    if (extent.end - extent.start > LARGE_BYTES && gap.end - gap.start <= SMALL_GAP_BYTES) return gap;
    const guessed = this.guessedFunctions.get(address) ?? this.references.betweenTargets(address, gap);
    this.guessedFunctions.set(address, guessed);
    return guessed;
  }

  /** Where calls to a named function lead: its import, or else its definition in this file. */
  addressOf(name: string): number | undefined {
    const { image } = this;
    const dynamic = image.relocations.imports.get(name) ?? image.symbols.find(name);
    return dynamic ?? (this.isStatic ? image.functionSymbols.find(name) : undefined);
  }

  callee(target: number): Callee {
    let callee = this.callees.get(target);
    if (!callee) {
      const { memory, relocations } = this.image;
      const slot = this.stubSlot(target);
      const address =
        (slot !== undefined &&
          relocations.isSymbolSlot(slot) &&
          memory.integer(slot, this.architecture.pointerBytes)) ||
        target;
      const imported = relocations.importAt(address)?.name;
      const name = imported ?? this.nameOf((slot !== undefined && this.resolverBehind(target)) || address);
      callee = { address, name, imported: imported !== undefined };
      this.callees.set(target, callee);
    }
    return callee;
  }

  /** If this is a static program's stub for a function that is chosen at start-up, the code that chooses. */
  resolverBehind(stub: number): number | undefined {
    const slot = this.isStatic ? this.stubSlot(stub) : undefined;
    return slot === undefined ? undefined : this.image.resolverOf(slot);
  }

  /** Places that call, jump to or take the address of these functions, directly or through the GOT or PLT. */
  usesOf(functions: ReadonlySet<number>): Pick<Reference, 'site' | 'target'>[] {
    const { references, image } = this;
    const slots = new Set([...functions].flatMap((address) => image.relocations.slotsOf(address)));
    const entrances = new Set([...functions].filter((address) => image.isCode(address)));
    const uses = [...entrances].flatMap((target) => this.shortJumpsTo(target).map((site) => ({ site, target })));
    for (const { site, target: slot } of slots.size > 0 ? references.to(slots) : []) {
      const target = image.memory.integer(slot, this.architecture.pointerBytes) as number;
      const near = references.into({ start: site - MAX_STUB_BYTES, end: site + 1 });
      const stubs = near.filter((reference) => this.callee(reference.target).address === target);
      if (stubs.length === 0) uses.push({ site, target });
      for (const stub of stubs) entrances.add(stub.target);
    }
    return [
      ...uses,
      ...references.to(entrances).map(({ site, target }) => ({ site, target: this.callee(target).address })),
    ];
  }

  /** The entries of the functions that make one of these uses of some static memory. */
  usersOf(range: Range, uses: readonly Use[]): number[] {
    const references = this.references.into(range).filter(({ use }) => uses.includes(use));
    return [...new Set(references.map(({ site }) => this.functionAt(site).start))];
  }

  /** An address as `objdump` would show it. */
  describe(address: number): string {
    return `0x${(address - this.image.bias).toString(16)} in ${this.realPath}`;
  }

  private decodeAlone(address: number): Instruction {
    return this.decoder.decode(this.bytesOfInstruction(address), address);
  }

  private stubSlot(address: number): number | undefined {
    const { image, architecture } = this;
    if (image.stubSlot) return image.stubSlot(address);
    return architecture.stubSlot({ address, bytes: image.memory.bytes(address, MAX_STUB_BYTES) });
  }

  /** They last until the next call. Copying a few bytes costs far less than making a Buffer for them. */
  private bytesOfInstruction(address: number): Buffer {
    const { scratch, image } = this;
    let offset = address - this.code.address;
    if (!(offset >= 0 && offset + scratch.length <= this.code.bytes.length)) {
      const bytes = image.memory.bytes(address, image.isCode(address) ? CODE_WINDOW_BYTES : 0);
      if (bytes.length < scratch.length || !image.isCode(address + bytes.length - 1))
        return bytes.subarray(0, scratch.length);
      this.code = { address, bytes };
      offset = 0;
    }
    const { bytes } = this.code;
    for (let index = 0; index < scratch.length; index++) scratch[index] = bytes[offset + index] as number;
    return scratch;
  }

  private shortJumpsTo(target: number): number[] {
    const address = Math.max(target - SHORT_JUMP_REACH, this.image.memory.segmentAt(target)?.start ?? 0);
    const bytes = this.image.memory.bytes(address, 2 * SHORT_JUMP_REACH);
    return this.architecture.shortJumps?.({ address, bytes }, target) ?? [];
  }

  private nameOf(address: number): string | undefined {
    return this.isStatic ? this.image.functionSymbols.nameAt(address) : this.image.relocations.nameOf(address);
  }
}
