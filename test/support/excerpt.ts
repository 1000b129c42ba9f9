import { expect } from 'vitest';
import { complete } from '../../src/complete/complete.js';
import { interestOf, isReadFor } from '../../src/complete/interest.js';
import { analyze } from '../../src/index.js';

function unreadIn({ subcommands }) {
  return subcommands.flatMap(({ name, coverage, ...rest }) =>
    coverage === 'unread' ? name : unreadIn(rest).map((inner) => `${name} ${inner}`),
  );
}

/**
 * Reads a program for TAB at the end of `line`, which is without the command's name. Gives the subcommands that were
 * left out, or `not enough`. Fails if that TAB would get anything else from the whole program.
 */
export async function leftOutFor(path, line, options = {}) {
  const args = line.split(' ');
  const word = args.pop();
  const interest = { ...interestOf(args, word), graceMs: 0 };
  const { spec, isExcerpt } = await analyze(path, { ...options, interest });
  if (!isReadFor(spec, args, word)) return 'not enough';
  const whole = await analyze(path, options);
  expect(complete(spec, args, word)).toEqual(complete(whole.spec, args, word));
  expect(complete(spec, args, word).candidates).not.toEqual([]);
  if (!isExcerpt) expect(spec).toEqual(whole.spec);
  return unreadIn(spec);
}
