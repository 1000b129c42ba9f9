import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import type { Process } from '../../../native/program/process.js';
import { StartUp } from '../../../native/trace/start-up.js';
import type { OnCall, OnCompare } from '../../../native/trace/tracer.js';
import { type Attempt, blankWord } from './compared-words.js';

/** For all trials of one program. Most take a few thousand. */
const MAX_STEPS = 15_000_000;
/** A program that works longer before it looks at its words would take too long for hundreds of trials. */
const MAX_STEPS_TO_PARSER = 40_000;
/** What follows the parser is the program's own work, of which only an error message matters. */
const STEPS_AFTER_PARSER = 12_000;
/** The help is asked for once, and may be put together from a table. */
const MAX_STEPS_FOR_HELP = 1_000_000;
/** Nearly every program has a long option of one of these lengths, be it only `--help`. */
const USUAL_LENGTHS = [4, 7, 6, 5];

export interface Outcome {
  /** What the program would write. */
  output: string;
  /** Equal for two trials that make the same calls. */
  course: number;
}

/** Evaluates a program on one command line after another, to see what its parser makes of them. */
export class Trials {
  private readonly budget = new Budget(MAX_STEPS, { doing: 'trying its parser on command lines' });
  private maxSteps: number | undefined;

  constructor(
    private readonly process: Process,
    private readonly main: number,
    readonly name: string,
  ) {}

  /** Finds how far it is to the parser, as no later trial needs to go much further. Zero if it is not reached. */
  private measure(): number {
    let longest = 0;
    for (const length of USUAL_LENGTHS) {
      const [budget, blanks] = [new Budget(MAX_STEPS_TO_PARSER, SIDE_LOOK), blankWord(length)];
      const onCompare: OnCompare = (left, right) => {
        if ([left, right].some((bytes) => bytes.includes(blanks.slice(0, 2))))
          longest = Math.max(longest, budget.size - budget.left);
      };
      this.evaluate([`--${blanks}`], onCompare, budget);
    }
    return longest && 2 * longest + STEPS_AFTER_PARSER;
  }

  outcomeOf(words: readonly string[]): Outcome {
    return this.evaluate(words);
  }

  /** What a line with `--help` would print. */
  helpFor(words: readonly string[]): string {
    return this.evaluate([...words, '--help'], undefined, new Budget(MAX_STEPS_FOR_HELP, SIDE_LOOK)).output;
  }

  /** Tries texts at one place of a line. */
  attemptAt(line: (text: string) => string[]): Attempt {
    return (text, onCompare) => void this.evaluate(line(text), onCompare);
  }

  private budgetOfOne(): Budget {
    this.maxSteps ??= this.measure();
    return new Budget(this.budget.isOverdrawn ? 0 : this.maxSteps, SIDE_LOOK);
  }

  private evaluate(words: readonly string[], onCompare?: OnCompare, budget = this.budgetOfOne()): Outcome {
    let course = 0;
    if (budget.size === 0) return { output: '', course };
    const onCall: OnCall = ({ address }) => {
      course = (Math.imul(course, 31) + address) | 0;
      return 'enter';
    };
    const startUp = new StartUp(this.process, this.main);
    startUp.evaluate({ words: [this.name, ...words], budget, onCall, onCompare });
    this.budget.spend(budget.size - budget.left);
    return { output: startUp.output, course };
  }
}
