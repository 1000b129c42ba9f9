import { constantChunks } from '../../../../native/image/constants.js';
import type { Image } from '../../../../native/image/image.js';

/** For each switch and each required argument, `#[derive(Parser)]` leaves this message, followed by the argument's id. */
const MESSAGE = 'he following required argument was not provided: ';
/** Rust's texts have no end mark, so this much of what follows is kept. */
const ID_BYTES = 64;
/** A few arguments may belong to a helper that is never reached, so no fewer than this show that a part is missing. */
const MIN_UNSEEN = 8;

/** Checks the commands that were traced against the arguments that a program is known to declare. */
export class DerivedArguments {
  /** The ids of the arguments of all commands so far. */
  readonly seen = new Set<string>();
  private declared: string[] | undefined;

  constructor(private readonly image: Image) {}

  get areMostlyUnseen(): boolean {
    this.declared ??= [...new Set(textsAfterMessages(this.image))];
    const isSeen = (text: string): boolean => [...text].some((_, last) => this.seen.has(text.slice(0, last + 1)));
    const unseen = this.declared.filter((text) => !isSeen(text)).length;
    return unseen >= MIN_UNSEEN && 2 * unseen > this.declared.length;
  }
}

function* textsAfterMessages(image: Image): Generator<string> {
  for (const { bytes } of constantChunks(image, MESSAGE.length + ID_BYTES)) {
    for (let at = bytes.indexOf(MESSAGE); at >= 0; at = bytes.indexOf(MESSAGE, at + 1))
      yield bytes.toString('latin1', at + MESSAGE.length, at + MESSAGE.length + ID_BYTES);
  }
}
