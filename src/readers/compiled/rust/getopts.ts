import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import type { ArgumentKind, OptionSpec, ParserTraits } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { COMPILERS } from './field-order.js';
import { addressesIn, Instance, isSlice } from './instance.js';
import type { OpenLibrary } from './library.js';
import { spelled } from './names.js';
import { type Struct, Types, tag } from './types.js';

/** A long option takes an optional value only after `=`. */
const TRAITS: ParserTraits = { ...GNU_TRAITS, abbreviations: false };
/** By `HasArg`. */
const ARGUMENTS: readonly ArgumentKind[] = ['required', 'none', 'optional'];
/** `Occur::Multi`. */
const REPEATS = 2;

const LAYOUTS = COMPILERS.map((compiler) => {
  const types = new Types(compiler);
  const { string } = types;
  const group = types.struct({
    short: string,
    long: string,
    hint: string,
    help: string,
    argument: tag(3),
    occurs: tag(3),
  });
  return { group, vector: types.vector() };
});

/** `Options` starts with a vector of `OptGroup`s. Where `parse` is inlined, what it calls is given only their block. */
export const openGetopts: OpenLibrary = () => ({
  traits: TRAITS,
  recognize(memory, words) {
    for (const word of words) {
      for (const { group, vector } of LAYOUTS) {
        const slice = vector.read(memory, word);
        const groups = groupsIn(memory, isSlice(slice) ? slice.start : word, group);
        if (groups.length > 0)
          return () => ({ name: '', coverage: 'whole', options: groups.map(optionOf), subcommands: [] });
      }
    }
    return undefined;
  },
});

function groupsIn(memory: FlatMemory, start: number, struct: Struct): Instance[] {
  const length = Math.floor((memory.blockAt(start)?.size ?? 0) / struct.bytes);
  const all = addressesIn({ start, length }, struct.bytes).map((address) => new Instance(memory, struct, address));
  const groups = all.filter((group) => group.number('argument') !== undefined);
  return groups.every((group) => group.fits() && (group.text('short') || group.text('long'))) ? groups : [];
}

function optionOf(group: Instance): OptionSpec {
  return {
    names: [...spelled('-', group.text('short')), ...spelled('--', group.text('long'))],
    argument: ARGUMENTS[group.number('argument') ?? 0],
    argumentName: group.text('hint'),
    description: group.text('help'),
    repeats: group.number('occurs') === REPEATS,
    source: 'getopts',
  };
}
