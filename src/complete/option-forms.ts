import type { OptionSpec, ValueCount } from '../spec/model.js';
import type { Spelling } from './option-table.js';

const NO_WORDS: ValueCount = { min: 0, max: 0 };

export function takesArgument({ argument }: OptionSpec): boolean {
  return argument === 'required' || argument === 'optional';
}

/** How many of the words after the option are its values, when its own word holds none. */
export function wordsAfter({ name, option }: Spelling): ValueCount {
  const { argument, valueCount, traits } = option;
  if (!takesArgument(option) || option.joiner || (name.length > 2 && traits?.longValue === 'joined')) return NO_WORDS;
  if (argument === 'required') return valueCount ?? { min: 1, max: 1 };
  return traits?.optionalFromNextWord ? (valueCount ?? { min: 0, max: 1 }) : NO_WORDS;
}

/** False only where the parser is known to reject `--name=value`. */
export function acceptsEquals({ traits, valueCount }: OptionSpec): boolean {
  return traits?.longValue !== 'separate' && (valueCount?.min ?? 1) <= 1;
}

/** Whether the program takes `--name=value`, and people write it so. */
export function joinsWithEquals({ name, option }: Spelling): boolean {
  if (!takesArgument(option) || option.separate || option.joiner || !acceptsEquals(option)) return false;
  return name.startsWith('--') || (name.length > 2 && option.traits?.longValue === 'joined');
}
