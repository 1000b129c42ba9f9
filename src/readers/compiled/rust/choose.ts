import type { ProgramName } from '../../../native/flow/program-name.js';
import type { CommandSpec } from '../../../spec/model.js';
import { type Built, sizeOf } from './builders.js';

/** A command is named after its crate unless told otherwise. */
const CRATE_SUFFIX = /[-_](?:cli|rs|bin)$/;

/**
 * Picks the program's own among the commands that it builds: the largest that has the name which it is run by. A derived
 * struct that is only flattened into it has that name too. A program can be installed under another name, and can hold
 * helpers with commands of their own: then it is the one that is larger than all others together.
 */
export class Choice {
  private named: Built | undefined;
  private readonly distinct = new Map<string, { built: Built; size: number }>();

  constructor(private readonly name: ProgramName) {}

  get isByName(): boolean {
    return this.named !== undefined;
  }

  get best(): Built | undefined {
    if (this.named) return this.named;
    const all = [...this.distinct.values()];
    const total = all.reduce((sum, { size }) => sum + size, 0);
    const largest = all.find(({ size }) => 2 * size > total)?.built;
    // The true size of a command with unread parts is not known.
    return all.some(({ built }) => built !== largest && hasUnread(built.command)) ? undefined : largest;
  }

  /** Whether a command has the program's name, or that of one which was offered before. */
  knowsName({ command }: Built): boolean {
    return this.isProgramName(command.name) || this.distinct.has(command.name);
  }

  offer(built: Built): void {
    const { command } = built;
    const size = sizeOf(command);
    if (size === 0) return;
    if (this.isProgramName(command.name) && (!this.named || size > sizeOf(this.named.command))) this.named = built;
    const key = command.name || command.options.flatMap(({ names }) => names).join();
    if (size > (this.distinct.get(key)?.size ?? 0)) this.distinct.set(key, { built, size });
  }

  private isProgramName(name: string): boolean {
    const own = name.replace(CRATE_SUFFIX, '');
    return this.name.ask((each) => each.replace(CRATE_SUFFIX, '') === own);
  }
}

function hasUnread({ coverage, subcommands }: CommandSpec): boolean {
  return coverage === 'unread' || subcommands.some(hasUnread);
}
