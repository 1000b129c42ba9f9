import type { Call } from '../../../native/flow/call.js';
import { Engine } from '../../../native/flow/engine.js';
import { atomsOf, Origin, Symbolic } from '../../../native/flow/value.js';

const MAX_STEPS = 20_000;
/** glibc's getopt_long does its work two calls further down. */
const MAX_INLINED_DEPTH = 3;

const known = new WeakMap<Call, number[]>();

/** The addresses of the variables in which this getopt leaves an option's argument. */
export function optargsOf(call: Call): number[] {
  const named = call.callee?.imported ? call.frame.module.addressOf('optarg') : undefined;
  const addresses = named === undefined ? (known.get(call) ?? variablesSetToWords(call)) : [named];
  known.set(call, addresses);
  return addresses;
}

/** A copy of getopt inside a stripped program has no names. Its place within a cluster is found too, which is harmless. */
function variablesSetToWords(call: Call): number[] {
  const { process } = call.frame.memory;
  const entry = call.callee && process.codeOf(call.callee);
  if (entry === undefined) return [];
  const argv = new Origin('input');
  const engine = new Engine(process, {
    maxSteps: MAX_STEPS,
    inlines: (inner) => inner.inlinedDepth < MAX_INLINED_DEPTH && inner.someArgument((value) => value === argv.at(0)),
  });
  const { exit } = engine.evaluate(entry, engine.start([new Origin('input').at(0), argv.at(0)]));
  const addresses: number[] = [];
  exit?.cells(null)?.forEachApartFrom(undefined, ({ value }, address) => {
    if (atomsOf(value).some((atom) => atom instanceof Symbolic && atom.origin.from?.origin === argv))
      addresses.push(address);
  });
  return addresses;
}
