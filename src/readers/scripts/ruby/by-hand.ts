import { isCommandWord } from '../../../spec/text.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import type { Value } from '../evaluate/values.js';
import type { Mentions } from '../mentions.js';
import { ANYTHING, expandRegex } from '../patterns.js';
import { type Branch, Branches } from '../spellings.js';
import { Argument } from './command-line.js';
import { Pattern } from './core/patterns.js';
import { nameOf } from './language/objects.js';
import type { RubyRun } from './ruby-run.js';

/** An argument that is looked up in a longer list is being sorted for another program, so those are not our options. */
const MAX_COMPARED_AT_ONCE = 12;

const STEPS_FOR_AN_OPTION = 600;

interface Comparison {
  spellings: string[];
  argument: Argument;
}

/** A branch that is taken for an option, while it runs. */
interface Handler {
  /** How many words it has to take before it gets to the option's value. */
  wordsToValue: number;
  takesValue: boolean;
  choices: string[];
  endsProgram: boolean;
}

interface HandledBranch extends Branch {
  choices?: string[];
  /** Whether the option never gets to a parser that comes later, which would refuse it. */
  isUsedUp: boolean;
}

function isUsedUp({ argument: { facts } }: Comparison): boolean {
  return facts.how === 'taken' || facts.isRemoved === true;
}

/** What a program's own comparisons show: its options, and the words that its first operand can be. */
export class ByHand {
  /** Those in one group lead to the same code. */
  readonly operandWords: string[][] = [];
  /** How far the run had got when it first looked at that operand. */
  atOperand: { parses: number; stepsLeft: number } | undefined;
  private readonly branches: HandledBranch[] = [];
  /** Comparisons that no branch has been found for yet. */
  private readonly open: Comparison[] = [];
  private handler: Handler | undefined;

  constructor(private readonly run: RubyRun) {}

  get isHandlingOption(): boolean {
    return this.handler !== undefined;
  }

  get hasFound(): boolean {
    return this.branches.length + this.open.length + this.operandWords.length > 0;
  }

  /**
   * Whether the word is one of these, or matches one. The first operand is taken to be none of the plain words that it
   * is compared with: each of those gets a run of its own.
   */
  compare(argument: Argument, constants: readonly Value[]): false | undefined {
    this.run.spend(constants.length);
    this.run.lastMatch = undefined;
    const texts = constants.flatMap((each) =>
      each instanceof Pattern ? expandRegex(each.source) : (nameOf(each)?.replace(/=$/, `=${ANYTHING}`) ?? []),
    );
    const { choices, isFirstOperand } = argument.facts;
    if (choices) {
      for (const text of texts) if (/^\w[\w.+-]*$/.test(text)) choices.push(text);
      return undefined;
    }
    const spellings = texts.filter((text) => /^--?[\w?]/.test(text));
    if (spellings.length > 0 && constants.length <= MAX_COMPARED_AT_ONCE) this.open.push({ spellings, argument });
    if (isFirstOperand) this.noteOperandWords(texts);
    const isExact = constants.every((each) => nameOf(each) !== undefined);
    return isFirstOperand && isExact && !texts.some((text) => text.startsWith('-')) ? false : undefined;
  }

  noteOperandWords(texts: string[]): void {
    const words = texts.filter(isCommandWord);
    if (words.length === 0) return;
    this.atOperand ??= { parses: this.run.parsings.length, stepsLeft: this.run.stepsLeft };
    this.operandWords.push(words);
  }

  /** Evaluates a test. If it compares an argument with options, the body that is returned notes what they take. */
  watch(test: () => boolean | undefined, body: () => Value): [boolean | undefined, () => Value] {
    const start = this.open.length;
    const truth = test();
    const comparisons = truth === undefined ? this.open.splice(start) : [];
    return [truth, comparisons.length > 0 ? () => this.handle(comparisons, body) : body];
  }

  /** The value of the option whose branch is running, if the word that is now taken off the line is that. */
  takeWord(): Argument | undefined {
    return this.handler && this.handler.wordsToValue-- <= 0 ? this.readAhead() : undefined;
  }

  readAhead(): Argument | undefined {
    if (!this.handler) return undefined;
    const choices = this.handler.takesValue ? [] : this.handler.choices;
    this.handler.takesValue = true;
    return new Argument({ how: 'taken', choices });
  }

  /** Called for `exit`, `exec` and their like. */
  noteStop(): void {
    if (this.handler) this.handler.endsProgram = true;
  }

  toDraft(mentions: Mentions): Draft {
    const hasParser = this.run.parsings.some(({ isOfArgv }) => isOfArgv);
    const draft = new Draft('comparisons', WHOLE_WORD_TRAITS);
    const gathered = new Branches(mentions);
    const named = this.branches
      .filter((branch) => !hasParser || branch.isUsedUp)
      .map((branch) => ({ names: gathered.add(branch), choices: branch.choices ?? [] }));
    for (const { spellings } of this.open.filter((each) => !hasParser || isUsedUp(each)))
      gathered.add({ spellings, takesNext: undefined });
    gathered.writeTo(draft);
    const byName = draft.byName();
    for (const { names, choices } of named) {
      // A single word that is singled out, such as `none`, is not a list of all that the option takes.
      const option = choices.length > 1 ? byName.get(names[0] ?? '') : undefined;
      if (option) option.values = [...new Set(choices)];
    }
    return draft;
  }

  private handle(comparisons: Comparison[], body: () => Value): Value {
    const { how, isName } = (comparisons[0] as Comparison).argument.facts;
    const outer = this.handler;
    const handler: Handler = {
      wordsToValue: how === 'seen' ? 1 : 0,
      takesValue: false,
      choices: [],
      endsProgram: false,
    };
    const branch: HandledBranch = {
      isUsedUp: comparisons.some(isUsedUp),
      spellings: comparisons.flatMap(({ spellings }) => spellings),
      takesNext: undefined,
      splitsAtEquals: isName,
    };
    this.branches.push(branch);
    this.handler = handler;
    let hasEnded = false;
    try {
      // What an option does is seldom on the way to a parser.
      const value = this.run.briefly(body, STEPS_FOR_AN_OPTION);
      hasEnded = true;
      return value;
    } finally {
      this.handler = outer;
      branch.isUsedUp ||= handler.endsProgram || handler.wordsToValue < Number(how === 'seen');
      // `--help` may go on to other code that reads the line, and then leave. A loop may take the value in its next round.
      const isLeaving = !hasEnded && branch.spellings.some((name) => /^--?(?:help|version)$/.test(name));
      if (handler.takesValue && !isLeaving) Object.assign(branch, { takesNext: true, choices: handler.choices });
      else if (how !== 'listed' && !isName) branch.takesNext = false;
    }
  }
}
