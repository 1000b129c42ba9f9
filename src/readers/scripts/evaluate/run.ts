import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft, largest } from '../draft.js';
import type { Handoff } from '../model.js';
import { Branching } from './branching.js';
import { Exhausted, Finished } from './budget.js';
import type { Closure } from './closure.js';
import type { Arguments, Thing, Value } from './values.js';

/** How much further a program is followed once it has parsed its arguments, in case it goes on to a fuller parse. */
const STEPS_AFTER_PARSE = { partial: 80_000, final: 20_000 };

/** What differs between the languages. */
export interface Dialect {
  /** Whether Python's rules hold: `[]` is false, and `d.key` is not `d['key']`. */
  readonly pythonic: boolean;
  /** The value of a name that the program does not bind. */
  builtin(name: string): Value;
  importModule(specifier: string, importer: string): Value;
  /** Loads what a dotted name such as `other.cli.main` means in another package, if that may lead to a parser. */
  follow(name: string, args?: Arguments): Value;
  /** Its own budgets, in place of the usual ones. */
  readonly maxSteps?: number;
  readonly detourSteps?: number;
  /** How many times the usual steps each detour gets. */
  readonly detourScale?: number;
  readonly stepsAfterParse?: typeof STEPS_AFTER_PARSE;
  /** Its own test of whether a call is no detour. */
  isPromising?(closure: Closure, args: Arguments): boolean;
  /** The members of its values, built-in ones too. */
  attribute?(object: Value, name: string): Value;
  /** Of two values that a variable may have, the one that it nearly always has, if that can be told. */
  usualOf?(first: Value, second: Value): Value;
  /** Is shown the constants that one of the program's arguments is compared with. */
  noteWords?(constants: Value[]): void;
}

/** What stands in for the functions of a library, by their dotted names, such as `argparse.ArgumentParser`. */
export type Library = Record<string, (args: Arguments, run: Run) => Value>;

/** One evaluation of a program, from its first line until it parses its arguments. Nothing in it has an effect. */
export class Run extends Branching {
  /** Parsers that were handed the arguments. `certain` says that it happened outside any branch that may be skipped. */
  readonly parses: { draft: Draft; certain: boolean; final: boolean }[] = [];
  /** Every top-level parser that was made. If none is seen to parse, the largest is reported. */
  readonly built: Draft[] = [];
  /** Options that the program looks for without a parser, as in `'--debug' in sys.argv`. */
  readonly compared = new Draft('comparisons', WHOLE_WORD_TRAITS);
  /** The same for each subcommand that is picked by hand. */
  readonly comparedInBranches: Draft[] = [];
  /** The constants that arguments were compared with, until the `if` that did so takes them. */
  readonly wordsCompared: Value[] = [];
  readonly stack: Thing[] = [];
  /** The files that name a parser library. No call of a function in one is a detour. */
  readonly parserFiles = new Set<string>();
  handoff: Handoff | undefined;

  /** The file of the call or comparison that is being made. */
  callerPath = '';
  /** The subcommand that is being followed, if it was picked from a table. */
  branchWord: string | undefined;
  /** Whether the parser is settled, and the program is only followed to see what it does with the values. */
  isOver = false;
  private isApart = false;
  /** Whether the program had parsed before the part that is run apart. */
  private hadParsed = false;
  /** The size of the largest parser that has been used, and the steps that were taken away since one was. */
  private fullestParse = 0;
  private withheld = 0;
  constructor(
    readonly dialect: Dialect,
    readonly library: Library,
  ) {
    super(dialect.maxSteps, dialect.detourSteps);
  }

  /**
   * Reports a call of something that is neither modelled nor read to the library's entry `%unmodelled`, if it has one.
   * That gets the callee's dotted name, then the arguments, and gives the call's value.
   */
  unmodelled(name: string, { positional, named }: Arguments): Value {
    return this.library['%unmodelled']?.({ positional: [name, ...positional], named }, this);
  }

  /** Runs a part of the program, and gives the largest parser that it uses, or else builds. That is not taken for the program's. */
  parsingApart<T>(work: () => T): { result: T; draft?: Draft } {
    const { isApart, hadParsed, hasParsed } = this;
    const [parses, built] = [this.parses.splice(0), this.built.length];
    Object.assign(this, { isApart: true, hadParsed: hasParsed });
    try {
      const result = work();
      const draft = largest(this.parses.length > 0 ? this.parses.map((parse) => parse.draft) : this.built.slice(built));
      // One that was made before is the program's, and is only run here.
      if (draft && this.built.slice(0, built).includes(draft)) {
        parses.push(...this.parses);
        return { result };
      }
      if (draft) this.built.length = built;
      return { result, draft };
    } finally {
      this.parses.splice(0, this.parses.length, ...parses);
      Object.assign(this, { isApart, hadParsed });
    }
  }

  /** `final` is false for a parse that leaves unknown options to a later one. */
  parsed(draft: Draft, final = true): undefined {
    const { size } = draft;
    if (size === 0 || this.isOver) return;
    const isFullest = size > this.fullestParse;
    this.fullestParse = Math.max(size, this.fullestParse);
    this.parses.push({ draft, certain: this.isCertain, final });
    const further = (this.dialect.stepsAfterParse ?? STEPS_AFTER_PARSE)[final ? 'final' : 'partial'];
    if (!this.isApart) {
      // A fuller parse shows that the program is still on its way, so the count starts again.
      const available = this.stepsLeft + (isFullest ? this.withheld : 0);
      const granted = Math.min(available, further);
      this.withheld += this.stepsLeft - granted;
      this.budget.left = granted;
    }
    if (final) throw new Finished();
  }

  /** As `perhaps`. A branch that parses, and then spends all the steps that this leaves, does not starve the other one. */
  perhapsParsing<T>(branch: () => T): T | 'finished' {
    const { length } = this.parses;
    const hasParsed = (): boolean =>
      this.parses.length > length && this.isCertain && !this.isAside && this.withheld > 0;
    let result: T | 'finished' = 'finished';
    try {
      result = this.perhaps(branch);
    } catch (error) {
      if (!(error instanceof Exhausted && hasParsed())) throw error;
    }
    if (hasParsed()) {
      const wanted = (this.dialect.stepsAfterParse ?? STEPS_AFTER_PARSE).final - this.stepsLeft;
      const granted = Math.max(0, Math.min(this.withheld, wanted));
      this.withheld -= granted;
      this.budget.left += granted;
    }
    return result;
  }

  override either(first: Value, second: Value): Value {
    return this.dialect.usualOf?.(first, second) ?? super.either(first, second);
  }

  /** Follows the program past its last parse, for so many steps. No name is lost where they run out. */
  goOn(steps: number): void {
    this.isOver = true;
    this.budget = new Budget(steps, SIDE_LOOK);
  }

  protected get hasParsed(): boolean {
    return this.parses.length > 0 || this.hadParsed;
  }

  protected doubtParsers(): void {
    if (this.parses.some(({ final }) => final)) return;
    for (const draft of this.built) {
      draft.whole = false;
      draft.miss(draft.subcommands.size > 0 ? 'subcommands' : 'options');
    }
  }
}
