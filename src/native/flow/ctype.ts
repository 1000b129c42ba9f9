import type { Import } from '../image/image.js';
import type { Model } from './c-library.js';
import { Origin } from './value.js';

/** The character classes of the C locale, in the order of their bits in glibc's table. */
const CLASSES = Object.entries({
  upper: /[A-Z]/,
  lower: /[a-z]/,
  alpha: /[A-Za-z]/,
  digit: /\d/,
  xdigit: /[\dA-Fa-f]/,
  space: /[ \t-\r]/,
  print: /[ -~]/,
  graph: /[!-~]/,
  blank: /[ \t]/,
  cntrl: /[\0-\x1f\x7f]/,
  punct: /[!-/:-@[-`{-~]/,
  alnum: /[\dA-Za-z]/,
});
/** The table starts this far before character 0, so that a signed `char` can index it. */
const NEGATIVE_ENTRIES = 128;
/** Programs also index it with their codes for long options, which are in no class. */
const ENTRIES = 1024;
const ASCII_CODES = 128;

const table = new Origin('text');
table.bytes = Buffer.alloc(2 * ENTRIES);
for (let code = 0; code < ASCII_CODES; code++) {
  const bits = CLASSES.reduce(
    (sum, [, members], bit) => sum | (Number(members.test(String.fromCharCode(code))) << bit),
    0,
  );
  table.bytes.writeUInt16BE(bits, 2 * (NEGATIVE_ENTRIES + code));
}

/** Apple's table is an array in `_DefaultRuneLocale`, with 32 bits for each character, which these stand for. */
const RUNE_TYPES_OFFSET = 60;
const RUNE_CLASSES = [
  'alpha',
  'cntrl',
  'digit',
  'graph',
  'lower',
  'punct',
  'space',
  'upper',
  'xdigit',
  'blank',
  'print',
];
const FIRST_RUNE_BIT = 8;

function runeType(code: number): number {
  const members = CLASSES.filter(([, each]) => code < ASCII_CODES && each.test(String.fromCharCode(code)));
  const bits = members.map(([name]) => RUNE_CLASSES.indexOf(name)).filter((bit) => bit >= 0);
  return bits.reduce((sum, bit) => sum | (1 << (FIRST_RUNE_BIT + bit)), 0);
}

/** What a load from a variable of the C library gives, if that is Apple's table. Its `isalpha` is inlined so. */
export function importedClasses({ name, offset }: Import, size: number): number | undefined {
  const code = (offset - RUNE_TYPES_OFFSET) / 4;
  const isEntry = name === '_DefaultRuneLocale' && size <= 4 && code >= 0 && code < ASCII_CODES;
  // A compiler can load just the byte that holds the bit.
  return isEntry ? (runeType(Math.floor(code)) >>> (8 * (offset % 4))) % 256 ** size : undefined;
}

const maskRune: Model = (call, fresh) => {
  const [code, mask] = [call.value(0), call.value(1)];
  return typeof code === 'number' && typeof mask === 'number' ? runeType(code) & mask : fresh();
};

const locateTable: Model = (call, fresh) => {
  call.frame.memory.store(call.state, fresh(), 0, 8, table.at(2 * NEGATIVE_ENTRIES));
  return fresh();
};

/** `isalpha` and its kin, which a loop that makes an optstring from a table of long options tends to ask. */
export const CTYPE_MODELS: [names: string, Model][] = [
  ['__ctype_b_loc', locateTable],
  ['__maskrune', maskRune],
  ...CLASSES.map(([name, members]): [string, Model] => [
    `is${name}`,
    (call, fresh) => {
      const code = call.value(0);
      return typeof code === 'number' ? Number(code < ASCII_CODES && members.test(String.fromCharCode(code))) : fresh();
    },
  ]),
];
