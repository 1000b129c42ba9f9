import type { Gap, GapCause } from '../../../gaps/gap.js';
import { noteGap } from '../../../gaps/notice.js';
import type { Range } from '../../../native/image/range.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import { UNREAD } from '../../../spec/focus.js';
import type { Reader } from '../../ask.js';
import type { CodeTarget } from '../code-target.js';
import { openBpaf } from './bpaf.js';
import { type ByHandCrate, readByTrial } from './by-trial.js';
import { openClap } from './clap/read-clap.js';
import type { Share } from './declarations.js';
import { hasTimeFor } from './effort.js';
import { openGetopts } from './getopts.js';
import type { LibraryName } from './landmarks.js';
import type { OpenLibrary } from './library.js';
import { findCommand, isMostUnseen } from './search.js';

const LIBRARIES: Record<Exclude<LibraryName, ByHandCrate>, OpenLibrary> = {
  clap: openClap,
  bpaf: openBpaf,
  getopts: openGetopts,
};

/** An account for each of these crates that is given a command, and a gap for each that is not seen to be. */
export function readRust(
  target: CodeTarget,
  process: Process,
  landmarks: ReadonlyMap<LibraryName, Range[]>,
): Account[] {
  const readers = [...landmarks].map(([name, texts]): Reader => {
    const read = (): Account[] => readCrate(target, process, name, texts);
    return { origin: `${name} in ${process.program.realPath}`, askedFor: 'anything', read };
  });
  return target.askInTurn(readers);
}

function readCrate(target: CodeTarget, process: Process, name: LibraryName, texts: readonly Range[]): Account[] {
  const { program } = process;
  if (name === 'argh' || name === 'pico-args' || name === 'lexopt') {
    // The help of the others is mostly a constant, which is found without any trial.
    const hasTime = name === 'argh' || hasTimeFor(`trying what it does with ${name}`);
    const account = hasTime && readByTrial(target, process, name);
    return account ? [account] : missed(`it parses its arguments with ${name}, and that code was not followed`);
  }
  const library = LIBRARIES[name](program, target);
  const { built: chosen, share } = findCommand(target, process, library, texts);
  if (!chosen && target.focus.hasLeftOut) return [{ ...fromCode(name), ...UNREAD }];
  if (!chosen && library.hasSeenMisfit?.())
    return missed(`it uses a release of ${name} whose data has an unknown layout`, 'unknown-layout');
  if (!chosen) return missed(`it uses ${name}, but its command line could not be followed`);
  if (share && share.found < share.declared) noteGap(shortfall(name, share));
  const { options, operands, subcommands, traits, coverage, gaps } = chosen.command;
  return [
    {
      options,
      operands,
      subcommands,
      traits: { ...library.traits, ...traits },
      ...fromCode(`${name} at ${program.describe(chosen.builder)}`, coverage === 'whole'),
      ...(coverage === 'unread' && { coverage }),
      ...(gaps && { gaps }),
    },
  ];
}

function shortfall(crate: LibraryName, explained: Share): Gap {
  const { found, declared } = explained;
  const text = `of the ${declared} places that declare an argument for ${crate}, ${declared - found} were not reached`;
  return { cause: 'one-branch', text, explained, ...(!isMostUnseen(explained) && { lacks: 'details' }) };
}

function missed(text: string, cause: GapCause = 'parser-not-followed'): Account[] {
  noteGap({ cause, text });
  return [];
}
