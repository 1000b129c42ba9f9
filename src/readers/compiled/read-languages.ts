import type { Image } from '../../native/image/image.js';
import type { Process } from '../../native/program/process.js';
import { type Reader, withDoubts } from '../ask.js';
import type { SizedTables } from './arrays/read-sized.js';
import type { CodeTarget } from './code-target.js';
import { findLandmarks } from './rust/landmarks.js';

const GO_BUILD_INFO = Buffer.from('\xff Go buildinf:', 'latin1');
const GO_BUILD_INFO_REACH = 64 * 1024;

/** The readers for Go, or for a Rust program with a known parser, loaded only then. Undefined for any other program. */
export async function languageReaders(
  target: CodeTarget,
  process: Process,
  sized: SizedTables,
): Promise<Reader[] | undefined> {
  const { image, realPath: origin } = process.program;
  const tree: Reader = { origin, askedFor: 'parser', read: () => withDoubts(origin, () => sized.tree()) };
  // A program can compare its first word with a few names by hand, and keep all the others in a table.
  const tables: Reader = { origin, askedFor: 'parser', read: () => withDoubts(origin, () => sized.withHelp()) };
  if (isGo(image)) {
    const { readGo } = await import('./go/read-go.js');
    return [{ origin, read: () => readGo(target, process) }, tree, tables];
  }
  const landmarks = findLandmarks(image);
  if (landmarks.size === 0) return undefined;
  const { readRust } = await import('./rust/read-rust.js');
  // The tree is first, as a program that has left clap may still link it for a tool that it embeds.
  return [tree, { origin, askedFor: 'anything', read: () => readRust(target, process, landmarks) }, tables];
}

/** Without section headers, Go's build information is still at the start of a data segment. */
function isGo(image: Image): boolean {
  const { memory } = image;
  if (image.hasSections) return image.sectionsFor('goMetadata').length > 0;
  return memory.segments.some(
    ({ start, writable }) => writable && memory.bytes(start, GO_BUILD_INFO_REACH).includes(GO_BUILD_INFO),
  );
}
