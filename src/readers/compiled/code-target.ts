import type { ProgramName } from '../../native/flow/program-name.js';
import type { Target } from '../target.js';

/** A target as the readers of machine code get it. What they ask of its name is noted. */
export interface CodeTarget extends Pick<Target, 'focus' | 'note' | 'askInTurn'> {
  name: ProgramName;
}
