import type { OptionSpec, SubcommandSpec } from '../../../../spec/model.js';

/** An option that clap adds by itself. */
export interface Switch {
  short: string;
  long: string;
  description: string;
}

export const HELP: Switch = { short: '-h', long: '--help', description: 'Print help' };
export const VERSION: Switch = { short: '-V', long: '--version', description: 'Print version' };

/** It takes the names of subcommands, and no option. */
export const HELP_COMMAND: SubcommandSpec = {
  name: 'help',
  description: 'Print the help of a subcommand',
  options: [],
  coverage: 'whole',
  subcommands: [],
};

/**
 * The options as they are when clap starts to parse. clap 3 gives each new command a `--help` and a `--version`, and only
 * then takes away one that is turned off or that the program has itself, and adds the letter if that is still free.
 */
export function withSwitch(
  options: readonly OptionSpec[],
  { short, long, description }: Switch,
  isWanted: boolean,
  major: number,
): OptionSpec[] {
  const isPlaceholder = (option: OptionSpec): boolean =>
    major === 3 && option.names.join() === long && option.description === `${description} information`;
  const placeholder = options.find(isPlaceholder);
  const others = options.filter((option) => option !== placeholder);
  const isFree = (name: string): boolean => !others.some(({ names }) => names.includes(name));
  if (!isWanted) return others;
  if (!isFree(long)) {
    // The program may have reworded clap 3's option, which still gets its letter.
    const getsLetter = ({ names }: OptionSpec): boolean =>
      major === 3 && !placeholder && names.join() === long && isFree(short);
    return others.map((option) => (getsLetter(option) ? { ...option, names: [short, long] } : option));
  }
  const names = [short, long].filter(isFree);
  if (placeholder) return options.map((option) => (option === placeholder ? { ...option, names } : option));
  return [...others, { names, argument: 'none', description, repeats: false, source: 'clap' }];
}
