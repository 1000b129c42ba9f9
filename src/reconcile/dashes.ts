import { documentedNames } from '../spec/known.js';
import type { Finding } from '../spec/model.js';
import { withOtherDashes } from '../spec/text.js';

/** An array holds bare names. Where the code takes them after one dash or two, the documentation picks. */
export function spellAsDocumented(findings: readonly Finding[]): void {
  const documented = documentedNames(findings);
  const isMisspelt = (name: string): boolean => !documented.has(name) && documented.has(withOtherDashes(name));
  for (const option of findings.flatMap(({ options }) => options.filter(({ source }) => source === 'struct'))) {
    option.names = option.names.map((name) => (isMisspelt(name) ? withOtherDashes(name) : name));
  }
}
