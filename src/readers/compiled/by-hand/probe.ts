import { isWithin, type Task } from '../../../gaps/budget.js';
import { decide } from '../../../native/flow/arithmetic.js';
import type { Call } from '../../../native/flow/call.js';
import { Engine } from '../../../native/flow/engine.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import type { State } from '../../../native/flow/state.js';
import { Choice, type Symbolic, type Value } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';
import type { ArgumentKind } from '../../../spec/model.js';
import { CommandLine } from '../command-line.js';
import { type ByteTest, watchBytes, wordCallOf } from './word-walk.js';

export interface ProbeResult {
  /** The tests of the first word's bytes beyond those given. */
  byteTests: ByteTest[];
  /** Whether the word after it is used up. Undefined if the evaluation does not show that. */
  argument: ArgumentKind | undefined;
}

/** A probe needs only a few rounds of the loop over the words, and a program can have hundreds of options to probe. */
const MAX_STEPS_EACH = 5000;
const MAX_STEPS_IN_ALL = 50_000;
const MAX_INLINED_DEPTH = 4;
/** With the count known, and each word known to be there, the loop over the words has a known course. */
const ARGUMENT_COUNT = 4;

/** Evaluates a program with the start of its first argument known, to see what it makes of the rest. */
export class Prober {
  private steps = 0;

  /** `optionSites` are the places that tell options apart. The next word that gets to one is not an argument. */
  constructor(
    private readonly process: Process,
    private readonly name: ProgramName,
    private readonly main: number,
    private readonly optionSites: ReadonlySet<number>,
  ) {}

  /** Undefined once the steps for all probes are used up. End `start` with a NUL to give the whole word. */
  probe(start: string): ProbeResult | undefined {
    // A whole word is an option that is already known, and is tried only for its argument.
    const task: Task = { doing: 'trying out its options', ...(start.endsWith('\0') && { lacks: 'details' }) };
    if (!isWithin(this.steps, MAX_STEPS_IN_ALL, task)) return undefined;
    const commandLine = new CommandLine(this.name);
    commandLine.word(1).origin.bytes = Buffer.from(start);
    const result: ProbeResult = { byteTests: [], argument: undefined };
    const arrive = (place: Symbolic, value: Value, site: number, state: State): void => {
      if (place.origin === commandLine.word(1).origin || !this.optionSites.has(site)) return;
      state.isAbandoned = true;
      if (value instanceof Choice) return;
      if (place.origin === commandLine.word(2).origin) result.argument ??= 'none';
      if (place.origin === commandLine.word(3).origin) result.argument ??= 'required';
    };
    const engine = new Engine(this.process, {
      ...watchBytes(commandLine, (test, value, state) => {
        if (test.place.origin !== commandLine.word(1).origin) arrive(test.place, value, test.site, state);
        else if (!(value instanceof Choice)) result.byteTests.push(test);
      }),
      maxSteps: MAX_STEPS_EACH,
      presumes: (condition, { left, right }) =>
        right === 0 && !(left instanceof Choice) && commandLine.wordsIn(left).length > 0
          ? decide(condition, { left: 1, right, size: 8, carries: true })
          : undefined,
      // Only the first few words matter, and nothing that the program reads has changed by then.
      isUnchanged: (address) => this.process.moduleAt(address).image.memory.integer(address, 8) !== undefined,
      watches(call: Call): boolean {
        const found = wordCallOf(call, commandLine);
        for (const word of found?.words ?? []) arrive(word, call.value(1 - (found?.other ?? 0)), call.site, call.state);
        return false;
      },
      inlines: (call) =>
        call.callee?.imported === false &&
        call.inlinedDepth < MAX_INLINED_DEPTH &&
        (commandLine.isNameHelper(call) || commandLine.isPassedBy(call) || commandLine.isWordPassedBy(call)),
      model: (call) => commandLine.model(call),
    });
    const state = commandLine.start(engine);
    state.registers[engine.convention.arguments[0] as number] = ARGUMENT_COUNT;
    engine.evaluate(this.main, state);
    this.steps += MAX_STEPS_EACH - engine.stepsLeft;
    return result;
  }
}
