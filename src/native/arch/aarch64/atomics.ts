import { constant, type Emitter, type Operator, T0, T1, T2, T3, ZERO } from '../ir.js';
import { named } from './operands.js';

/** The letters after the operation only order it against other threads. */
const ATOMIC = /^(?:(?:ld|st)(add|clr|eor|set)|(swp|cas))a?l?([bh]?)$/;
const OPERATORS: Readonly<Record<string, Operator>> = { add: 'add', clr: 'and', eor: 'xor', set: 'or' };

/** Lifts the instructions that read and change memory in one step, which code for Apple's processors uses. */
export function liftAtomic(mnemonic: string, text: string, out: Emitter): boolean {
  const [, operation, exchange, suffix] = ATOMIC.exec(mnemonic) ?? [];
  if (!operation && !exchange) return false;
  const registers = text.replace(/[[\]]/g, '').split(', ').map(named);
  // The form that starts with `st` has no register for the old value.
  const [first, second, base] = [registers[0], registers.length > 2 ? registers[1] : undefined, registers.at(-1)];
  if (!first || !base) return false;
  const size = suffix === 'b' ? 1 : suffix === 'h' ? 2 : first.size;
  const [given, other] = [first, second].map((each) => (!each || each.register === T3 ? ZERO : each.register));
  const old = out.load(T0, base.register, 0, size);
  out.move(T1, given ?? ZERO, size);
  if (operation === 'clr') out.compute('xor', T1, T1, constant(-1));
  if (operation) out.compute(OPERATORS[operation] as Operator, T1, old, T1);
  else if (exchange === 'cas') {
    // The flags have to stay, so a mask chooses: it is all ones if the old value is not the expected one.
    const difference = out.compute('xor', T1, old, T1);
    out.compute('or', T1, difference, out.compute('sub', T2, ZERO, difference));
    const mask = out.compute('sar', T1, T1, constant(63));
    out.compute('and', T2, old, mask);
    out.compute('and', T1, other ?? ZERO, out.compute('xor', T1, mask, constant(-1)));
    out.compute('or', T1, T1, T2);
  }
  out.store(base.register, 0, T1, size);
  const target = exchange === 'cas' ? first : second;
  if (target) out.move(target.register, old);
  return true;
}
