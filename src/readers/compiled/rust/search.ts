import { isThorough } from '../../../gaps/effort.js';
import type { Gap } from '../../../gaps/gap.js';
import { collectingGaps, noteGap } from '../../../gaps/notice.js';
import { findMain } from '../../../native/flow/main-function.js';
import type { Range } from '../../../native/image/range.js';
import type { Process } from '../../../native/program/process.js';
import type { CodeTarget } from '../code-target.js';
import { Builders, type Built } from './builders.js';
import { Choice } from './choose.js';
import { Declarations, type Share } from './declarations.js';
import type { RustLibrary } from './library.js';
import { madeCommands } from './makers.js';
import { appletNamed, pathsTo } from './parse-path.js';

/** With fewer functions on the way to the parser, those are mostly the library's own, and no table is looked for. */
const MIN_MULTI_CALL_FUNCTIONS = 100;
/** A few arguments may belong to a helper that is never reached, so no fewer than this show that a part is missing. */
const MIN_UNSEEN = 8;
/** A command with this share of all declarations is the program's, whatever its name, and nothing larger is looked for. */
const NEARLY_ALL = 0.9;

export interface Found {
  built: Built | undefined;
  /** Undefined if that cannot be told, or if the command is meant to be a part. */
  share: Share | undefined;
}

export function isMostUnseen(share: Share | undefined): boolean {
  return share !== undefined && share.declared - share.found >= MIN_UNSEEN && 2 * share.found < share.declared;
}

/** Looks for a program's command: forward from `main`, and backward from the declarations if that leaves many out. */
export function findCommand(
  target: CodeTarget,
  process: Process,
  library: RustLibrary,
  texts: readonly Range[],
): Found {
  const { program } = process;
  const main = findMain(process) ?? 0;
  const paths = pathsTo(program, texts, main);
  const builders = new Builders(process, paths, library);
  const choice = new Choice(target.name);
  const applet =
    paths.size > MIN_MULTI_CALL_FUNCTIONS ? target.name.ask((each) => appletNamed(program, paths, each)) : undefined;
  const declarations = new Declarations(program, applet ? undefined : library.findAdders?.(process));
  const shareOf = (built: Built | undefined): Share | undefined =>
    // An applet is meant to be a small part of its file, and so is a command with subcommands that were left out.
    applet || target.focus.hasLeftOut ? undefined : (declarations.shareOf(built) ?? library.shareByMessages?.());

  const forwardGaps: Gap[] = [];
  collectingGaps(forwardGaps, () => {
    for (const built of applet ? builders.commandsBelow(applet) : builders.commands(main)) {
      choice.offer(built);
      if (choice.isByName && !isMostUnseen(shareOf(choice.best))) return;
    }
  });
  const forward = choice.best;
  const hasNearlyAll = (built: Built | undefined): boolean => {
    const { found = 0, declared = 0 } = shareOf(built) ?? {};
    return found >= NEARLY_ALL * declared;
  };
  const isSettled = (): boolean =>
    hasNearlyAll(choice.best) || (!isThorough() && choice.isByName && !isMostUnseen(shareOf(choice.best)));
  const mustExceed = (): number => shareOf(choice.best)?.found ?? Number.POSITIVE_INFINITY;
  for (const built of isSettled() ? [] : madeCommands(process, library, declarations, mustExceed)) {
    // Any other may be a subcommand, whose parent could not be evaluated.
    if (choice.knowsName(built) || (!target.focus.hasLeftOut && hasNearlyAll(built))) choice.offer(built);
    if (isSettled()) break;
  }
  const built = choice.best;
  if (built === forward) for (const gap of forwardGaps) noteGap(gap);
  return { built, share: shareOf(built) };
}
