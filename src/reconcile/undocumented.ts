import { documentedNames } from '../spec/known.js';
import type { Finding, OptionSpec } from '../spec/model.js';
import { withOtherDashes } from '../spec/text.js';

const BY_HAND = new Set(['compare', 'struct']);
const MIN_DOCUMENTED = 5;
const MIN_DOCUMENTED_SHARE = 0.5;

/**
 * A parser's table says which options are hidden; comparisons do not. So where help text and manual cover most of the
 * options that a program parses by hand, the rest are taken to be internal or obsolete. Abbreviations and second
 * spellings of documented options are hidden in any case.
 */
export function hideUndocumented(findings: readonly Finding[]): void {
  const documented = documentedNames(findings);
  const byHand = findings.flatMap(({ options }) => options.filter(({ source }) => BY_HAND.has(source)));
  const undocumented = byHand.filter(
    ({ names, description }) => !description && !names.some((name) => documented.has(name)),
  );
  const isVariant = ({ names }: OptionSpec): boolean => names.every((name) => isVariantOf(documented, name));
  const covered = byHand.length - undocumented.length;
  const others = undocumented.filter((option) => !isVariant(option)).length;
  const isMostlyCovered = covered >= MIN_DOCUMENTED && covered >= (covered + others) * MIN_DOCUMENTED_SHARE;
  // Comparisons that share nothing with the documentation belong to a language's runtime.
  const isUnrelated = covered === 0 && documented.size >= 2 * MIN_DOCUMENTED;
  for (const option of undocumented) if (isMostlyCovered || isUnrelated || isVariant(option)) option.hidden = true;
}

function isVariantOf(documented: ReadonlySet<string>, name: string): boolean {
  return documented.has(withOtherDashes(name)) || [...documented].some((whole) => whole.startsWith(name));
}
