import type { CommandSpec } from '../spec/model.js';
import type { Matching } from './matching.js';

type Names = 'options' | 'subcommands';

/** Whether a gap in the command's reading can have cost such names. */
export function mayLack({ gaps = [] }: CommandSpec, names: Names): boolean {
  return gaps.some(({ lacks }) => lacks === undefined || lacks === names);
}

/** Where names are missing, what was typed may be right as it is. It is then continued, and never corrected. */
export function matchingAmong(command: CommandSpec, names: Names, wanted: Matching): Matching {
  const corrects = wanted === 'loose' || wanted === 'substring' || wanted === 'any';
  return corrects && mayLack(command, names) ? 'case' : wanted;
}
