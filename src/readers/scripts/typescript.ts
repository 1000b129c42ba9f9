import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { isWithin } from '../../gaps/budget.js';
import { noteGap } from '../../gaps/notice.js';
import type { ScriptSource } from './model.js';

export const TYPESCRIPT_EXTENSIONS: readonly string[] = ['.ts', '.mts', '.cts', '.tsx'];

/** The stripper reads a whole file at once, by recursion. TypeScript that is longer or deeper than this is generated. */
const MAX_CHARACTERS = 2_000_000;
const MAX_BRACKETS = 200;
const READING = 'reading TypeScript';

/** These run a file with no extension as TypeScript. */
const STARTS_TYPESCRIPT = /^#!.*\b(?:bun|deno|tsx|ts-node)\b|^#!.*-(?:strip|transform)-types/;

/** A script or module, with its types removed if it is TypeScript. */
export function asJavaScript(source: ScriptSource): ScriptSource {
  const { path, text } = source;
  const extension = extname(path);
  const hasTypes = extension === '' ? STARTS_TYPESCRIPT.test(text) : TYPESCRIPT_EXTENSIONS.includes(extension);
  return hasTypes ? { ...source, text: withoutTypes(text, path) } : source;
}

/** The JavaScript that is left without the types. For source that the stripper refuses, the text as it is. */
function withoutTypes(text: string, path: string): string {
  const fits =
    isWithin(text.length, MAX_CHARACTERS, { doing: READING, unit: 'characters' }) &&
    isWithin(deepestBracket(text), MAX_BRACKETS, { doing: READING, unit: 'levels of nesting' });
  if (!fits) return '';
  // Loaded on first use, and at once, since a module is imported in the midst of an evaluation.
  const { transform } = createRequire(import.meta.url)('sucrase') as typeof import('sucrase');
  const transforms = path.endsWith('x') ? (['typescript', 'jsx'] as const) : (['typescript'] as const);
  try {
    return transform(text, { transforms: [...transforms], disableESTransforms: true, production: true }).code;
  } catch (error) {
    if (error instanceof RangeError) throw error;
    noteGap({ cause: 'parser-not-followed', text: 'its TypeScript has a syntax error' });
    return text;
  }
}

/** Brackets in strings and comments count too, which can only overstate it. */
function deepestBracket(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [bracket] of text.matchAll(/[()[\]{}]/g)) {
    depth = '([{'.includes(bracket) ? depth + 1 : Math.max(0, depth - 1);
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}
