import type { Finding } from '../../spec/model.js';

const BY_HAND = new Set(['compare', 'struct']);
const MIN_DOCUMENTED = 5;
const MIN_DOCUMENTED_SHARE = 0.5;

/**
 * A parser's table says which options are hidden; comparisons do not. So where help text and manual cover most of the
 * options that a program parses by hand, the rest are taken to be internal, obsolete or mere abbreviations.
 */
export function hideUndocumented(findings: readonly Finding[]): void {
  const prose = findings.filter(({ rank }) => rank === 'help' || rank === 'man');
  const documented = new Set(prose.flatMap(({ options }) => options.flatMap(({ names }) => names)));
  const byHand = findings.flatMap(({ options }) => options.filter(({ source }) => BY_HAND.has(source)));
  const rest = byHand.filter(({ names, description }) => !description && !names.some((name) => documented.has(name)));
  const covered = byHand.length - rest.length;
  const isMostlyCovered = covered >= MIN_DOCUMENTED && covered >= byHand.length * MIN_DOCUMENTED_SHARE;
  // Comparisons that share nothing with the documentation belong to a language's runtime.
  const isUnrelated = covered === 0 && documented.size >= 2 * MIN_DOCUMENTED;
  const abbreviates = (name: string): boolean => [...documented].some((whole) => whole.startsWith(name));
  for (const option of rest)
    if (isMostlyCovered || isUnrelated || option.names.every(abbreviates)) option.hidden = true;
}
