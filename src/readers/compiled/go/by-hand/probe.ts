import type { Budget } from '../../../../gaps/budget.js';
import { TRUSTED } from '../efforts.js';
import type { GoFunction } from '../function-table.js';
import { GoValue } from '../go-value.js';
import type { Parse } from '../libraries/flag-sets.js';
import type { StartUp } from '../start-up.js';
import type { Block } from '../trace/code.js';
import type { Model, Observer } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import { OPEN_LENGTH } from '../words.js';
import { descriptionInFields, descriptionInRow } from './descriptions.js';
import { Excursion, isOpenLength } from './excursion.js';

/** No name is longer. What a word of this length passes is a test for a prefix or a suffix. */
const MAX_NAME_LENGTH = 48;
const ALL_LENGTHS = Array.from({ length: MAX_NAME_LENGTH }, (_, index) => index + 1);
/** Once a program has looked at its arguments, the trace goes on until this many other functions are called. */
const IDLE_CALLS = 150;
/** A subcommand that has subcommands of its own looks for them right after it has parsed its flags. */
const STEPS_AFTER_PARSING = 30_000;
/** A test of the word's length that has led to no constant this often is a loop over its characters. */
const MAX_FRUITLESS = 2;

/** One trace of `main` for given arguments, and what the program does with the open word. */
export class Probe implements Observer {
  readonly parses: Parse[] = [];
  /** The constants that it is compared with, each with its description if it stands in a table that has one. */
  readonly constants = new Map<string, string | undefined>();
  /** Those of them that it only has to start or end with. */
  readonly affixes = new Set<string>();
  /** By the functions that lead to a parser or were handed the arguments. */
  readonly called = new Set<GoFunction>();
  site: number | undefined;
  private readonly fruitless = new Map<number, number>();
  /** The tests that were explored, each by its site and the length that it saw. */
  private readonly tests = new Set<string>();
  private isOwnSetParsed = false;
  private usedAt = 0;
  private callsLeft = Number.POSITIVE_INFINITY;
  private explored = new Set<number>();

  constructor(
    private readonly startUp: StartUp,
    /** One for the same subcommands, whose tests need not be explored again. */
    private readonly before?: Probe,
  ) {}

  /** Whether the program has looked at the open word's length or characters. */
  get isTested(): boolean {
    return this.tests.size + this.constants.size > 0;
  }

  run(subcommands: readonly string[], prefix: string, budget: Budget): this {
    const { startUp } = this;
    const { tracer, words, flagSets } = startUp;
    startUp.isInSubcommand = subcommands.length > 0;
    flagSets.onParse = (parse) => {
      this.parses.push(parse);
      if (parse.openIndex !== undefined) this.noteUse();
      if (parse.openIndex === 0 && subcommands.length > 0 && parse.options.length > 0) this.isOwnSetParsed = true;
    };
    tracer.memory.tentatively(() => {
      words.set(subcommands, prefix);
      this.watch(() => startUp.runMain(budget));
    });
    return this;
  }

  /** Looks on at a trace in which the open word is used. */
  watch(trace: () => void): void {
    const { startUp } = this;
    const { tracer, words, maps, compareFolded, isPastParsing } = startUp;
    const [{ observer }, { onMiss }] = [tracer, maps];
    tracer.observer = this;
    maps.onMiss = (pointer, length, map, type) => {
      if (words.offsetOf(pointer) === undefined || !isOpenLength(length)) return;
      for (const { key, element } of maps.entries(map)) {
        const text = tracer.memory.string(tracer.memory.word(key), tracer.memory.word(key, 8));
        this.add(pointer, text, descriptionInFields(new GoValue(startUp, type, element)));
      }
    };
    startUp.compareFolded = this.compareFolded;
    trace();
    [tracer.observer, maps.onMiss] = [observer, onMiss];
    Object.assign(startUp, { compareFolded, isPastParsing });
  }

  onCall(callee: GoFunction): void {
    const { tracer } = this.startUp;
    const caller = tracer.activation;
    if (this.isOwnSetParsed && tracer.code.steps > this.usedAt + STEPS_AFTER_PARSING) tracer.stop();
    if (!caller || !(caller.isLeading || caller.effort === TRUSTED) || callee.packagePath === 'runtime') return;
    if (this.startUp.flagSets.landmarks.includes(callee) && this.startUp.isPastParsing) this.noteUse();
    if (!this.called.has(callee) && this.callsLeft-- <= 0) tracer.stop();
    this.called.add(callee);
  }

  onBranch(block: Block): void {
    const { left, right } = this.startUp.tracer.processor;
    if (isOpenLength(left)) this.onLengthTest(block, left, right);
    else if (isOpenLength(right)) this.onLengthTest(block, right, left);
  }

  private onLengthTest(block: Block, length: number, other: Word): void {
    const { tracer, words } = this.startUp;
    if (typeof other !== 'number' || other < 0 || other > MAX_NAME_LENGTH) return;
    const test = `${block.site} ${length} ${other}`;
    this.tests.add(test);
    if (this.before?.tests.has(test)) {
      this.noteUse();
      return;
    }
    const within = tracer.activation?.callee;
    const misses = this.fruitless.get(block.site) ?? 0;
    if (this.explored.delete(block.site) || misses >= MAX_FRUITLESS || !within || block.flow?.kind !== 'branch') return;
    const { condition } = block.flow;
    const isEquality = condition === 'equal' || condition === 'notEqual';
    const passed = new Set<number>();
    const found: string[] = [];
    for (const each of isEquality ? [OPEN_LENGTH - length + other] : ALL_LENGTHS) {
      const { whole, partial } = new Excursion(tracer, words, within, each, passed).explore(block, condition);
      found.push(...whole);
      if (each === MAX_NAME_LENGTH) for (const affix of partial) this.affixes.add(affix);
    }
    if (!isEquality) this.explored = passed;
    this.fruitless.set(block.site, found.length > 0 ? -MAX_NAME_LENGTH : misses + 1);
    for (const constant of found) this.add(words.open, constant, undefined);
    if (found.length > 0) this.site ??= block.site;
  }

  private readonly compareFolded: Model = ([left, leftLength, right, rightLength]) => {
    const { tracer, words } = this.startUp;
    if (words.offsetOf(left) !== undefined) this.add(left, tracer.memory.string(right, rightLength), undefined);
    else if (words.offsetOf(right) !== undefined) this.add(right, tracer.memory.string(left, leftLength), undefined);
    else return 'trace';
    return [0];
  };

  /** `pointer` is to the part of the open word that is compared. */
  private add(pointer: Word, constant: string | undefined, description: string | undefined): void {
    const { words } = this.startUp;
    const offset = words.offsetOf(pointer) ?? 0;
    if (!constant || offset > words.prefix.length) return;
    const word = words.prefix.slice(0, offset) + constant;
    this.constants.set(
      word,
      this.constants.get(word) ?? description ?? descriptionInRow(this.startUp.tracer, constant),
    );
    this.noteUse();
  }

  private noteUse(): void {
    this.startUp.isPastParsing = true;
    this.callsLeft = IDLE_CALLS;
    this.usedAt = this.startUp.tracer.code.steps;
  }
}
