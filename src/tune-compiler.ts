import { setFlagsFromString } from 'node:v8';

/** Optimizing one very long function, such as Prism's reader of nodes, takes half a second and 150 MB. */
const SMALL_OPTIMIZED_FUNCTIONS = [
  'max-optimized-bytecode-size=6000',
  'max-inlined-bytecode-size=60',
  'max-inlined-bytecode-size-cumulative=60',
  'no-turbo-loop-peeling',
];
/** Optimizing capstone or Prism costs more than it ever saves. */
const PLAIN_WEBASSEMBLY = ['no-wasm-dynamic-tiering', 'no-wasm-tier-up'];
/** A worker that has waited a while would else have to compile the analyzer again. */
const KEEP_UNUSED_CODE = 'no-flush-bytecode';

/** By Node's major version. One that is not listed is left alone, as its V8 would complain of a flag that it lacks. */
function flagsFor(version: number): string[] {
  const common = [...SMALL_OPTIMIZED_FUNCTIONS, ...PLAIN_WEBASSEMBLY, KEEP_UNUSED_CODE];
  if (version === 20) return [...common, 'interrupt-budget=200000'];
  if (version === 22) return [...common, 'invocation-count-for-turbofan=9000'];
  // These have a quick optimizer too, whose code is good enough for all but the hottest functions.
  return version >= 24 && version <= 26 ? [...common, 'invocation-count-for-turbofan=40000'] : [];
}

/**
 * Makes V8 optimize later and inline less, in the whole process. The analyzer has much code that is warm and little
 * that is hot: left alone, V8 spends up to half of the processor's time on compiling it.
 */
export function tuneCompiler(): void {
  for (const flag of flagsFor(Number.parseInt(process.versions.node, 10))) setFlagsFromString(`--${flag}`);
}
