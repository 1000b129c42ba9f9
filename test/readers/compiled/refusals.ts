import { refusedLines } from '../../support/accepted.js';
import { specOf } from '../../support/options.js';

export const fails = ({ status }) => status !== 0;

/** For a fixture that goes on after a bad option, or that also fails for want of a subcommand. */
export const says = (pattern) => (result) => result.signal !== null || pattern.test(result.stdout + result.stderr);

/** The lines that TAB inserts for a program and that the program then refuses. */
export async function refusedBy(program, isRefusal = fails, options = {}) {
  return refusedLines(await specOf(program), [program], isRefusal, options);
}
