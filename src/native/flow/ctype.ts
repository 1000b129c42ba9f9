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

const locateTable: Model = (call, fresh) => {
  call.frame.memory.store(call.state, fresh(), 0, 8, table.at(2 * NEGATIVE_ENTRIES));
  return fresh();
};

/** `isalpha` and its kin, which a loop that makes an optstring from a table of long options tends to ask. */
export const CTYPE_MODELS: [names: string, Model][] = [
  ['__ctype_b_loc', locateTable],
  ...CLASSES.map(([name, members]): [string, Model] => [
    `is${name}`,
    (call, fresh) => {
      const code = call.value(0);
      return typeof code === 'number' ? Number(code < ASCII_CODES && members.test(String.fromCharCode(code))) : fresh();
    },
  ]),
];
