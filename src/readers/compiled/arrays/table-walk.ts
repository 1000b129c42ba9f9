import { isWithin } from '../../../gaps/budget.js';
import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Value } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';
import type { CommandLine } from '../command-line.js';
import { NO_MORE_OPTIONS, namesIterator } from '../tables/parser-sites.js';
import { BUILT_START, Data, isName, WORD } from './data.js';
import { NAME_REACH, offsetsIn } from './lists.js';

/** Memory that is handed to some function, and may be a table. */
export interface Sighting {
  data: Data;
  start: number;
  /** Of its rows, where the code tells. */
  count?: number;
  /** The same call is given the command line. */
  isWithArgv: boolean;
}

/** The registers of any convention, and a few words of the stack. */
const ARGUMENTS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
/** A quick look for a name, before a call is kept. */
const GLANCE = offsetsIn(NAME_REACH);
/** How much is seen of a function that builds a table for a library. */
const CALLBACK = { steps: 5000, allocations: 4, frameBytes: 64 * WORD };
const ALLOCATES = /^(?:_Zn[wa]m|\w*alloc\w*|\w*memdup\w*)$/;
const MAX_IDLE_BLOCKS = 300;

/** A call through a pointer goes to the first row of a table of commands, whose options are not the program's. */
function isDirect({ callee, frame, site }: Call): boolean {
  const { flow } = frame.module.instruction(site);
  return callee?.imported === false && flow !== undefined && 'target' in flow && typeof flow.target === 'object';
}

/** Follows the command line down from a function, and notes the tables that the code on the way hands to others. */
export class TableWalk {
  readonly sightings: Sighting[] = [];
  /** The entries of the functions that were evaluated. */
  readonly entered = new Set<number>();
  private readonly noted = new Set<Value>();
  private readonly engine: Engine;

  constructor(
    private readonly statics: Data,
    process: Process,
    private readonly commandLine: CommandLine,
    maxSteps: number,
  ) {
    this.engine = new Engine(process, {
      maxSteps,
      givesUp: (idleBlocks) => idleBlocks > MAX_IDLE_BLOCKS,
      watches: (call) => this.passesArgv(call) || (call.argument(0).isOnStack && this.mayBeTable(call.argument(1))),
      model: (call) => (namesIterator(call.callee?.name) ? () => NO_MORE_OPTIONS : commandLine.model(call)),
    });
  }

  get stepsTaken(): number {
    return this.engine.budget.size - this.engine.stepsLeft;
  }

  get ranOut(): boolean {
    return this.engine.budget.isOverdrawn;
  }

  /** For a walk that showed no table. Once one is found, the rest of the code is the program's work, and no loss. */
  noteIfRanOut(): void {
    isWithin(this.stepsTaken, this.engine.budget.size, { doing: 'following its arguments to a table' });
  }

  from(entry: number, maxDepth: number): this {
    const { engine, commandLine, entered } = this;
    const enter = (address: number | undefined): number | undefined =>
      address !== undefined && this.statics.image.isFunction(address) && entered.size < entered.add(address).size
        ? address
        : undefined;
    enter(entry);
    const calls = engine.explore(entry, commandLine.start(engine), (call) =>
      call.depth < maxDepth && isDirect(call) && commandLine.isPassedBy(call) ? enter(call.callee?.address) : undefined,
    );
    const parsing = calls.filter((call) => this.passesArgv(call));
    // A parser with a context takes the two in separate calls: `init(&context, table); parse(&context, argc, argv)`.
    const contexts = new Set(parsing.map((call) => call.argument(0)).flatMap((it) => (it.isOnStack ? it.value : [])));
    for (const call of calls) {
      const isWithArgv = parsing.includes(call);
      if (isWithArgv || contexts.has(call.value(0))) this.note(call, isWithArgv);
      // A parser in a library may be given a function that builds the table.
      for (const index of isWithArgv && call.callee?.imported ? ARGUMENTS : []) {
        const callback = enter(call.argument(index).address);
        if (callback === undefined) continue;
        this.noteFrameOf(callback);
      }
    }
    return this;
  }

  /** Such a function fills its frame with the rows, and then calls for the memory that it returns them in. */
  private noteFrameOf(entry: number): void {
    const engine = new Engine(this.engine.process, { maxSteps: CALLBACK.steps, watches: () => true });
    const calls = engine
      .evaluate(entry, engine.start())
      .calls.filter(({ callee }) => ALLOCATES.test(callee?.name ?? ''));
    for (const call of calls.slice(0, CALLBACK.allocations)) {
      const stack = call.datum(call.state.registers[engine.joinRules.stackPointer]);
      const data = new Data(this.statics.image, false, stack);
      const first = offsetsIn(CALLBACK.frameBytes).find((offset) => isName(data.text(BUILT_START + offset)));
      if (first !== undefined) this.sightings.push({ data, start: BUILT_START + first, isWithArgv: true });
    }
  }

  /** A call with many arguments can have argc in its last register, and argv after it on the stack. */
  private passesArgv(call: Call): boolean {
    const { commandLine } = this;
    const last = call.frame.convention.arguments.length - 1;
    const isSplit = commandLine.isCount(call.value(last)) && commandLine.relationTo(call.value(last + 1)) === 'own';
    return isSplit || commandLine.isPassedBy(call);
  }

  private note(call: Call, isWithArgv: boolean): void {
    for (const index of ARGUMENTS) {
      const pointer = call.argument(index);
      const place = this.placeOf(pointer);
      if (!place || this.noted.has(pointer.value)) continue;
      // Static data may lead to names through pointers, and a frame may be filled only later.
      if (pointer.isOnStack && !this.mayBeTable(pointer)) continue;
      this.noted.add(pointer.value);
      this.sightings.push({ ...place, isWithArgv });
    }
  }

  private placeOf(pointer: Datum): Pick<Sighting, 'data' | 'start'> | undefined {
    const { statics } = this;
    if (pointer.isOnStack) return { data: new Data(statics.image, false, pointer), start: BUILT_START };
    const { value } = pointer;
    const isData = typeof value === 'number' && value % WORD === 0 && statics.image.memory.segmentAt(value);
    return isData && !statics.image.isFunction(value) ? { data: statics, start: value } : undefined;
  }

  private mayBeTable(pointer: Datum): boolean {
    const place = this.placeOf(pointer);
    return place !== undefined && GLANCE.some((offset) => isName(place.data.text(place.start + offset)));
  }
}
