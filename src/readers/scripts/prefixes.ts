import { basename } from 'node:path';
import type { Handoff } from './model.js';
import { HOLE } from './text.js';

/** Commands that run the rest of their line: the letters of their options that take a word, and their operands. */
const PREFIXES = new Map<string, { valued: string; operands?: number }>([
  ['exec', { valued: 'a' }],
  ['command', { valued: '' }],
  ['builtin', { valued: '' }],
  ['env', { valued: 'uC' }],
  ['nice', { valued: 'n' }],
  ['ionice', { valued: 'cn' }],
  ['nohup', { valued: '' }],
  ['setsid', { valued: '' }],
  ['stdbuf', { valued: 'ioe' }],
  ['time', { valued: 'fo' }],
  ['sudo', { valued: 'ugChpRDT' }],
  ['doas', { valued: 'uC' }],
  ['timeout', { valued: 'sk', operands: 1 }],
  ['taskset', { valued: '', operands: 1 }],
  ['flock', { valued: 'wE', operands: 1 }],
]);

/** The command that a line such as `exec -a name env A=1 nice prog` comes to. */
export function withoutPrefixes(line: string[]): Handoff {
  const words = [...line];
  let name: string | undefined;
  for (let prefix = PREFIXES.get(basename(words[0] ?? '')); prefix; prefix = PREFIXES.get(basename(words[0] ?? ''))) {
    words.shift();
    while (/^-|^\w+=/.test(words[0] ?? '')) {
      const option = words.shift() as string;
      const value = option.length === 2 && prefix.valued.includes(option.charAt(1)) ? words.shift() : undefined;
      if (option === '-a' && value && !value.includes(HOLE)) name = basename(value);
    }
    words.splice(0, prefix.operands ?? 0);
  }
  return { words, name };
}
