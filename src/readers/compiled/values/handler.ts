import type { Call } from '../../../native/flow/call.js';
import type { Engine } from '../../../native/flow/engine.js';
import type { State } from '../../../native/flow/state.js';
import { Symbolic, type Value } from '../../../native/flow/value.js';
import type { OptionEvidence } from '../../../spec/evidence.js';

/** Where to start an evaluation, and in which state. */
export type Start = [entry: number, state: State];

/** The program's code for one option. */
export interface Handler {
  option: OptionEvidence;
  /** The call of the parser that leads to it. */
  call: Call;
  /** As if the option had been given with this argument. Undefined if the code cannot be found. */
  start(engine: Engine, argument: Symbolic): Start | undefined;
}

/** The place and state in which a call has just returned this result. */
export function afterCall({ frame, site, state: before }: Call, result: Value): Start | undefined {
  const { module, convention } = frame;
  const { stackPointer, returnAddressBytes } = module.architecture;
  const { flow, next } = module.instruction(site);
  const stack = before.registers[stackPointer];
  if (flow?.kind !== 'call' || !(stack instanceof Symbolic)) return undefined;
  const state = before.clone();
  state.registers.fill(undefined);
  for (const register of convention.preserved) state.registers[register] = before.registers[register];
  state.registers[stackPointer] = stack.origin.at(stack.offset + returnAddressBytes);
  state.registers[convention.result] = result;
  state.flags = undefined;
  return [next, state];
}
