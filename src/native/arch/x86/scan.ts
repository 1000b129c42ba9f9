import type { Chunk } from '../../image/memory.js';
import type { Range } from '../../image/range.js';
import { type ReferenceList, USES, type Use } from '../reference-list.js';
import { displacementsIn } from './displacements.js';

const [CALL, JUMP, SHORT_JUMP, TWO_BYTE] = [0xe8, 0xe9, 0xeb, 0x0f];
const MAX_IMMEDIATE = 2 ** 31 - 1;
/** V8 keeps integers up to this unboxed. */
const MAX_SMALL_INTEGER = 2 ** 30;
/** Of the bytes that a displacement follows, those of calls and jumps are from this up, and ModRM bytes below it. */
const FIRST_TRANSFER = 0x80;

/** A displacement counts from the end of the instruction, so the size of an immediate after it matters. */
const IMMEDIATE_BYTES = Object.assign(new Uint8Array(256), {
  128: 1, // 80: arithmetic on a byte
  129: 4, // 81: arithmetic
  131: 1, // 83: arithmetic with a short immediate
  198: 1, // c6: move to a byte
  199: 4, // c7: move
});
/** `add`, `or`, `and`, `sub`, `xor`, `xchg` and `mov` with memory as the target. */
const STORES = [0x00, 0x01, 0x08, 0x09, 0x20, 0x21, 0x28, 0x29, 0x30, 0x31, 0x86, 0x87, 0x88, 0x89, 0xc6, 0xc7];
/** The vector moves to memory. */
const TWO_BYTE_STORES = [0x11, 0x13, 0x17, 0x29, 0x7f, 0xd6];

const LEA = 0x8d;
const COMPARE_EXTENSION = 7;

/** Bits 3 to 5 of the ModRM byte, the `extension`, choose among the instructions that share an opcode. */
function useOf(opcode: number, extension: number, isTwoByte: boolean): Use {
  if (isTwoByte) {
    const isSetOnCondition = opcode >= 0x90 && opcode <= 0x9f;
    return isSetOnCondition || TWO_BYTE_STORES.includes(opcode) ? 'write' : 'read';
  }
  if (opcode === LEA) return 'address';
  const isArithmetic = opcode >= 0x80 && opcode <= 0x83 && extension !== COMPARE_EXTENSION;
  const isIncrementOrDecrement = opcode >= 0xfe && extension < 2;
  return isArithmetic || isIncrementOrDecrement || STORES.includes(opcode) ? 'write' : 'read';
}

/** Made at the first scan, which a script never needs. */
let knownUses: Uint8Array | undefined;

/** `useOf` as a table: one bit for `isTwoByte`, eight for the opcode, and three for the extension. */
function tableOfUses(): Uint8Array {
  knownUses ??= new Uint8Array(1 << 12).map((_, key) =>
    USES.indexOf(useOf((key >> 3) & 0xff, key & 7, key >> 11 === 1)),
  );
  return knownUses;
}

export function scan(chunk: Chunk, extent: Range, absolute: boolean, found: ReferenceList): void {
  // Relative to the chunk, so that the loops stay in small integers wherever the file is placed.
  const lowest = (extent.start - chunk.address) | 0;
  const highest = Math.min(extent.end - chunk.address, MAX_SMALL_INTEGER) | 0;
  const { address, bytes } = chunk;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const places = displacementsIn(bytes, 'relative', lowest, highest);
  found.makeRoom(places.length);
  const { sites, targets, uses } = found;
  const [start, call, jump] = [(address - found.base) | 0, USES.indexOf('call'), USES.indexOf('jump')];
  const operandUses = tableOfUses();
  let { count } = found;
  for (let index = 0; index < places.length; index++) {
    const at = places[index] as number;
    const byte = bytes[at] as number;
    const opcode = at > 0 ? (bytes[at - 1] as number) : 0;
    let target = start + at + 5 + view.getInt32(at + 1, true);
    if (byte >= FIRST_TRANSFER) uses[count] = byte === CALL ? call : jump;
    else if (opcode === TWO_BYTE) continue;
    else {
      const isTwoByte = at > 1 && bytes[at - 2] === TWO_BYTE ? 1 : 0;
      uses[count] = operandUses[(isTwoByte << 11) | (opcode << 3) | ((byte >> 3) & 7)] as number;
      target += IMMEDIATE_BYTES[opcode] as number;
    }
    sites[count] = start + at;
    targets[count++] = target;
  }
  found.count = count;
  if (absolute) scanAbsolute(chunk, view, extent, found);
}

function scanAbsolute({ address, bytes }: Chunk, view: DataView, extent: Range, found: ReferenceList): void {
  const start = Math.min(extent.start, MAX_IMMEDIATE) | 0;
  const places = displacementsIn(bytes, 'absolute', start, Math.min(extent.end, MAX_IMMEDIATE));
  for (let index = 0; index < places.length; index++) {
    const at = places[index] as number;
    if (takesAddressAt(bytes, at + 1)) found.add(address + at, view.getInt32(at + 1, true), 'address');
  }
}

/** `mov reg, imm`, `push imm`, `mov r/m, imm` with a short operand, or an operand of the form `[index*scale + disp]`. */
function takesAddressAt(bytes: Buffer, at: number): boolean {
  const before = bytes[at - 1] as number;
  if ((before & 0xf8) === 0xb8 || before === 0x68) return true;
  if (bytes[at - 2] === 0xc7 || bytes[at - 3] === 0xc7 || bytes[at - 4] === 0xc7) return true;
  return (before & 0xc0) === 0x80 || ((before & 7) === 5 && ((bytes[at - 2] ?? 0) & 0xc7) === 4);
}

export function shortJumps({ address, bytes }: Chunk, target: number): number[] {
  const sites: number[] = [];
  for (let at = bytes.indexOf(SHORT_JUMP); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(SHORT_JUMP, at + 1)) {
    if (address + at + 2 + bytes.readInt8(at + 1) === target) sites.push(address + at);
  }
  return sites;
}

/** `jmp [rip+slot]`, after any of `endbr64`, mold's `mov r11d, index` and `bnd`. */
const PLAIN_STUB = /^(?:\xf3\x0f\x1e\xfa)?(?:\x41\xbb.{4})?\xf2?\xff\x25(?=.{4})/s;
/** lld's `-z retpolineplt`: `mov r11, [rip+slot]`, then `jmp` to a shared thunk, or if bound lazily `call` and `jmp`. */
const RETPOLINE_STUB = /^\x4c\x8b\x1d(?=.{4}(?:\xe8.{4})?\xe9)/s;

export function stubSlot({ address, bytes }: Chunk): number | undefined {
  const text = bytes.toString('latin1');
  const displacementAt = (PLAIN_STUB.exec(text) ?? RETPOLINE_STUB.exec(text))?.[0].length;
  return displacementAt === undefined ? undefined : address + displacementAt + 4 + bytes.readInt32LE(displacementAt);
}

/** `ret` or a jump, after `pop`, `leave` or `add rsp`; or `ret` at the very end. */
const EPILOGUE =
  /(?:[\x58-\x5f\xc9]|\x48\x83\xc4.|\x48\x81\xc4..\0\0)(?:(\xc3)|[\xe9\xeb]|\x41?\xff[\x25\xe0-\xe7])|(\xc3)$/s;
/** A byte that could be `ret`, unless it is the second of `mov ebx, eax`. */
const POSSIBLE_RETURN = /(?<!\x89)\xc3/;
/** A function that starts by pushing cannot return without popping, shortly before. */
const PROLOGUE = /^(?:\xf3\x0f\x1e\xfa)?\x41?[\x50-\x57]/;
const POSSIBLE_RETURN_AFTER_POP = /(?:[\x58-\x5f\xc9]|\x48[\x81\x83]\xc4).{0,12}(?<!\x89)\xc3/s;
const INDIRECT_JUMP_AFTER_POP = /[\x58-\x5f\xc9].{0,12}\xff[\x25\xe0-\xe7]/s;
/** A function this short may just jump on, and is cheap to decode, so its bytes are not judged. */
const MAX_THUNK_BYTES = 128;
/** A longer displacement is more likely a chance `e9` byte than a jump. */
const MAX_JUMP_BYTES = 2 ** 27;

export function returns(bytes: Buffer): boolean | undefined {
  const text = bytes.toString('latin1');
  const epilogue = EPILOGUE.exec(text);
  if (epilogue) return epilogue[1] || epilogue[2] || text.endsWith('\xc3') ? true : undefined;
  const possibleReturn = PROLOGUE.test(text) ? POSSIBLE_RETURN_AFTER_POP : POSSIBLE_RETURN;
  return bytes.length <= MAX_THUNK_BYTES || possibleReturn.test(text) || mayJumpOut(bytes, text) ? undefined : false;
}

function mayJumpOut(bytes: Buffer, text: string): boolean {
  for (let at = bytes.indexOf(JUMP); at >= 0 && at + 5 <= bytes.length; at = bytes.indexOf(JUMP, at + 1)) {
    const target = at + 5 + bytes.readInt32LE(at + 1);
    if ((target < 0 || target >= bytes.length) && Math.abs(target) < MAX_JUMP_BYTES) return true;
  }
  return INDIRECT_JUMP_AFTER_POP.test(text);
}
