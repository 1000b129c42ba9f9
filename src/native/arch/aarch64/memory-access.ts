import { constant, type Emitter, type Operand, T0, T1, T3, ZERO } from '../ir.js';
import { immediate, type NamedRegister, named, plain, read } from './operands.js';

const ACCESS = /^(ld|st)(?:r|ur|p|np|ar|apr|apur|lr|lur|xr|axr|lxr|1)(s?)([bhw]?)$/;
const SUFFIX_SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4 };

/** Lifts a load or store of one register, a pair or a list of vectors. False for any other instruction. */
export function liftMemoryAccess(mnemonic: string, text: string, out: Emitter): boolean {
  const match = ACCESS.exec(mnemonic);
  if (!match) return false;
  const [, direction, sign, suffix = ''] = match;
  // A load of a literal has a plain address in place of the brackets.
  const split = text.includes(', [') ? text.indexOf(', [') : text.lastIndexOf(', ');
  const registers = text
    .slice(0, split)
    .replace(/[{}]/g, '')
    .split(', ')
    .map((name) => named(name.trim()));
  if (!registers.every((each) => each !== undefined)) return false;
  // An exclusive store reports success, as no other thread is there, in the register that it names first.
  const status = /^st.*xr/.test(mnemonic) ? registers.shift() : undefined;

  const [inside = '', after = ''] = text
    .slice(split + 2)
    .replace('[', '')
    .split(']');
  const [baseName, index, modifier] = inside.split(', ');
  const start = plain(baseName, T0, out);
  const displacement = index === undefined ? ZERO : read(index, modifier, T1, out);
  // A copy, as a pair's first load can overwrite the base.
  const address = out.compute('add', T0, start, displacement);
  if (typeof start === 'number' && after === '!') out.move(start, address);
  if (typeof start === 'number' && after.startsWith(',')) {
    const step = after.slice(2);
    out.compute('add', start, start, named(step)?.register ?? constant(immediate(step)));
  }
  let offset = 0;
  for (const each of registers) {
    const size = SUFFIX_SIZES[suffix] ?? each.size;
    if (direction === 'ld') load(each, address, offset, size, sign === 's', out);
    else store(each, address, offset, size, out);
    offset += size;
  }
  if (status) out.move(status.register, ZERO);
  return true;
}

function load(target: NamedRegister, base: Operand, offset: number, size: number, signed: boolean, out: Emitter): void {
  out.load(target.register, base, offset, Math.min(size, 8), signed);
  if (signed && target.size === 4) out.move(target.register, target.register, 4);
  if (size === 16) out.load(target.register + 1, base, offset + 8);
  else if (target.isVector) out.move(target.register + 1, ZERO);
}

function store(source: NamedRegister, base: Operand, offset: number, size: number, out: Emitter): void {
  out.store(base, offset, source.register === T3 ? ZERO : source.register, Math.min(size, 8));
  if (size === 16) out.store(base, offset + 8, source.register + 1);
}
