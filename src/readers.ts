import { InputError } from './host/errors.js';
import type { Target } from './host/target.js';
import type { Finding } from './spec/model.js';

export interface ReadOptions {
  man: boolean;
  firstTableOnly: boolean;
}

/** Picks the readers that suit the file and gathers what they find. */
export async function readProgram(target: Target, _options: ReadOptions): Promise<Finding[]> {
  if (target.file.size === 0) throw new InputError('empty file');
  throw new InputError('neither an ELF program nor a script');
}
