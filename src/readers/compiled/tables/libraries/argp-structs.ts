import { cStruct } from '../c-struct.js';

/** The start of `struct argp`, from argp.h. */
export const ARGP = cStruct({
  options: 'pointer',
  parser: 'pointer',
  argsDoc: 'pointer',
  doc: 'pointer',
  children: 'pointer',
});
/** `struct argp_option`. */
export const OPTION = cStruct({
  name: 'pointer',
  key: 'int',
  arg: 'pointer',
  flags: 'int',
  doc: 'pointer',
  group: 'int',
});
/** `struct argp_child`. */
export const CHILD = cStruct({ argp: 'pointer', flags: 'int', header: 'pointer', group: 'int' });
