import { documentedNames } from '../spec/known.js';
import type { Finding } from '../spec/model.js';

/**
 * A program that lays out its help by itself hides every option from its parser's. So where most of a table is hidden
 * and yet documented, the documentation says which options are meant for users.
 */
export function revealDocumented(findings: readonly Finding[]): void {
  const documented = documentedNames(findings);
  for (const { options } of findings.filter(({ rank }) => rank === 'table')) {
    const disowned = options.filter(({ hidden, names }) => hidden && names.some((name) => documented.has(name)));
    if (2 * disowned.length > options.length) for (const option of disowned) option.hidden = false;
  }
}
