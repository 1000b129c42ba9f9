import { constantChunks } from '../../../../native/image/constants.js';
import type { Image } from '../../../../native/image/image.js';
import type { Share } from '../declarations.js';

/** For each switch and each required argument, `#[derive(Parser)]` leaves this message, followed by the argument's id. */
const MESSAGE = 'he following required argument was not provided: ';
/** Rust's texts have no end mark, so this much of what follows is kept. */
const ID_BYTES = 64;

/** Checks the commands that were traced against the arguments that a program is known to declare. */
export class DerivedArguments {
  /** The ids of the arguments of all commands so far. */
  readonly seen = new Set<string>();
  private declared: string[] | undefined;

  constructor(private readonly image: Image) {}

  get share(): Share | undefined {
    this.declared ??= [...new Set(textsAfterMessages(this.image))];
    const isSeen = (text: string): boolean => [...text].some((_, last) => this.seen.has(text.slice(0, last + 1)));
    const declared = this.declared.length;
    return declared > 0 ? { found: this.declared.filter(isSeen).length, declared } : undefined;
  }
}

function* textsAfterMessages(image: Image): Generator<string> {
  for (const { bytes } of constantChunks(image, MESSAGE.length + ID_BYTES)) {
    for (let at = bytes.indexOf(MESSAGE); at >= 0; at = bytes.indexOf(MESSAGE, at + 1))
      yield bytes.toString('latin1', at + MESSAGE.length, at + MESSAGE.length + ID_BYTES);
  }
}
