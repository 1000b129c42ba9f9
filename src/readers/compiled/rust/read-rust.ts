import { findMain } from '../../../native/flow/main-function.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import type { Range } from '../../../native/image/range.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import { UNREAD } from '../../../spec/focus.js';
import type { CommandSpec } from '../../../spec/model.js';
import type { CodeTarget } from '../code-target.js';
import { openBpaf } from './bpaf.js';
import { Builders, type Built, sizeOf } from './builders.js';
import { openClap } from './clap/read-clap.js';
import { openGetopts } from './getopts.js';
import type { LibraryName } from './landmarks.js';
import type { OpenLibrary } from './library.js';
import { appletNamed, pathsTo } from './parse-path.js';

const LIBRARIES: Readonly<Record<LibraryName, OpenLibrary>> = { clap: openClap, bpaf: openBpaf, getopts: openGetopts };
/** With fewer functions on the way to the parser, those are mostly the library's own, and no table is looked for. */
const MIN_MULTI_CALL_FUNCTIONS = 100;
/** A command is named after its crate unless told otherwise. */
const CRATE_SUFFIX = /[-_](?:cli|rs|bin)$/;

/** Empty if the program links these libraries, but gives none of them a command that can be read. */
export function readRust(
  target: CodeTarget,
  process: Process,
  landmarks: ReadonlyMap<LibraryName, Range[]>,
): Account[] {
  const { program } = process;
  const main = findMain(process) ?? 0;
  for (const [name, texts] of landmarks) {
    const library = LIBRARIES[name](program, target);
    const paths = pathsTo(program, texts, main);
    const builders = new Builders(process, paths, library);
    const applet =
      paths.size > MIN_MULTI_CALL_FUNCTIONS ? target.name.ask((each) => appletNamed(program, paths, each)) : undefined;
    const chosen = choose(applet ? builders.commandsBelow(applet) : builders.commands(main), target.name);
    if (!chosen && target.focus.hasLeftOut) return [{ ...fromCode(name), ...UNREAD }];
    if (!chosen) {
      const reason = builders.failure ?? library.failure?.();
      target.note(`a Rust program whose command for ${name} could not be read${reason ? `: ${reason}` : ''}`);
      continue;
    }
    const { options, operands, subcommands, traits, coverage } = chosen.command;
    const isWhole = coverage === 'whole';
    return [
      {
        options,
        operands,
        subcommands,
        traits: { ...library.traits, ...traits },
        ...fromCode(`${name} at ${program.describe(chosen.builder)}`, isWhole),
        ...(coverage === 'unread' && { coverage }),
      },
    ];
  }
  return [];
}

/**
 * The command that has the name which the program is run by. A program can be installed under another name, and can
 * hold helpers with commands of their own: then it is the one that is larger than all others together.
 */
function choose(commands: Iterable<Built>, name: ProgramName): Built | undefined {
  const distinct = new Map<string, { built: Built; size: number }>();
  for (const built of commands) {
    const size = sizeOf(built.command);
    if (size === 0) continue;
    const own = built.command.name.replace(CRATE_SUFFIX, '');
    if (name.ask((each) => each.replace(CRATE_SUFFIX, '') === own)) return built;
    const key = built.command.name || built.command.options.flatMap(({ names }) => names).join();
    if (size > (distinct.get(key)?.size ?? 0)) distinct.set(key, { built, size });
  }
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
