import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Process } from '../../../native/program/process.js';
import { Course } from '../../../native/trace/course.js';
import { FlatMemory } from '../../../native/trace/flat-memory.js';
import { type OnCall, Tracer } from '../../../native/trace/tracer.js';
import { type Built, buildingBudget } from './builders.js';
import type { Declarations } from './declarations.js';
import type { ReadCommand, RustLibrary } from './library.js';

/** The functions that are tried. Most give up within a few hundred steps. */
const [QUICK_TRACES, THOROUGH_TRACES] = [24, 96];
/** No command is larger, and a struct that holds one is seldom more than twice as large. */
const [COMMAND_BYTES, HOLDER_BYTES] = [1024, 2048];
/** After the last declaration, a function this short may set a version or a text. A longer one does other work. */
const MAX_SETTER_BYTES = 1024;
/** So many calls after the last declaration, the command has been put to use. */
const MAX_CALLS_AFTERWARDS = 64;

interface Search {
  process: Process;
  library: RustLibrary;
  declarations: Declarations;
  budget: Budget;
  /** Functions that have returned a command, which is all that a trace of their own could show. */
  done: Set<number>;
}

interface Made {
  /** Of a copy, as the place of a result is soon used for something else. */
  address: number;
  read: ReadCommand;
  builder: number;
}

/**
 * Works backward from the declarations, for a command that is built long before it is parsed, as one that is kept in a
 * struct. The functions that lead to the most declarations are evaluated, and what their callees return is read.
 * `mustExceed` tells how many declarations a function has to lead to, to be worth that.
 */
export function* madeCommands(
  process: Process,
  library: RustLibrary,
  declarations: Declarations,
  mustExceed: () => number,
): Generator<Built> {
  const search = { process, library, declarations, budget: buildingBudget(), done: new Set<number>() };
  // The declarations that stay unexplained are a gap of their own.
  const traces = new Budget(byEffort(QUICK_TRACES, THOROUGH_TRACES), SIDE_LOOK);
  for (const { entry, reach } of declarations.ranked()) {
    if (reach <= mustExceed() || search.budget.isOverdrawn) return;
    if (search.done.has(entry)) continue;
    if (!traces.spend()) return;
    yield* new MakerTrace(search, entry).commands();
  }
}

/** Evaluates one function, and keeps the commands that are returned on the way and do not become part of another. */
class MakerTrace {
  private readonly memory: FlatMemory;
  private readonly tracer: Tracer;
  private readonly made: Made[] = [];
  /** By depth, how many had been made when the running function was called. */
  private readonly madeBefore: number[] = [];
  private callsAfterwards = 0;

  constructor(
    private readonly search: Search,
    private readonly entry: number,
  ) {
    const { process, declarations, budget, done } = search;
    const { paths } = declarations;
    this.memory = new FlatMemory(process);
    this.tracer = new Tracer(process.program, this.memory, this.onCall, budget);
    this.tracer.addThreadVariables();
    this.tracer.onReturn = ({ address }, resultPlace, depth) => {
      if (paths.has(address) && this.keep(resultPlace, address, this.madeBefore[depth] ?? 0)) done.add(address);
    };
    this.tracer.trace(entry, new Course(process.program, entry, paths.get(entry)?.sites ?? [], { goesOn: true }));
  }

  /** The last comes first. */
  *commands(): Generator<Built> {
    const hasRun = (entry: number): boolean => entry === this.entry || this.tracer.hasReached(entry);
    for (const { read, builder } of this.made.toReversed()) {
      const command = read(this.tracer);
      if (command) yield { command, builder, hasRun };
    }
  }

  private readonly onCall: OnCall = ({ address }, words, depth) => {
    const { process, library, declarations } = this.search;
    const { resultPlace, argument } = this.tracer.asByValueCall(words);
    this.madeBefore[depth] = this.made.length;
    if (depth === 0 && !declarations.paths.has(address) && this.hasDeclaredAll()) {
      if (this.callsAfterwards++ > MAX_CALLS_AFTERWARDS) return 'stop';
      this.followLast([...words.slice(0, 1), argument]);
      if (process.program.functionAt(address).end - address > MAX_SETTER_BYTES) return 'skip';
    }
    return library.standsInFor?.(this.memory, { entry: address, depth, resultPlace, argument }) ? 'skip' : 'enter';
  };

  private hasDeclaredAll(): boolean {
    const { callees = [], distance } = this.search.declarations.paths.get(this.entry) ?? {};
    return distance !== 0 && [...callees].every((callee) => this.tracer.hasReached(callee));
  }

  /** Takes the last command as it is now, if one of these structs holds it. It is known by a block that it owns. */
  private followLast(holders: readonly number[]): void {
    const { memory, made } = this;
    const last = made.at(-1);
    const owning = last && slotsIn(last.address, COMMAND_BYTES).find((slot) => memory.blockAt(memory.word(slot)));
    if (!last || !owning) return;
    const slots = holders.flatMap((holder) => (memory.isMapped(holder) ? slotsIn(holder, HOLDER_BYTES) : []));
    const held = slots.find((slot) => memory.word(slot) === memory.word(owning));
    if (held) this.keep(held - (owning - last.address), last.builder, made.length - 1);
  }

  /** False if there is no command at this place. Otherwise it replaces all but the first `others`. */
  private keep(place: number, builder: number, others: number): boolean {
    const { memory, made } = this;
    if (!memory.isMapped(place)) return false;
    const address = memory.allocate(COMMAND_BYTES);
    memory.copy(address, place, COMMAND_BYTES);
    const read = this.search.library.recognize(memory, [address]);
    if (read) made.splice(others, made.length, { address, read, builder });
    return read !== undefined;
  }
}

function slotsIn(start: number, bytes: number): number[] {
  return Array.from({ length: bytes / 8 }, (_, index) => start + 8 * index);
}
