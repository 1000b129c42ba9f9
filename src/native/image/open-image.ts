import { InputError } from '../../host/errors.js';
import { isElf } from './elf/header.js';
import { ElfImage } from './elf/image.js';
import type { Image } from './image.js';
import type { Machine } from './machine.js';
import { isMachO } from './macho/header.js';
import { MachImage } from './macho/image.js';
import type { ByteSource } from './memory.js';

interface Format {
  matches(source: ByteSource): boolean;
  Image: new (source: ByteSource, machines: readonly Machine[], base: number) => Image;
}

const FORMATS: readonly Format[] = [
  { matches: isElf, Image: ElfImage },
  { matches: isMachO, Image: MachImage },
];

/** A position-independent program is placed here, so that no small integer passes for a pointer. */
const PROGRAM_BASE = 0x1000_0000;

/** Whether the file starts as a compiled program or library does. */
export function isImage(source: ByteSource): boolean {
  return FORMATS.some((format) => format.matches(source));
}

/**
 * Throws an InputError for a file that is no whole program or library. One that can lie anywhere is put at `base`.
 * One with code for several machines is opened for the first of `machines`.
 */
export function openImage(source: ByteSource, machines: readonly Machine[], base: number = PROGRAM_BASE): Image {
  const format = FORMATS.find(({ matches }) => matches(source));
  if (!format) throw new InputError('not a compiled program');
  return new format.Image(source, machines, base);
}
