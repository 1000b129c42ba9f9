import { constantChunks } from '../../../../native/image/constants.js';
import type { Image } from '../../../../native/image/image.js';
import { UNREAD } from '../../../../spec/focus.js';
import type { ParserTraits } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { isSlice } from '../instance.js';
import type { OpenLibrary } from '../library.js';
import { findAdders } from './adders.js';
import { CommandReader } from './command.js';
import { DerivedArguments } from './derived-arguments.js';
import { mayBeCommand, type Recognized, recognizeCommand } from './layout.js';
import type { ClapVersion } from './settings.js';
import { Skipper } from './skipper.js';

/** Each command lists the global options that it inherits, and no other option works below its own command. */
const TRAITS: ParserTraits = {
  ...GNU_TRAITS,
  optionalFromNextWord: true,
  abbreviations: false,
  afterSubcommand: false,
};
const CRATE_PATH = /^\/clap_builder-(\d+)\.(\d+)\.(\d+)/;
const MAX_PATH_BYTES = 32;
/** A command is among the first arguments, after the place for a result and perhaps a `self`. */
const COMMAND_WORDS = 3;

export const openClap: OpenLibrary = (program, { name, focus }) => {
  const { image } = program;
  const skipper = focus.isNarrow ? new Skipper(program, focus) : undefined;
  const derived = new DerivedArguments(image);
  let hasSeenMisfit = false;
  let last: Recognized | undefined;
  return {
    traits: TRAITS,
    ownDistance: 1,
    standsInFor: skipper?.standsInFor,
    recognize(memory, words) {
      // A register that the callee does not use, or the place for its result, can point to an earlier copy.
      const passedOn = last?.command.memory === memory && words[0] === last.command.address;
      const addresses = passedOn ? words.slice(0, 1) : [...words.slice(1, COMMAND_WORDS), ...words.slice(0, 1)];
      const likely = addresses.filter((address) => mayBeCommand(memory, address));
      const found = likely.flatMap((address) => recognizeCommand(memory, address) ?? []);
      const [root] = found.sort((a, b) => itemsIn(b) - itemsIn(a));
      hasSeenMisfit ||= found.length < likely.length;
      last = root;
      if (root && skipper?.hasMistaken(root)) return () => ({ name: name.whole, ...UNREAD });
      if (!root) return undefined;
      return (tracer) => {
        const command = new CommandReader(root, tracer, builderVersion(image), focus, derived.seen).read(name);
        hasSeenMisfit ||= !command;
        return command;
      };
    },
    hasSeenMisfit: () => hasSeenMisfit,
    findAdders,
    shareByMessages: () => derived.share,
  };
};

function itemsIn({ command, structs }: Recognized): number {
  const vectors = ['subcommands', ...Object.keys(structs.arguments)].map((field) => command.read(field));
  return vectors.filter(isSlice).reduce((sum, { length }) => sum + length, 0);
}

/** The paths in panic messages have it, unless the crate was vendored. */
function builderVersion(image: Image): ClapVersion | undefined {
  for (const { bytes } of constantChunks(image, MAX_PATH_BYTES)) {
    const at = bytes.indexOf('/clap_builder-');
    const [, major, minor, patch] =
      (at >= 0 && CRATE_PATH.exec(bytes.toString('latin1', at, at + MAX_PATH_BYTES))) || [];
    if (major) return { major: Number(major), minor: Number(minor), patch: Number(patch) };
  }
  return undefined;
}
