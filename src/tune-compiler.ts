import { setFlagsFromString } from 'node:v8';

/** For each flag, its value for bulk work and its default. */
const FLAGS: Readonly<Record<string, readonly [bulk: number, usual: number]>> = {
  'max-bytecode-size-for-early-opt': [0, 81],
  'interrupt-budget': [1_000_000, 67_584],
  'max-inlined-bytecode-size-cumulative': [150, 920],
};

/**
 * While many programs are read, makes V8 optimize less eagerly, in the whole process. The analyzer has much code that
 * is warm and little that is hot: left alone, V8 spends a third of the time compiling, and on a core that is needed.
 */
export function tuneCompiler(work: 'bulk' | 'usual'): void {
  // These are the flags of Node 20's V8. Another would complain on standard error of one that it does not know.
  if (!process.versions.v8.startsWith('11.3.')) return;
  for (const [flag, [bulk, usual]] of Object.entries(FLAGS)) {
    setFlagsFromString(`--${flag}=${work === 'bulk' ? bulk : usual}`);
  }
}
