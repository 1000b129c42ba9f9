import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { Decoder } from '../../src/native/arch/decoder.js';
import { x86 } from '../../src/native/arch/x86/architecture.js';
import { decodeCommon } from '../../src/native/arch/x86/decode.js';

const ADDRESS = 0x5555_0000_1000;

/** How many of the instructions were decoded directly, and those that capstone reads otherwise. */
async function compared(instructions: Iterable<Buffer>) {
  const decoder = await Decoder.for(x86);
  const result = { decoded: 0, differing: [] as string[] };
  for (const bytes of instructions) {
    const direct = decodeCommon(bytes, ADDRESS);
    if (direct) result.decoded++;
    if (direct && !isDeepStrictEqual(direct, decoder.decodeByCapstone(bytes, ADDRESS)))
      result.differing.push(bytes.toString('hex'));
  }
  return { ...result, differing: result.differing.slice(0, 10) };
}

test('each opcode, with each prefix and way to address, is decoded as capstone decodes it', async () => {
  function* instructions(): Generator<Buffer> {
    const modrms = [0x00, 0x05, 0x0c, 0x14, 0x24, 0x2d, 0x44, 0x55, 0x7c, 0x84, 0xbd, 0xc0, 0xd4, 0xe6, 0xf6, 0xff];
    const tails = ['24100000007f000000', '25f0ffffff80ffffff', '8d0000010001000000', 'e3'];
    for (const lead of [[], [0x0f], [0x66, 0x0f], [0xf3, 0x0f], [0x66]])
      for (const rex of [[], [0x40], [0x48], [0x43], [0x4d]])
        for (let opcode = 0; opcode < 256; opcode++)
          for (const [index, modrm] of modrms.entries()) {
            const start = [...lead.filter((byte) => byte !== 0x0f), ...rex, ...lead.filter((byte) => byte === 0x0f)];
            for (const tail of [tails[index % 4], tails[(index + opcode + 1) % 4]])
              yield Buffer.concat([Buffer.from([...start, opcode, modrm]), Buffer.from(tail, 'hex')]);
          }
  }
  const { decoded, differing } = await compared(instructions());
  expect(differing).toEqual([]);
  expect(decoded).toBeGreaterThan(5000);
});

test('so are the bytes of a real program, from every offset', async () => {
  const code = readFileSync('/usr/bin/sort').subarray(0x4000, 0x10000);
  const { decoded, differing } = await compared(Array.from(code, (_, at) => code.subarray(at, at + 15)));
  expect(differing).toEqual([]);
  expect(decoded).toBeGreaterThan(5000);
});
