import { constantChunks } from '../../native/image/constants.js';
import type { Image } from '../../native/image/image.js';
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

/** These are linked in, and known by the variable that they read from the environment. */
const LINKED: readonly Runtime[] = [
  { name: 'GHC', program: 'written in Haskell', mark: 'GHCRTS\0', entry: 'hs_main' },
  { name: 'OCaml', program: 'written in OCaml', mark: 'OCAMLRUNPARAM\0', isSilent: true },
];

const LONGEST_MARK = 32;

/** An account that says whose code the file holds, if that is not the program's. */
export function readRuntime(image: Image, path: string): Account[] {
  const runtime = linkedRuntimeOf(image);
  if (!runtime) return [];
  const text = `it is ${runtime.program}, which is not read`;
  const gaps = [{ cause: 'unread-language' as const, text }];
  const owner = !runtime.isSilent && { runtime: runtime.name };
  return [{ ...fromCode(`${runtime.name} in ${path}`), ...owner, options: [], subcommands: [], gaps }];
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
