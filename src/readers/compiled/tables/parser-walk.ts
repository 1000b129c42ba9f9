import { isWithin, type Task } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Use } from '../../../native/arch/reference-list.js';
import type { Call } from '../../../native/flow/call.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Guide } from '../../../native/flow/guide.js';
import type { State } from '../../../native/flow/state.js';
import { contains } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import { type ArgvRelation, type CommandLine, isHelper } from '../command-line.js';
import type { Fillers } from './fillers.js';
import type { OptionParser } from './parser.js';
import { KNOWN_FUNCTIONS, type KnownFunction, NO_MORE_OPTIONS, namesIterator, ParserSites } from './parser-sites.js';
import { printedLetter } from './printed-letters.js';
import { PARSERS } from './registry.js';

export interface ParserCall extends KnownFunction {
  call: Call;
  argv: ArgvRelation;
}

export interface WalkPlan {
  /** Also go wherever argv goes: into libraries, through tables of functions, and to parsers that have no name. */
  followsArgv: boolean;
  /**
   * The code that fills in what an earlier walk could not read. With it, that code is evaluated too, and a variable
   * that no other code writes is taken to hold its initial value.
   */
  fillers?: Fillers;
}

const TASK: Task = { doing: 'following the code to its parser' };
const MAX_DEPTH = 10;
const MAX_STEPS = { direct: 200_000, followingArgv: 80_000, withFillers: 500_000 };
/** A program may take five walks, and these steps are several times slower than a tracer's. */
const THOROUGH_FACTOR = 4;
const MAX_IDLE_BLOCKS = 600;
/** In a library that calls no parser, only a small function near the top is followed: it may pass argv to another. */
const WITHOUT_PARSER = { maxDepth: 3, maxBytes: 2048 };

/** One evaluation of a program from some function down to its parser calls. */
export class ParserWalk {
  private readonly engine: Engine;
  private readonly accumulating: OptionParser[];
  private readonly entered = new Set<number>();
  private readonly writers = new Map<number, number[]>();
  private readonly copies = new Map<number, KnownFunction>();
  private readonly quickSteps: number;
  private hasSeenParser = false;
  private isPastParser = false;

  constructor(
    private readonly process: Process,
    private readonly commandLine: CommandLine,
    private readonly plan: WalkPlan,
  ) {
    this.accumulating = [...ParserSites.of(process.program).parsers].filter(({ accumulates }) => accumulates);
    this.quickSteps = MAX_STEPS[plan.fillers ? 'withFillers' : plan.followsArgv ? 'followingArgv' : 'direct'];
    const guide: Guide = {
      watches: (call) => this.watches(call),
      inlines: (call) => this.inlines(call),
      model: (call) =>
        this.isIterator(call) ? () => NO_MORE_OPTIONS : (commandLine.model(call) ?? printedLetter(call)),
      presumes: (condition, comparison) => commandLine.presumes(condition, comparison),
      goals: (module, range) => this.goalsIn(module).filter((site) => contains(range, site)),
      isUnchanged: plan.fillers ? (address) => this.isUnchanged(address) : undefined,
      maxSteps: byEffort(this.quickSteps, THOROUGH_FACTOR * this.quickSteps),
      task: TASK,
      givesUp: (idleBlocks, hasGoalsLeft) =>
        (this.hasSeenParser || plan.followsArgv) &&
        (hasGoalsLeft
          ? !isWithin(idleBlocks, byEffort(MAX_IDLE_BLOCKS, THOROUGH_FACTOR * MAX_IDLE_BLOCKS), {
              ...TASK,
              unit: 'blocks',
            })
          : idleBlocks > MAX_IDLE_BLOCKS),
    };
    this.engine = new Engine(process, guide);
  }

  get stepsTaken(): number {
    return this.engine.budget.size - this.engine.stepsLeft;
  }

  from(entry: number): ParserCall[] {
    const { engine, commandLine } = this;
    let before: State | undefined;
    for (const writer of this.plan.fillers?.writers ?? []) {
      this.entered.add(writer);
      before = engine.evaluate(writer, engine.start([], before)).exit ?? before;
    }
    this.entered.add(entry);
    const visits = new Set<string>();
    const calls = engine.explore(entry, commandLine.start(engine, before), (call) => {
      const isEnough = this.isPastParser && this.stepsTaken > this.quickSteps;
      const callee = isEnough || this.parserOf(call) ? undefined : this.entryOf(call);
      if (callee === undefined) return undefined;
      const visit = `${callee} ${commandLine.describeArguments(call)}`;
      this.entered.add(callee);
      return visits.size < visits.add(visit).size ? callee : undefined;
    });
    return calls.flatMap((call) => {
      const known = this.parserOf(call);
      const position = known?.definition?.argv;
      return known
        ? { ...known, call, argv: position === undefined ? 'unknown' : commandLine.relationTo(call.value(position)) }
        : [];
    });
  }

  private watches(call: Call): boolean {
    const isParser = this.parserOf(call) !== undefined;
    this.hasSeenParser ||= isParser;
    // Past a parser that takes its whole table at once, argv leads only into the program's work.
    if (isParser && this.plan.followsArgv && this.accumulating.length === 0) this.isPastParser = true;
    if (this.isPastParser) this.engine.budget.markDone();
    return isParser || this.entryOf(call) !== undefined;
  }

  private isIterator(call: Call): boolean {
    return namesIterator(this.copies.get(call.callee?.address ?? 0)?.definition?.name ?? call.callee?.name);
  }

  private parserOf(call: Call): KnownFunction | undefined {
    const { callee } = call;
    const known = KNOWN_FUNCTIONS.get(callee?.name ?? '');
    if (known || !callee || callee.imported || !this.plan.followsArgv) return known;
    if (this.copies.has(callee.address)) return this.copies.get(callee.address);
    for (const parser of PARSERS) {
      for (const definition of parser.functions) {
        const { argv, isCopy } = definition;
        if (argv === undefined || !this.hasCommandLineAt(call, argv) || !isCopy?.(call)) continue;
        this.copies.set(callee.address, { parser, definition });
        return { parser, definition };
      }
    }
    return undefined;
  }

  /** The count before it is enough, as some programs parse a copy of the vector. */
  private hasCommandLineAt(call: Call, position: number): boolean {
    const { commandLine } = this;
    return commandLine.relationTo(call.value(position)) !== 'unknown' || commandLine.isCount(call.value(position - 1));
  }

  /** Where to go on, if the call may lead to a parser. */
  private entryOf(call: Call): number | undefined {
    const { callee } = call;
    if (!callee) return undefined;
    if (!callee.imported && ParserSites.of(this.process.moduleAt(callee.address)).leading.has(callee.address))
      return isWithin(call.depth, MAX_DEPTH, { ...TASK, unit: 'nested calls' }) ? callee.address : undefined;
    if (call.depth > MAX_DEPTH) return undefined;
    const { accumulating } = this;
    const contributes = accumulating.some(({ contributors }) => contributors?.test(callee.name ?? ''));
    const followsArgv = this.plan.followsArgv || (callee.imported && accumulating.length > 0);
    if (!contributes && !(followsArgv && this.commandLine.isPassedBy(call))) return undefined;
    const entry = this.process.codeOf(callee);
    const module = this.process.moduleAt(entry ?? 0);
    if (entry === undefined || contributes || module === this.process.program) return entry;
    if (ParserSites.of(module).parsers.size > 0) return entry;
    const { start, end } = module.functionAt(entry);
    return call.depth < WITHOUT_PARSER.maxDepth && end - start <= WITHOUT_PARSER.maxBytes ? entry : undefined;
  }

  private goalsIn(module: Module): readonly number[] {
    const { parsers, sites } = ParserSites.of(module);
    return this.plan.followsArgv || [...parsers].some(({ accumulates }) => accumulates) ? [] : sites;
  }

  private inlines(call: Call): boolean {
    const { callee, frame } = call;
    if (!callee || !this.needsEffectOf(call)) return false;
    if (this.parserOf(call) || ParserSites.of(frame.module).leading.has(callee.address)) return false;
    this.entered.add(callee.address);
    return true;
  }

  private needsEffectOf(call: Call): boolean {
    const { commandLine, accumulating } = this;
    const { callee, frame } = call;
    const { fillers } = this.plan;
    if (accumulating.some(({ accessors }) => accessors?.test(callee?.name ?? ''))) return true;
    if (!fillers) return commandLine.isNameHelper(call);
    if (fillers.includes(call)) return call.depth <= MAX_DEPTH;
    // `invoked_as(argv, "halt")` picks a table as surely as a comparison of the name does.
    const asksName = commandLine.relationTo(call.value(0)) === 'own' && call.argument(1).isConstant;
    const isWanted = frame.isInlined || fillers.writers.includes(frame.entry) || asksName;
    return (isWanted && isHelper(call)) || commandLine.isNameHelper(call);
  }

  private isUnchanged(address: number): boolean {
    let writers = this.writers.get(address);
    if (!writers) {
      const module = this.process.moduleAt(address);
      // A zeroed variable whose address is taken is there to be filled in. The address of one with a value is as
      // often only the base from which its neighbours are reached.
      const uses: Use[] = module.image.memory.integer(address, 4) ? ['write'] : ['write', 'address'];
      writers = module.usersOf({ start: address, end: address + 1 }, uses);
      this.writers.set(address, writers);
    }
    return writers.every((writer) => this.entered.has(writer));
  }
}
