import { expect, test } from 'vitest';
import { FlatMemory } from '../../../src/native/trace/flat-memory.js';
import { ArgumentReader } from '../../../src/readers/compiled/rust/arguments.js';
import { Shapes } from '../../../src/readers/compiled/rust/shapes.js';

const image = { memory: { segments: [] }, isConstant: () => false };
const FLAG = { bytes: 240, name: 0, unused: 104, long: 176, short: 232 };

// What a `None` leaves unwritten is whatever the stack held, which no source file can arrange.
test("a leftover that looks like a letter does not hide clap 2's long names", () => {
  const memory = new FlatMemory({ program: { image }, moduleAt: () => ({ image }) });
  const flag = memory.allocate(FLAG.bytes, true);
  const text = memory.allocate(7);
  for (const [index, byte] of Buffer.from('verbose').entries()) memory.store(undefined, text, index, 1, byte);
  for (const offset of [FLAG.name, FLAG.long]) {
    memory.store(undefined, flag, offset, 8, text);
    memory.store(undefined, flag, offset + 8, 8, 7);
  }
  memory.store(undefined, flag, FLAG.unused, 4, ':'.charCodeAt(0));
  memory.store(undefined, flag, FLAG.short, 4, 'v'.charCodeAt(0));
  const all = { addresses: [flag], size: FLAG.bytes };
  const reader = new ArgumentReader(new Shapes(memory), { major: 2, minor: 34 }, 'flags', all);
  expect(reader.read(flag).option.names).toEqual(['-v', '--verbose']);
});
