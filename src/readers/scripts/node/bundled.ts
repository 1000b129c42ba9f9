import type * as ES from 'acorn';
import { attribute, type Expression } from '../evaluate/syntax.js';
import { once } from '../text.js';
import { BUNDLED, type BundledLibrary } from './bundled-libraries.js';
import { fileOf } from './syntax/parse.js';

/** A longer function is no parser's entry, but a wrapper around several modules. */
const MAX_FUNCTION_LENGTH = 60_000;

/** Tells a function, or a table of them, from the library's own table of settings. */
const HOLDS_CODE = /[;(=]/;

/** One search rules out nearly every function. */
const anyFirstMark = once(
  () => new RegExp(BUNDLED.map(({ marks: [mark = ''] }) => mark.replace(/[^\w ]/g, '\\$&')).join('|')),
);

function standIn({ module, member }: BundledLibrary): Expression {
  const library: Expression = { kind: 'import', module };
  return member ? attribute(library, member) : library;
}

export function bundledClass(methods: Set<string>): Expression | undefined {
  const library = BUNDLED.find(({ marks }) => marks.every((mark) => methods.has(mark)));
  return library && standIn(library);
}

/** A function that only holds the library's, as the wrapper of its module does, is not taken for it. */
export function bundledFunction(node: ES.Function, text: string): Expression | undefined {
  if (text.length > MAX_FUNCTION_LENGTH || !anyFirstMark().test(text)) return undefined;
  const library = BUNDLED.find(({ marks }) => {
    const hasMarks = (part: string) => marks.every((mark) => part.includes(mark));
    const isMethod = (mark: string) =>
      new RegExp(`[\\s;}]${mark.replace(/\W/g, '\\$&')}\\([^()]*\\)\\s*\\{`).test(text);
    if (!hasMarks(text) || marks.every(isMethod)) return false;
    return !fileOf(node)
      .partsOf(node)
      .some((part) => hasMarks(part) && HOLDS_CODE.test(part));
  });
  return library && standIn(library);
}
