import type { OptionSpec } from '../../../spec/model.js';
import { isOptionName } from '../../../spec/text.js';
import type { Prober } from './probe.js';
import { comparesStrings, DASH, type WordCall, type WordWalk } from './word-walk.js';

const source = 'compare';
const LETTER = /^[A-Za-z0-9?]$/;
/** Compilers compare only very short strings byte by byte. */
const MAX_INLINED_LENGTH = 4;

/** The dashes that a word must have before the part that a call is given, if the part can be an option's name. */
export function skippedDashes({ words }: WordCall, text: string): string | undefined {
  const offsets = words.map(({ offset }) => offset);
  if (text.startsWith('-')) {
    // At several offsets, the program has skipped a second dash if there was one.
    if (offsets.includes(0) || offsets.length > 1) return '';
    return offsets[0] === 1 && !text.startsWith('--') ? '-' : undefined;
  }
  return offsets.includes(2) ? '--' : offsets.includes(1) ? '-' : undefined;
}

export function looksForDash({ byteTests, calls }: WordWalk): boolean {
  return (
    byteTests.some(({ place, equalTo }) => place.offset === 0 && equalTo === DASH) ||
    calls.some(({ call, other }) => /^--?$/.test(call.argument(other).text ?? ''))
  );
}

/** The option, perhaps with `=` after it, that a call compares a word with. */
export function comparedOption(found: WordCall, skipsDashes: boolean): string | undefined {
  const { call, other } = found;
  const name = call.callee?.name ?? '';
  let text = comparesStrings(found) ? call.argument(other).text : undefined;
  if (text === undefined) return undefined;
  const length = /n(?:case)?cmp|memcmp|bcmp/.test(name) ? call.value(2) : undefined;
  // A shorter length accepts abbreviations; a name that then ends in a dash is only the start of several.
  if (typeof length === 'number' && /^-*$/.test(text.slice(0, length))) text = '';
  const dashes = skippedDashes(found, text);
  if (dashes === undefined || (dashes !== '' && !skipsDashes)) return undefined;
  const option = dashes + text;
  return isOptionName(option.replace(/=.*/s, '')) && /[A-Za-z0-9?](?:=.*)?$/s.test(option) ? option : undefined;
}

/** Options that the program compares whole words with. */
export function readStringComparisons(spellings: readonly string[]): OptionSpec[] {
  const options = new Map<string, OptionSpec>();
  for (const spelling of spellings) {
    const [name = '', value] = spelling.split('=');
    const option = options.get(name) ?? { names: [name], source };
    options.set(name, option);
    if (value === undefined) continue;
    option.argument = 'required';
    if (value !== '') option.values = [...new Set(option.values).add(value)];
  }
  return [...options.values()];
}

export interface ComparedBytes {
  spelling: string;
  /** The code that tested its letter goes on to test the next one in the same way. */
  clusters: boolean;
}

/**
 * Options that the program tells apart byte by byte: a switch on the letter after the dash, or a comparison that the
 * compiler inlined. Each byte that is tested for is tried as the next one of the word.
 */
export function readByteComparisons(
  prober: Prober,
  start = '-',
  sitesSoFar: ReadonlySet<number> = new Set(),
): ComparedBytes[] {
  const tests = prober.probe(start)?.byteTests.filter(({ place }) => place.offset === start.length) ?? [];
  // A place that has tested an earlier byte is a loop over clustered letters.
  const further = tests.filter(({ site }) => !sitesSoFar.has(site));
  const letters = new Set(further.map(({ equalTo }) => String.fromCharCode(equalTo)));
  const next = [...letters].filter((letter) => LETTER.test(letter) || (letter === '-' && start === '-'));
  const sites = new Set([...sitesSoFar, ...further.map(({ site }) => site)]);
  const longer =
    start.length < MAX_INLINED_LENGTH
      ? next.flatMap((letter) => readByteComparisons(prober, start + letter, sites))
      : [];
  const isCluster = further.length < tests.length;
  const endsHere = letters.has('\0') || (start.length === 2 && (next.length === 0 || isCluster));
  return endsHere && /\w|\?/.test(start) ? [{ spelling: start, clusters: isCluster }, ...longer] : longer;
}

/** Fills in the arguments that a probe can tell. `--name=` was compared for, so that one needs no word of its own. */
export function probeArguments(
  options: readonly OptionSpec[],
  spellings: readonly string[],
  prober: Prober,
  areWholeWords: boolean,
): void {
  for (const option of options) {
    const name = option.names.at(-1) as string;
    if (option.argument && !spellings.includes(name)) continue;
    const argument = prober.probe(`${name}\0`)?.argument;
    if (option.argument) option.argument = argument === 'none' ? 'optional' : 'required';
    else if (argument) {
      option.argument = argument;
      if (argument === 'required' && areWholeWords && name.startsWith('--')) option.separate = true;
    }
  }
}
