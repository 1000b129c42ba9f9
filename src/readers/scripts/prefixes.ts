import { basename } from 'node:path';
import { ownArguments } from '../../spec/prefixes.js';
import type { Handoff } from './model.js';
import { HOLE } from './text.js';

/** The command that a line such as `exec -a name env A=1 nice prog` comes to. */
export function withoutPrefixes(line: string[]): Handoff {
  const words = [...line];
  let name: string | undefined;
  for (;;) {
    const own = ownArguments(basename(words[0] ?? ''), words.slice(1));
    if (!own) return { words, name };
    if (own.startedAs && !own.startedAs.includes(HOLE)) name = basename(own.startedAs);
    words.splice(0, 1 + own.count);
    while (/^\w+=|^--$/.test(words[0] ?? '')) words.shift();
  }
}
