import { isWithin, type Task } from '../../gaps/budget.js';
import { InputError } from '../../host/errors.js';
import type { Host } from '../../host/host.js';
import type { OpenFile } from '../../host/open-file.js';
import type { Decoder } from '../arch/decoder.js';
import type { Import } from '../image/image.js';
import type { ByteSource } from '../image/memory.js';
import { openImage } from '../image/open-image.js';
import { type Callee, Module } from './module.js';

/** Each library has an address range of its own, the same for all its users. */
const LIBRARY_SPACING = 2 ** 34;
/** So that the last range ends at 2^47, below the tracer's stack and heap. */
const LIBRARY_SLOTS = 2 ** 13;
/** Many programs share a few libraries, whose scans are worth keeping; each costs memory. */
const MAX_REMEMBERED_LIBRARIES = 24;
/** Bounds the files that a damaged list of libraries makes us open. */
const MAX_LIBRARIES = 256;
const SEARCHING: Task = { doing: 'searching its libraries', unit: 'files' };
/** glibc's, musl's and Apple's. */
const C_LIBRARY_NAME = /^libc\.(?:so|musl)|^libSystem\./;

/** A library that outlives one analysis, and reads through the file of whichever analysis is using it. */
class Library implements ByteSource {
  readonly size: number;
  readonly module: Module;

  constructor(
    public file: OpenFile,
    realPath: string,
    readonly slot: number,
    decoder: Decoder,
  ) {
    this.size = file.size;
    this.module = new Module(openImage(this, [decoder.architecture], slot * LIBRARY_SPACING), realPath, decoder);
  }

  read(offset: number, length: number, space?: Buffer): Buffer {
    return this.file.read(offset, length, space);
  }
}

/** By path and stamp, the least recently used first. */
const remembered = new Map<string, Library>();
let lastSlot = 0;

/** Undefined for a library of another machine, which the loader passes over. */
function openLibrary(path: string, host: Host, decoder: Decoder): Library | undefined {
  const file = host.open(path);
  const realPath = host.realPath(path);
  const key = `${host.stamp(path)} ${realPath}`;
  const library = remembered.get(key) ?? new Library(file, realPath, freeSlot(), decoder);
  if (library.module.image.machine !== decoder.architecture) return undefined;
  library.file = file;
  remembered.delete(key);
  remembered.set(key, library);
  if (remembered.size > MAX_REMEMBERED_LIBRARIES) remembered.delete(remembered.keys().next().value as string);
  return library;
}

function freeSlot(): number {
  do lastSlot = (lastSlot % LIBRARY_SLOTS) + 1;
  while ([...remembered.values()].some(({ slot }) => slot === lastSlot));
  return lastSlot;
}

/** One address space that holds a program and, as they are needed, its libraries. Nothing is loaded to be run. */
export class Process {
  private readonly bySlot = new Map<number, Module>();
  private readonly loadOrder: Module[];
  private readonly waiting: [name: string, user: Module][] = [];
  private readonly requested = new Set<string>();
  private readonly definitions = new Map<number, number>();

  constructor(
    readonly program: Module,
    readonly host: Host,
    private readonly decoder: Decoder,
  ) {
    this.loadOrder = [];
    this.register(this.program);
  }

  /** The module whose range, stand-ins for imports included, would hold this address. */
  moduleAt(address: number): Module {
    return address < LIBRARY_SPACING
      ? this.program
      : (this.bySlot.get(Math.floor(address / LIBRARY_SPACING)) ?? this.program);
  }

  /** For a place in an imported symbol, the same place in the library that defines it, unless that is the C library. */
  definitionOf(address: number): number {
    const user = this.moduleAt(address);
    const imported = user.image.relocations.importAt(address);
    if (!imported) return address;
    const definition =
      this.definitions.get(address) ??
      (this.isFromCLibrary(address, user) ? address : (this.search(imported, user) ?? address));
    this.definitions.set(address, definition);
    return definition;
  }

  /** The entry of a callee, in whichever file. Undefined inside the C library, which parses no program's options. */
  codeOf({ address }: Callee): number | undefined {
    const entry = this.definitionOf(address);
    const module = this.moduleAt(entry);
    return module.image.isCode(entry) && (module === this.program || !module.isCLibrary) ? entry : undefined;
  }

  /** Each library that is searched is one more file to check at every TAB, and this one holds nothing of a program's. */
  private isFromCLibrary(address: number, user: Module): boolean {
    const library = user.image.relocations.libraryOf(address);
    if (library !== undefined) return C_LIBRARY_NAME.test(library);
    return user === this.program && user.image.libraries.every((name) => C_LIBRARY_NAME.test(name));
  }

  private search({ name, offset }: Import, user: Module): number | undefined {
    for (let index = 0; index < this.loadOrder.length || this.loadNext(); index++) {
      const module = this.loadOrder[index] as Module;
      const found = module === user ? undefined : module.image.symbols.find(name);
      if (found !== undefined && !module.image.relocations.importAt(found)) return found + offset;
    }
    return undefined;
  }

  private register(module: Module): void {
    this.loadOrder.push(module);
    for (const name of module.image.libraries) {
      if (!this.requested.has(name) && isWithin(this.requested.size + 1, MAX_LIBRARIES, SEARCHING))
        this.waiting.push([name, module]);
      this.requested.add(name);
    }
  }

  /** Breadth first, which is the order that the loader searches for a symbol in. */
  private loadNext(): boolean {
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      const [name, { image, realPath }] = next;
      for (const path of image.libraryCandidates(name, realPath, this.program, this.host)) {
        const library = this.tryLibrary(path);
        if (!library) continue;
        this.bySlot.set(library.slot, library.module);
        this.register(library.module);
        return true;
      }
    }
    return false;
  }

  private tryLibrary(path: string): Library | undefined {
    try {
      return openLibrary(path, this.host, this.decoder);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
