import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  '--max-bytecode-size-for-early-opt=0',
  '--interrupt-budget=1000000',
  '--max-inlined-bytecode-size-cumulative=150',
];

/**
 * Makes V8 optimize less eagerly, for the whole process. The analyzer has a great deal of code that is warm and little
 * that is hot: left alone, V8 spends a third of the time compiling, much of it on closures that are soon collected.
 */
export function tuneCompiler(): void {
  // These are the flags of Node 20's V8. Another would complain on standard error of one that it does not know.
  if (process.versions.v8.startsWith('11.3.')) for (const flag of FLAGS) setFlagsFromString(flag);
}
