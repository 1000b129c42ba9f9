import type { Gap } from '../gaps/gap.js';
import type { CommandSpec } from './model.js';

/** A gap, with the subcommand that it lies in. The path is empty for the program itself. */
export interface PlacedGap extends Gap {
  path: string[];
}

/** The gaps of a command and of all below it. */
export function gapsIn({ gaps = [], subcommands }: CommandSpec, path: string[] = []): PlacedGap[] {
  return [
    ...gaps.map((gap) => ({ ...gap, path })),
    ...subcommands.flatMap((each) => gapsIn(each, [...path, each.name])),
  ];
}

export function describeGap({ text, path }: PlacedGap): string {
  return path.length > 0 ? `in the subcommand '${path.join(' ')}', ${text}` : text;
}

/** One line that says why names may be missing. Undefined if no gap can have cost a name. */
export function warningOf(spec: CommandSpec): string | undefined {
  const [first, ...more] = gapsIn(spec).filter(({ lacks }) => lacks !== 'details');
  return first && `read in part: ${describeGap(first)}${more.length > 0 ? ` (and ${more.length} more)` : ''}`;
}
