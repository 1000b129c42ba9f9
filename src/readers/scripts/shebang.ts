import { basename } from 'node:path';
import { languageOf } from './languages.js';
import type { Language } from './model.js';

export interface Shebang {
  /** A path, or a bare name that `env` looks up on the PATH. */
  interpreter: string;
  language: Language;
}

const ENV_OPTION_WITH_ARGUMENT = /^(?:-[uCa]|--unset|--chdir|--argv0)$/;

export function parseShebang(text: string): Shebang | undefined {
  const words = /^#!(.*)/.exec(text)?.[1]?.trim().split(/\s+/);
  if (!words) return undefined;
  const first = (basename(words[0] ?? '') === 'env' ? commandOfEnv(words.slice(1)) : words[0]) ?? '';
  // `npx tsx` stands for tsx.
  const behindRunner = /^(?:npx|bunx|pnpx)$/.test(basename(first)) && words.find((word) => languageOf(word) === 'node');
  const interpreter = behindRunner || first;
  return { interpreter, language: languageOf(interpreter) };
}

function commandOfEnv(words: string[]): string | undefined {
  const split = words.map((word) => word.replace(/^(?:-[iv]*S|--split-string=?)/, '').replace(/['"]/g, ''));
  return split.find(
    (word, index) => word !== '' && !/^-|^\w+=/.test(word) && !ENV_OPTION_WITH_ARGUMENT.test(split[index - 1] ?? ''),
  );
}
