import type { GapCause } from '../../../gaps/gap.js';
import { noteGap } from '../../../gaps/notice.js';
import { findMain } from '../../../native/flow/main-function.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import type { Range } from '../../../native/image/range.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import { UNREAD } from '../../../spec/focus.js';
import type { CommandSpec } from '../../../spec/model.js';
import type { Reader } from '../../ask.js';
import type { CodeTarget } from '../code-target.js';
import { openBpaf } from './bpaf.js';
import { Builders, type Built, sizeOf } from './builders.js';
import { openClap } from './clap/read-clap.js';
import { openGetopts } from './getopts.js';
import type { LibraryName } from './landmarks.js';
import type { OpenLibrary } from './library.js';
import { appletNamed, pathsTo } from './parse-path.js';

const LIBRARIES: Partial<Record<LibraryName, OpenLibrary>> = { clap: openClap, bpaf: openBpaf, getopts: openGetopts };
/** With fewer functions on the way to the parser, those are mostly the library's own, and no table is looked for. */
const MIN_MULTI_CALL_FUNCTIONS = 100;
/** A command is named after its crate unless told otherwise. */
const CRATE_SUFFIX = /[-_](?:cli|rs|bin)$/;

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
  const library = LIBRARIES[name]?.(program, target);
  if (!library) return missed(`it parses its arguments with ${name}, whose code is not read`);
  const main = findMain(process) ?? 0;
  const paths = pathsTo(program, texts, main);
  const builders = new Builders(process, paths, library);
  const applet =
    paths.size > MIN_MULTI_CALL_FUNCTIONS ? target.name.ask((each) => appletNamed(program, paths, each)) : undefined;
  // An applet is meant to be a small part of its file, and so is a command with subcommands that were left out.
  const isMostUnseen = (): boolean => !applet && !target.focus.hasLeftOut && (library.isMostUnseen?.() ?? false);
  const chosen = choose(applet ? builders.commandsBelow(applet) : builders.commands(main), target.name, isMostUnseen);
  if (!chosen && target.focus.hasLeftOut) return [{ ...fromCode(name), ...UNREAD }];
  if (!chosen && library.hasSeenMisfit?.())
    return missed(`it uses a release of ${name} whose data has an unknown layout`, 'unknown-layout');
  if (!chosen) return missed(`it uses ${name}, but its command line could not be followed`);
  if (isMostUnseen())
    noteGap({ cause: 'one-branch', text: `most of the arguments that it declares for ${name} were not reached` });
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

function missed(text: string, cause: GapCause = 'parser-not-followed'): Account[] {
  noteGap({ cause, text });
  return [];
}

/**
 * The command that has the name which the program is run by. A derived struct that is only flattened into it has that
 * name too, so the search goes on while most arguments are unseen. A program can be installed under another name, and
 * can hold helpers with commands of their own: then it is the one that is larger than all others together.
 */
function choose(commands: Iterable<Built>, name: ProgramName, isMostUnseen: () => boolean): Built | undefined {
  const distinct = new Map<string, { built: Built; size: number }>();
  let named: Built | undefined;
  for (const built of commands) {
    const size = sizeOf(built.command);
    if (size === 0) continue;
    const own = built.command.name.replace(CRATE_SUFFIX, '');
    const isNamed = name.ask((each) => each.replace(CRATE_SUFFIX, '') === own);
    if (isNamed && (!named || size > sizeOf(named.command))) named = built;
    if (named && !isMostUnseen()) break;
    const key = built.command.name || built.command.options.flatMap(({ names }) => names).join();
    if (size > (distinct.get(key)?.size ?? 0)) distinct.set(key, { built, size });
  }
  if (named) return named;
  const total = [...distinct.values()].reduce((sum, { size }) => sum + size, 0);
  const largest = [...distinct.values()].find(({ size }) => 2 * size > total)?.built;
  // The true size of a command with unread parts is not known.
  return [...distinct.values()].some(({ built }) => built !== largest && hasUnread(built.command))
    ? undefined
    : largest;
}

function hasUnread({ coverage, subcommands }: CommandSpec): boolean {
  return coverage === 'unread' || subcommands.some(hasUnread);
}
