import { bytes, type Code, type Compiled, compileFunction, get, i32, repeatWhile, set } from '../wasm.js';

/** The layout of the function's memory: the code, with a zero byte before it, and then the places that are found. */
const [INPUT, MAX_INPUT_BYTES] = [16, 1 << 20];
const OUTPUT = 2 * INPUT + MAX_INPUT_BYTES;
const PAGES = Math.ceil((OUTPUT + 4 * (MAX_INPUT_BYTES + INPUT)) / 2 ** 16);

/** Its parameters, and then its locals. */
const [LAST, LOWEST, SPAN, AT, WRITTEN, MASK, PLACE] = [0, 1, 2, 3, 4, 5, 6];

/** The bytes that a 32-bit displacement can follow, each as the bits that matter and their value. */
const RIP_RELATIVE_MODRM = [0xc7, 0x05] as const;
const CALL_OR_JUMP = [0xfe, 0xe8] as const;
/** After `TWO_BYTE`. */
const CONDITIONAL_JUMP = [0xf0, 0x80] as const;
const TWO_BYTE = 0x0f;

/** Four bytes hold a target as a distance from their end, or as an address. */
export type Addressing = 'relative' | 'absolute';

/** Which of sixteen bytes are worth a closer look at the four that follow. */
function leadsFor(addressing: Addressing): Code {
  if (addressing === 'absolute') {
    const [third, top] = [bytes.load(INPUT + 3, get(AT)), bytes.load(INPUT + 4, get(AT))];
    const highestTop = bytes.spread(i32.shiftRight(i32.add(get(LOWEST), get(SPAN)), i32.of(24)));
    // No program is mapped in the first 64 KiB, which rules out most small numbers.
    return bytes.and(bytes.atMost(top, highestTop), bytes.notEqual(bytes.or(third, top), bytes.all(0)));
  }
  const are = ([mask, value]: readonly [number, number]): Code =>
    bytes.equal(bytes.and(bytes.load(INPUT, get(AT)), bytes.all(mask)), bytes.all(value));
  const followTwoByte = bytes.equal(bytes.load(INPUT - 1, get(AT)), bytes.all(TWO_BYTE));
  return bytes.or(
    bytes.or(are(RIP_RELATIVE_MODRM), are(CALL_OR_JUMP)),
    bytes.and(are(CONDITIONAL_JUMP), followTwoByte),
  );
}

function compile(addressing: Addressing): Compiled | undefined {
  const value = i32.load(INPUT + 1, get(PLACE));
  const target = addressing === 'absolute' ? value : i32.add(i32.add(get(PLACE), i32.of(5)), value);
  const counts = i32.and(i32.below(i32.sub(target, get(LOWEST)), get(SPAN)), i32.lessOrEqual(get(PLACE), get(LAST)));
  const eachPlace = repeatWhile(
    get(MASK),
    set(PLACE, i32.add(get(AT), i32.trailingZeros(get(MASK)))),
    set(MASK, i32.and(get(MASK), i32.sub(get(MASK), i32.of(1)))),
    // Each is written, and kept only if it counts: a branch here would often be guessed wrong.
    i32.store(OUTPUT, get(WRITTEN), get(PLACE)),
    set(WRITTEN, i32.add(get(WRITTEN), i32.shiftLeft(counts, i32.of(2)))),
  );
  const eachSixteen = repeatWhile(
    i32.lessOrEqual(get(AT), get(LAST)),
    set(MASK, bytes.topBits(leadsFor(addressing))),
    eachPlace,
    set(AT, i32.add(get(AT), i32.of(16))),
  );
  return compileFunction({ parameterCount: 3, localCount: 4, body: [eachSixteen, get(WRITTEN)], pages: PAGES });
}

const compiled = new Map<Addressing, Compiled | undefined>();

/**
 * The offsets of the bytes that may be followed by a reference to somewhere from `lowest` up to `highest`. For
 * relative ones, those count from the start of the code. The result lasts until the next call.
 */
export function displacementsIn(code: Buffer, addressing: Addressing, lowest: number, highest: number): Int32Array {
  if (!compiled.has(addressing)) compiled.set(addressing, compile(addressing));
  const search = compiled.get(addressing);
  if (!search || code.length > MAX_INPUT_BYTES) return displacementsOneByOne(code, addressing, lowest, highest);
  const { buffer } = search.memory;
  new Uint8Array(buffer).set(code, INPUT);
  return new Int32Array(buffer, OUTPUT, search.run(code.length - 5, lowest, Math.max(0, highest - lowest)) / 4);
}

/** The same, for a processor that has no vector instructions. */
export function displacementsOneByOne(
  code: Buffer,
  addressing: Addressing,
  lowest: number,
  highest: number,
): Int32Array {
  const is = (at: number, [mask, value]: readonly [number, number]): boolean => ((code[at] as number) & mask) === value;
  const leads = (at: number): boolean =>
    is(at, RIP_RELATIVE_MODRM) || is(at, CALL_OR_JUMP) || (is(at, CONDITIONAL_JUMP) && code[at - 1] === TWO_BYTE);
  const places: number[] = [];
  for (let at = 0; at + 5 <= code.length; at++) {
    if (addressing === 'relative' && !leads(at)) continue;
    const target = ((addressing === 'relative' ? at + 5 : 0) + code.readInt32LE(at + 1)) | 0;
    if (target >= lowest && target < highest) places.push(at);
  }
  return Int32Array.from(places);
}
