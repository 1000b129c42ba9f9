/** What a reading did not see. Readers report it beside what they saw, and reconcile/ decides what it means. */

/**
 * - `cut-short`: a budget of steps, depth or rows ran out.
 * - `parser-not-followed`: a known parser is linked or imported, and no command came of it.
 * - `unknown-layout`: a release of Go or of a library that no known layout fits.
 * - `unread-language`: code that no reader knows, such as a JVM class or a payload inside a runtime.
 * - `one-branch`: the parser that was found is reached for some first words only.
 * - `run-time`: commands come from plugins, a configuration file or the network.
 */
export type GapCause =
  'cut-short' | 'parser-not-followed' | 'unknown-layout' | 'unread-language' | 'one-branch' | 'run-time';

/** `details` are values, descriptions and the like: no name is missing. */
export type Lack = 'subcommands' | 'details';

export interface Gap {
  cause: GapCause;
  /** For users: a clause with no full stop, such as `it uses cobra, but its commands could not be followed`. */
  text: string;
  /** Set if nothing but this can be missing. */
  lacks?: Lack;
  /** Of the places in the code that declare a command or an option, how many there are, and how many are in the tree. */
  explained?: { found: number; declared: number };
}

export function withoutRepeats(gaps: readonly Gap[]): Gap[] {
  return [...new Map(gaps.map((gap) => [`${gap.cause} ${gap.text}`, gap])).values()];
}
