import { noteGap } from '../../../gaps/notice.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, type CommandEvidence, fromCode, isEmpty, type OptionEvidence } from '../../../spec/evidence.js';
import { declares, type Piece, Pieces } from './declarations.js';
import { Declarers } from './declarers.js';
import { Joined } from './join.js';
import { BOOST } from './libraries/boost.js';
import { CLI11 } from './libraries/cli11.js';
import { CXXOPTS } from './libraries/cxxopts.js';
import { ABSEIL, GFLAGS } from './libraries/google.js';
import type { DeclaringLibrary } from './library.js';
import { withoutOtherModes } from './modes.js';

/** Those that a program picks for its command line come before those that its libraries may bring along. */
const LIBRARIES: readonly DeclaringLibrary[] = [CLI11, CXXOPTS, BOOST, GFLAGS, ABSEIL];

/** What a program declares to one of the C++ libraries that it is `linked` with, by their names. */
export function readCpp(process: Process, linked: ReadonlySet<string>): Account[] {
  for (const library of LIBRARIES) {
    const account = linked.has(library.name) ? readLibrary(process, library) : undefined;
    if (account) return [account];
  }
  return [];
}

function readLibrary(process: Process, library: DeclaringLibrary): Account | undefined {
  const { program } = process;
  const joined = new Joined();
  for (const piece of outermostPieces(process, library)) joined.add(withoutOtherModes(program, piece));
  const { root, isAll } = programsOwn(joined.roots);
  if (root.subcommands.length === 0 && root.options.every(isHelp)) return undefined;
  // With a second `--help` it has several parsers, as for subcommands that it tells apart by itself.
  if (!library.hasSubcommands && root.options.filter(isHelp).length > 1) return undefined;
  const isHandedOver = [...program.image.relocations.imports.keys()].some((name) => library.handedOver?.test(name));
  const isWhole = isAll && joined.unnamed === 0 && !isHandedOver;
  if (!isWhole)
    noteGap({
      cause: 'parser-not-followed',
      text: `some of what it declares to ${library.name} could not be followed`,
    });
  const own = root.options.map(
    (option): OptionEvidence =>
      option.names.every((name) => joined.operands.has(name)) ? { ...option, needsDocumenting: 'mention' } : option,
  );
  const command = tidied({ ...root, options: [...own, ...(library.builtIn ?? [])] });
  const origin = `${library.source} in ${program.realPath}`;
  return { ...command, traits: library.traits, ...fromCode(origin, isWhole && !library.isOpenEnded) };
}

/** Works outward from the library, for as long as a caller can tell a name or whose option something is. */
function outermostPieces(process: Process, library: DeclaringLibrary): Piece[] {
  const declarers = new Declarers(process.program, library);
  const pieces = new Pieces(process, declarers, library);
  const entries = new Set(declarers.innermost);
  for (const entry of entries) {
    const piece = pieces.of(entry);
    if (declares(piece) && piece.unnamed === 0 && !library.hasSubcommands) continue;
    for (const caller of declarers.callersOf(entry)) if (declarers.reachedBy(caller)) entries.add(caller);
  }
  const declaring = [...entries].map((entry) => pieces.of(entry)).filter(declares);
  const called = new Set(
    declaring.flatMap(({ steps }) => steps.flatMap((step) => ('piece' in step ? step.piece.entry : []))),
  );
  return declaring.filter(({ entry }) => !called.has(entry));
}

/** Where there are subcommands, an option of an object that is not known may be any one's, and is left out. */
function programsOwn(roots: readonly CommandEvidence[]): { root: CommandEvidence; isAll: boolean } {
  const size = ({ subcommands }: CommandEvidence): number => subcommands.reduce((sum, each) => sum + 1 + size(each), 0);
  const [largest, ...others] = roots.toSorted((a, b) => size(b) - size(a));
  if (!largest || size(largest) === 0)
    return { root: { options: roots.flatMap(({ options }) => options), subcommands: [] }, isAll: true };
  return {
    root: largest,
    isAll: others.every((other) => isEmpty({ ...other, options: other.options.filter((option) => !isHelp(option)) })),
  };
}

function isHelp({ names }: OptionEvidence): boolean {
  return names.includes('--help');
}

/** Each name once, as both sides of a branch may declare it. A subcommand gets its parent's `--help`. */
function tidied<Command extends CommandEvidence>(command: Command, inherited: OptionEvidence[] = []): Command {
  const seen = new Set<string>();
  const isNew = (name: string): boolean => seen.size < seen.add(name).size;
  const options = [...command.options, ...inherited]
    .map((option) => ({ ...option, names: option.names.filter(isNew) }))
    .filter(({ names }) => names.length > 0);
  const subcommands = command.subcommands.filter(({ name }) => isNew(name));
  return { ...command, options, subcommands: subcommands.map((each) => tidied(each, options.filter(isHelp))) };
}
