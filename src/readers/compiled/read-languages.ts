import type { Image } from '../../native/image/image.js';
import type { Process } from '../../native/program/process.js';
import type { Account } from '../../spec/evidence.js';
import { askLater } from '../ask.js';
import type { SizedTables } from './arrays/read-sized.js';
import type { CodeTarget } from './code-target.js';
import { findLandmarks } from './rust/landmarks.js';

const GO_BUILD_INFO = Buffer.from('\xff Go buildinf:', 'latin1');
const GO_BUILD_INFO_REACH = 64 * 1024;

/**
 * Reads programs whose options are not handed to a C parser. Undefined for any other program; a list, even an empty
 * one, means that there is no need to look for such a parser.
 */
export async function readLanguages(
  target: CodeTarget,
  process: Process,
  sized: SizedTables,
): Promise<Account[] | undefined> {
  const { image } = process.program;
  const { realPath } = process.program;
  const readGo = async (): Promise<Account[]> => (await import('./go/read-go.js')).readGo(target, process);
  if (isGo(image)) return orTables(await askLater(realPath, readGo), sized);
  // First, as a program that has left clap may still link it for a tool that it embeds.
  const tree = sized.tree();
  if (tree.length > 0) return tree;
  const landmarks = findLandmarks(image);
  const readRust = async (): Promise<Account[]> =>
    (await import('./rust/read-rust.js')).readRust(target, process, landmarks);
  if (landmarks.size > 0) return orTables(await askLater(realPath, readRust), sized);
  const usesLlvm = image.libraries.some((name) => name.startsWith('libLLVM'));
  return usesLlvm ? (await import('./llvm/read-llvm.js')).readLlvm(process) : undefined;
}

function orTables(accounts: Account[], sized: SizedTables): Account[] {
  // A program can compare its first word with a few names by hand, and keep all the others in a table.
  const hasParser = accounts.some(({ options }) =>
    options.some(({ needsDocumenting }) => needsDocumenting !== 'option'),
  );
  if (hasParser) return accounts;
  const tree = sized.tree();
  return [...accounts, ...(tree.length > 0 ? tree : sized.withHelp())];
}

/** Without section headers, Go's build information is still at the start of a data segment. */
function isGo(image: Image): boolean {
  const { memory } = image;
  if (image.hasSections) return image.sectionsFor('goMetadata').length > 0;
  return memory.segments.some(
    ({ start, writable }) => writable && memory.bytes(start, GO_BUILD_INFO_REACH).includes(GO_BUILD_INFO),
  );
}
