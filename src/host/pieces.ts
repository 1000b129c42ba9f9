/** Below the size from which Node keeps a string outside the heap, with room for the overlap. */
const PIECE_BYTES = 896 * 1024;
const MAX_OVERLAP = 64 * 1024;

const spare: Buffer[] = [];

/**
 * Goes through a range in pieces of bounded size. Each runs `overlap` bytes into the next, so that a pattern of up to
 * that length is whole in the piece where it starts. All share one buffer, since fresh memory costs more than the
 * reading does: a piece lasts until the next is asked for.
 */
export function* inPieces<Piece>(
  start: number,
  end: number,
  overlap: number,
  read: (start: number, length: number, space: Buffer) => Piece,
): Generator<Piece> {
  const space = spare.pop() ?? Buffer.allocUnsafeSlow(PIECE_BYTES + MAX_OVERLAP);
  try {
    for (let at = start; at < end; at += PIECE_BYTES) {
      yield read(at, Math.min(PIECE_BYTES + Math.min(overlap, MAX_OVERLAP), end - at), space);
    }
  } finally {
    spare.push(space);
  }
}
