import { escapeUnprintable } from '../../src/spec/text.js';

const INDENT = ''.padEnd(8);

/** Prints one line of `doctor`. Returns whether the link holds; only `BROKEN` says that it does not. */
export function report(
  verdict: 'ok' | 'note' | 'PARTIAL' | 'BROKEN',
  link: string,
  finding: string,
  remedy?: string,
): boolean {
  console.log(escapeUnprintable(`${verdict.padEnd(INDENT.length)}${link}: ${finding}`));
  if (remedy) console.log(escapeUnprintable(`${INDENT}To mend it, ${remedy}.`));
  if (verdict === 'BROKEN') process.exitCode = 1;
  return verdict !== 'BROKEN';
}

/** On a line of its own, so that it can be copied whole. */
export function reportLineToPaste(purpose: string, line: string): void {
  console.log(`${INDENT}${escapeUnprintable(purpose)}:\n${INDENT}  ${escapeUnprintable(line)}`);
}
