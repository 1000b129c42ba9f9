import type { OptionSpec } from '../spec/model.js';

function excludes(option: OptionSpec, other: OptionSpec): boolean {
  return option.excludes?.some((name) => other.names.includes(name)) ?? false;
}

/** Whether `next` is no longer of use once `given` is on the line. A parser may state a conflict on either side. */
export function rulesOut(given: OptionSpec, next: OptionSpec): boolean {
  return given === next ? given.repeats === false : excludes(given, next) || excludes(next, given);
}

/** A test for the options of one command. What was given to its parent counts only if that is among `options`. */
export function stillAllowed(
  given: ReadonlySet<OptionSpec>,
  options: readonly OptionSpec[],
): (option: OptionSpec) => boolean {
  const own = given.size > 0 ? options.filter((option) => given.has(option)) : [];
  return (option) => !own.some((each) => rulesOut(each, option));
}
