import { constantChunks } from '../image/constants.js';
import type { Module } from './module.js';

/** The entries of the functions that mention one of these texts, by text. Each text is the start of a string. */
export function functionsMentioning(module: Module, texts: readonly string[]): Map<string, number[]> {
  const places = new Map(texts.map((text) => [text, new Set<number>()]));
  const longest = Math.max(0, ...texts.map(({ length }) => length));
  for (const { address, bytes } of texts.length > 0 ? constantChunks(module.image, longest) : []) {
    for (const [text, found] of places)
      for (let at = bytes.indexOf(text); at >= 0; at = bytes.indexOf(text, at + 1)) found.add(address + at);
  }
  const entries = (found: ReadonlySet<number>): number[] =>
    found.size > 0 ? functionsAt(module, module.references.to(found)) : [];
  return new Map([...places].map(([text, found]) => [text, entries(found)]));
}

/**
 * The entries of the functions that call one, or jump to it. gcc moves unlikely paths, such as one that throws, into a
 * part of their own before all other code. Such a part counts as called by the function that it was taken from.
 */
export function callersOf(module: Module, entry: number): number[] {
  const goesThere = ({ site }: { site: number }): boolean => !addressTaken.has(site);
  const isImport = !module.image.isCode(entry);
  const references = isImport ? [] : module.references.into(module.functionAt(entry));
  const addressTaken = new Set(references.flatMap(({ site, use }) => (use === 'call' || use === 'jump' ? [] : site)));
  const calls = module.usesOf(new Set([entry])).filter(goesThere);
  const isCalled = references.some(({ target, use }) => use === 'call' && target === entry);
  const jumps = isCalled ? [] : references.filter(({ site, use }) => use === 'jump' && site > entry);
  return functionsAt(module, [...calls, ...jumps]).filter((caller) => caller !== entry);
}

function functionsAt(module: Module, references: readonly { site: number }[]): number[] {
  return [...new Set(references.map(({ site }) => module.functionAt(site).start))];
}
