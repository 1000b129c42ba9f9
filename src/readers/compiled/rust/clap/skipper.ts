import type { Module } from '../../../../native/program/module.js';
import type { FlatMemory } from '../../../../native/trace/flat-memory.js';
import type { Focus } from '../../../../spec/focus.js';
import { Instance, isSlice } from '../instance.js';
import type { ByValueCall } from '../library.js';
import type { Struct } from '../types.js';
import { mayBeCommand, type Recognized, recognizeCommand } from './layout.js';

/** A function that adds a few arguments is longer, and clap's setters are shorter. */
const MIN_BUILDER_BYTES = 1024;
/** A command counts its arguments in this `Option<usize>`. A count that no program reaches marks it, wherever it moves. */
const [MARKED_FIELD, MARK] = ['currentDisplayOrder', 2 ** 40];

export function wasSkipped(command: Instance): boolean {
  return (command.number(MARKED_FIELD) ?? 0) >= MARK;
}

/**
 * Leaves out the building of subcommands that are not wanted. What clap derives for each is a function that takes a
 * command with nothing but a name, and returns it with its arguments. Here it comes back as it went in, and marked.
 */
export class Skipper {
  private readonly isLong = new Map<number, boolean>();
  /** The layout of the commands so far. */
  private struct: Struct | undefined;
  private hasSkipped = false;
  /** For the present trace: the first command seen, which is the program's own, and those being built below it. */
  private trace: { memory: FlatMemory; root: string; open: { name: string; depth: number }[] } | undefined;

  constructor(
    private readonly program: Module,
    private readonly focus: Focus,
  ) {}

  /** An empty command can fit a layout that is not its own, and was then copied wrongly. */
  hasMistaken({ command }: Recognized): boolean {
    return this.hasSkipped && command.struct !== this.struct;
  }

  readonly standsInFor = (memory: FlatMemory, { entry, depth, argument, resultPlace }: ByValueCall): boolean => {
    const open = this.trace?.memory === memory ? this.trace.open : [];
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    const command = memory.isMapped(resultPlace) && this.mayBuild(entry) ? this.commandAt(memory, argument) : undefined;
    const name = command?.text('name');
    if (!command || name === undefined) return false;
    if (this.trace?.memory !== memory) this.trace = { memory, root: name, open };
    if (name === (open.at(-1)?.name ?? this.trace.root) || !isBare(command)) return false;
    open.push({ name, depth });
    if (this.focus.wants(open.map((each) => each.name))) return false;
    memory.copy(resultPlace, argument, command.struct.bytes);
    const place = new Instance(memory, command.struct, resultPlace).addressOf(MARKED_FIELD);
    memory.setInteger(place, 8, 1);
    memory.setInteger(place + 8, 8, MARK);
    this.hasSkipped = true;
    return true;
  };

  private mayBuild(entry: number): boolean {
    let isLong = this.isLong.get(entry);
    if (isLong === undefined) {
      const { start, end } = this.program.image.unwindTable?.preceding(entry) ?? { start: 0, end: 0 };
      isLong = start === entry && end - start >= MIN_BUILDER_BYTES;
      this.isLong.set(entry, isLong);
    }
    return isLong;
  }

  private commandAt(memory: FlatMemory, address: number): Instance | undefined {
    if (!mayBeCommand(memory, address)) return undefined;
    const command = this.struct
      ? new Instance(memory, this.struct, address)
      : recognizeCommand(memory, address)?.command;
    if (!command?.declares(MARKED_FIELD) || !command.fits()) return undefined;
    this.struct = command.struct;
    return command;
  }
}

function isBare(command: Instance): boolean {
  return ['arguments', 'subcommands']
    .map((field) => command.read(field))
    .every((list) => isSlice(list) && !list.length);
}
