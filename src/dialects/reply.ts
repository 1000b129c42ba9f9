import type { Completion } from '../complete/completion.js';

/** What a shim is told of a completion. docs/protocol.md has the format. */
export interface Reply {
  addsSpace: boolean;
  /** What the shim puts before each candidate. */
  stem: string;
  /** Each a candidate, a tab and perhaps a description. */
  lines: string[];
}

/**
 * For a client that quotes candidates and shows descriptions by itself. `optionalForms` gives the ways to offer a long
 * option whose argument is optional.
 */
export function describedReply(
  { kind, stem, candidates }: Completion,
  optionalForms: (name: string) => string[] = (name) => [name],
): Reply {
  const lines = candidates.flatMap(({ text, description, unfinished }) => {
    const isOptional = kind === 'option' && unfinished && text.startsWith('--') && !/[=:]$/.test(text);
    return (isOptional ? optionalForms(text) : [text]).map((form) => `${form}\t${description}`);
  });
  return { addsSpace: candidates.length === 0 || candidates.some(({ unfinished }) => !unfinished), stem, lines };
}
