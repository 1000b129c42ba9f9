import type { Call } from '../../../../native/flow/call.js';
import type { Module } from '../../../../native/program/module.js';
import { WORD_BYTES } from '../c-struct.js';
import { ARGP, OPTION } from './argp-structs.js';

const VARIABLES = ['argp_program_version', 'argp_program_version_hook'];
const VERSION_NAME = 'version\0';

/** argp adds `--version` only if the program sets one of its two variables. */
export function hasVersion({ callee, frame }: Call): boolean {
  const { process } = frame.memory;
  if (callee?.imported) return VARIABLES.some((name) => process.program.addressOf(name) !== undefined);
  return !callee || copyMayHaveVersion(process.moduleAt(callee.address), callee.address);
}

/** In a copy inside the program the variables have no names. They are those that the handler of `--version` uses. */
function copyMayHaveVersion(module: Module, argpParse: number): boolean {
  const { image } = module;
  const pointerAt = (address: number): number => image.memory.integer(address, WORD_BYTES) ?? 0;
  const targetsOf = (entry: number): number[] =>
    module.references.from(module.functionAt(entry)).map(({ target }) => target);
  const firstOptionOf = (argp: number): string =>
    image.memory
      .bytes(pointerAt(pointerAt(argp + ARGP.offsets.options) + OPTION.offsets.name), VERSION_NAME.length)
      .toString('latin1');
  const versionArgp = targetsOf(argpParse).find((target) => firstOptionOf(target) === VERSION_NAME);
  if (versionArgp === undefined) return true;
  const handler = pointerAt(versionArgp + ARGP.offsets.parser);
  const isUsedElsewhere = (start: number): boolean =>
    [...module.usersOf({ start, end: start + WORD_BYTES }, ['read', 'write', 'address'])].some(
      (user) => user !== argpParse && user !== handler,
    );
  const isVariable = (address: number): boolean =>
    image.memory.segmentAt(address) !== undefined && !image.isConstant(address) && !image.isCode(address);
  const sharedWithParse = new Set(targetsOf(argpParse));
  const areSet = targetsOf(handler).flatMap((target) => {
    // Position-independent code reaches a variable through a constant slot that holds its address.
    const variable = image.isConstant(target) ? pointerAt(target) : target;
    if (!sharedWithParse.has(target) || !isVariable(variable)) return [];
    return pointerAt(variable) !== 0 || isUsedElsewhere(variable) || isUsedElsewhere(target);
  });
  return areSet.length < VARIABLES.length || areSet.includes(true);
}
