import { isWithin, type Task } from '../../../gaps/budget.js';
import type { Condition } from '../../../native/arch/ir.js';
import type { Comparison } from '../../../native/flow/arithmetic.js';
import type { Call, Frame } from '../../../native/flow/call.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Guide, Switch } from '../../../native/flow/guide.js';
import type { State } from '../../../native/flow/state.js';
import { atomsOf, hasSymbol, Symbolic, type Value } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';
import type { CommandLine } from '../command-line.js';
import { NO_MORE_OPTIONS, namesIterator } from '../tables/parser-sites.js';

/** A call that is given a word of the command line, or the rest of one, together with something to match it with. */
export interface WordCall {
  call: Call;
  /** The places in a word that the call may be given. */
  words: Symbolic[];
  /** Which argument the other thing is. */
  other: number;
}

/** A byte of a word, tested for being equal to a constant. */
export interface ByteTest {
  site: number;
  /** The byte's place in its word. */
  place: Symbolic;
  equalTo: number;
}

export const DASH = 0x2d;
/** A word that is passed further down, or kept for longer, is an operand that the program is working on. */
const MAX_DEPTH = 6;
const MAX_IDLE_BLOCKS = 600;
const MAX_VISITS = 400;

function isByte({ origin }: Symbolic): boolean {
  return origin.size === 1;
}

/** The tests that a value is the subject of, if it is a byte of a word. A constant may have been added to it. */
function byteTests(commandLine: Pick<CommandLine, 'wordsIn'>, value: Value, equalTo: number, site: number): ByteTest[] {
  if (!hasSymbol(value, isByte)) return [];
  return atomsOf(value).flatMap((atom) => {
    const place = atom instanceof Symbolic && isByte(atom) ? atom.origin.from : undefined;
    return place && commandLine.wordsIn(place).length > 0
      ? { site, place, equalTo: (equalTo - (atom as Symbolic).offset) & 0xff }
      : [];
  });
}

/** Hooks that report each test of a word's byte: by a comparison, or by a jump table. */
export function watchBytes(
  commandLine: Pick<CommandLine, 'wordsIn'>,
  report: (test: ByteTest, value: Value, state: State) => void,
): Guide {
  return {
    onTest({ left, right }: Comparison, condition: Condition, site: number, _: Frame, state: State): void {
      if ((condition !== 'equal' && condition !== 'notEqual') || !hasSymbol(left, isByte)) return;
      const constant = atomsOf(right)[0];
      if (typeof constant !== 'number') return;
      for (const test of byteTests(commandLine, left, constant, site)) report(test, left, state);
    },
    onSwitch({ value, targets }: Switch, site: number, _: Frame, state: State): void {
      const otherwise = mostCommon(targets);
      for (const [index, target] of targets.entries()) {
        if (target !== otherwise)
          for (const test of byteTests(commandLine, value, index, site)) report(test, value, state);
      }
    },
  };
}

/** The entries for values with no case of their own all lead to one place. */
function mostCommon(targets: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const target of targets) counts.set(target, (counts.get(target) ?? 0) + 1);
  const [target, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return count > 1 ? target : undefined;
}

export function comparesStrings({ call }: WordCall): boolean {
  return /cmp|equal|starts_?with|has_prefix/i.test(call.callee?.name ?? '');
}

export function wordCallOf(call: Call, commandLine: CommandLine): WordCall | undefined {
  for (const side of [0, 1]) {
    const words = commandLine.wordsIn(call.value(side));
    if (words.length > 0) return { call, words, other: 1 - side };
  }
  return undefined;
}

/** All that a program is seen to do with the words of its command line, in its own code. */
export class WordWalk {
  readonly calls: WordCall[];
  readonly byteTests: ByteTest[] = [];

  constructor(process: Process, commandLine: CommandLine, main: number, maxSteps: number, task?: Task) {
    const carriesWords = (call: Call): boolean => commandLine.isPassedBy(call) || commandLine.isWordPassedBy(call);
    const engine = new Engine(process, {
      ...watchBytes(commandLine, (test) => this.byteTests.push(test)),
      maxSteps,
      task,
      givesUp: (idleBlocks) => idleBlocks > MAX_IDLE_BLOCKS,
      watches: carriesWords,
      inlines: (call) => commandLine.isNameHelper(call),
      // What a program does with a word that starts with `.` or `@` has nothing to do with its options.
      presumes(condition, { left, right }) {
        const test = typeof right === 'number' ? byteTests(commandLine, left, right, 0)[0] : undefined;
        const isOtherStart = test?.place.offset === 0 && test.equalTo !== 0 && test.equalTo !== DASH;
        return isOtherStart && (condition === 'equal' || condition === 'notEqual')
          ? condition === 'notEqual'
          : undefined;
      },
      model: (call) =>
        namesIterator(call.callee?.name) ? () => NO_MORE_OPTIONS : (commandLine.model(call) ?? unequal(call)),
    });
    // A word that equals nothing skips the code for each option, and runs a search through its whole table.
    const unequal = (call: Call): (() => number) | undefined => {
      const found = call.callee?.name === 'strcmp' ? wordCallOf(call, commandLine) : undefined;
      return found && call.argument(found.other).text !== undefined ? () => 1 : undefined;
    };
    const visits = new Set<string>();
    const calls = engine.explore(main, commandLine.start(engine), (call) => {
      const { callee } = call;
      if (!callee || callee.imported || call.depth > MAX_DEPTH) return undefined;
      if (task ? !isWithin(visits.size, MAX_VISITS, { ...task, unit: 'functions' }) : visits.size > MAX_VISITS)
        return undefined;
      const visit = `${callee.address} ${commandLine.describeArguments(call)}`;
      return visits.size < visits.add(visit).size ? callee.address : undefined;
    });
    this.calls = calls.flatMap((call) => wordCallOf(call, commandLine) ?? []);
  }
}
