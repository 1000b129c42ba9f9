import { constantChunks } from '../../native/image/constants.js';
import type { Image } from '../../native/image/image.js';
import type { ByteSource } from '../../native/image/memory.js';
import { type Account, fromCode } from '../../spec/evidence.js';

/** A runtime whose file carries the program itself in a form that no reader of machine code knows. */
interface Runtime {
  name: string;
  /** Completes "it is ...". */
  program: string;
  mark: string;
  /** What a program imports, where the runtime is a shared library. */
  entry?: string;
  /** It has no options or help of its own, so any that the file shows are the program's. */
  isSilent?: true;
}

/** These add their payload to a finished file, as a segment or at its end, and mark its first or last bytes. */
const PACKERS: readonly Runtime[] = [
  { name: 'Bun', program: 'a script that is packed into Bun', mark: '\n---- Bun! ----\n' },
  { name: 'Node', program: 'a script that is packed into Node', mark: 'NODE_SEA_BLOB\0' },
  { name: 'Deno', program: 'a script that is packed into Deno', mark: 'd3n0l4nd' },
];
/** These are linked in, and known by the variable that they read from the environment. */
const LINKED: readonly Runtime[] = [
  { name: 'GHC', program: 'written in Haskell', mark: 'GHCRTS\0', entry: 'hs_main' },
  { name: 'OCaml', program: 'written in OCaml', mark: 'OCAMLRUNPARAM\0', isSilent: true },
];

/** The file's other notes can come before a mark. After one come a few numbers, and padding to the end of a page. */
const EDGE_BYTES = { start: 4096, end: 16 * 1024 + 64 };
/** A runtime that can pack scripts is many times as large, so smaller files are spared the look. */
const MIN_PACKED_BYTES = 1024 * 1024;
const LONGEST_MARK = 32;

/** An account that says whose code the file holds, if that is not the program's. */
export function readRuntime(file: ByteSource, image: Image, path: string): Account[] {
  const runtime = packerOf(file, image) ?? linkedRuntimeOf(image);
  if (!runtime) return [];
  const text = `it is ${runtime.program}, which is not read`;
  const gaps = [{ cause: 'unread-language' as const, text }];
  const owner = !runtime.isSilent && { runtime: runtime.name };
  return [{ ...fromCode(`${runtime.name} in ${path}`), ...owner, options: [], subcommands: [], gaps }];
}

function packerOf(file: ByteSource, image: Image): Runtime | undefined {
  if (file.size < MIN_PACKED_BYTES) return undefined;
  const before = (end: number): Buffer => file.read(Math.max(0, end - EDGE_BYTES.end), Math.min(end, EDGE_BYTES.end));
  // The runtime by itself has its marks too, but among its constants, which come before the last segment.
  const last = image.memory.segments.at(-1);
  const edges = [before(file.size)];
  if (last) edges.push(file.read(last.offset, EDGE_BYTES.start), before(last.offset + last.fileSize));
  return PACKERS.find(({ mark }) => edges.some((bytes) => bytes.includes(mark)));
}

function linkedRuntimeOf(image: Image): Runtime | undefined {
  const imported = LINKED.find(({ entry }) => entry && image.relocations.imports.has(entry));
  if (imported || image.sectionsFor('goMetadata').length > 0) return imported;
  for (const { bytes } of constantChunks(image, LONGEST_MARK)) {
    const found = LINKED.find(({ mark }) => bytes.includes(mark));
    if (found) return found;
  }
  return undefined;
}
