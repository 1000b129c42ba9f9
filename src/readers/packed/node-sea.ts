import { type Bytes, hasRoomForFiles, numberAt, type Payload, stored } from './payload.js';

const MAGIC = Buffer.from([0x20, 0xda, 0x43, 0x01]);
const FLAGS = { snapshot: 2, codeCache: 4, assets: 8 };
/** The blob follows its name and some padding. */
const MAGIC_REACH = 32;
const ARCHIVE = /\.(?:tgz|zip|tar(?:\.\w+)?)$/;
const MAX_NAME_BYTES = 4096;

/**
 * Node's single executable holds its flags, and then parts that each start with their length: the script's name, its text,
 * perhaps a code cache, and the assets. Undefined if it holds a snapshot of the heap in place of the text.
 */
export function seaPayload(source: Bytes, mark: number): Payload | undefined {
  const found = source.read(mark, MAGIC_REACH).indexOf(MAGIC);
  const flags = numberAt(source, mark + found + 4, 4);
  if (found < 0 || flags & FLAGS.snapshot) return undefined;
  let at = mark + found + 8;
  // Later releases put a byte or two of settings first.
  at += [0, 1, 2].findLast((skipped) => numberAt(source, at + skipped, 8) <= MAX_NAME_BYTES) ?? 0;
  const next = (): [start: number, length: number] => {
    const length = numberAt(source, at, 8);
    const fits = at + 8 + length <= source.size;
    at = fits ? at + 8 + length : source.size;
    return fits ? [at - length, length] : [0, 0];
  };
  next();
  const script = next();
  if (flags & FLAGS.codeCache) next();
  const count = flags & FLAGS.assets ? numberAt(source, at, 8) : 0;
  at += 8;
  for (let index = 0; index < count && at < source.size && hasRoomForFiles(index); index++) {
    const [[nameAt, nameBytes], [, assetBytes]] = [next(), next()];
    // Such a script only unpacks the real program to the disk, and its few options are not that one's.
    const name = source.read(nameAt, Math.min(nameBytes, MAX_NAME_BYTES)).toString();
    if (ARCHIVE.test(name) && assetBytes > script[1]) return undefined;
  }
  return script[1] > 0 ? { files: new Map([['main.js', stored(source, ...script)]]), entry: 'main.js' } : undefined;
}
