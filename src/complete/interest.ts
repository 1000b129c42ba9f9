import type { Interest } from '../spec/focus.js';
import type { CommandSpec } from '../spec/model.js';
import { ownerOfSubcommands, type Position, positionAfter, waitingFor } from './position.js';

/** Which subcommands `complete` may need for these words. It takes the program's options to say for sure. */
export function interestOf(args: readonly string[], word: string): Omit<Interest, 'graceMs'> {
  return { words: args.filter((each) => !each.startsWith('-')), listsSubcommands: !word.startsWith('-') };
}

/** Whether `complete` can do without the subcommands that are unread. */
export function isReadFor(spec: CommandSpec, args: readonly string[], word: string): boolean {
  let position = positionAfter(spec, []);
  for (const [at, arg] of args.entries()) {
    const next = positionAfter(spec, args.slice(0, at + 1));
    const isFollowed = next.parent !== undefined && next.command !== position.command;
    // A word that names no subcommand may yet be the alias of one that is unread.
    if (isUnread(position.command) || (!isFollowed && mayNameUnread(position, arg))) return false;
    position = next;
  }
  return !isUnread(position.command) && !mayNameUnread(position, word);
}

function mayNameUnread(position: Position, word: string): boolean {
  if (word.startsWith('-') || waitingFor(position, word)) return false;
  return (position.helpTopic ?? ownerOfSubcommands(position)?.command)?.subcommands.some(isUnread) ?? false;
}

function isUnread({ coverage }: CommandSpec): boolean {
  return coverage === 'unread';
}
