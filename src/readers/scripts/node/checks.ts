/** The values of options, from what the program compares them with once it has parsed its arguments. */
import { byEffort } from '../../../gaps/effort.js';
import { collectingGaps } from '../../../gaps/notice.js';
import { valuesEnumerated } from '../../../spec/enumerations.js';
import type { CommandEvidence, OptionEvidence } from '../../../spec/evidence.js';
import type { Draft } from '../draft.js';
import type { Run } from '../evaluate/run.js';
import type { Value } from '../evaluate/values.js';
import { isKnownText } from '../text.js';

/** For the code after the parse, and as many for all handlers. Checks come first, and the rest is the program's work. */
const STEPS = { quick: 10_000, thorough: 400_000 };
const STEPS_PER_HANDLER = 80_000;
/** A single word is a special case, such as `auto` for a number. A very long list is a table of something else. */
const WORDS = { min: 2, max: 64 };
/** Code that guards against odd keys and texts compares any value with some of these. */
const MAY_BE_VALUE = /^(?!(?:constructor|prototype|undefined|null)$)[a-z\d][\w.+:-]{0,39}(?<![.:-])$/i;
/** A program that looks for only these takes a truth value in place of the usual one. */
const TRUTH = /^(?:true|false|0|1)$/;
const NAMES_FREE_TEXT = /(?:file|path|host|hostname|dir|directory|folder|url|glob|pattern|cwd|config|output|out)s?$/i;

/** Whether an option takes a value of which nothing is known yet. */
export function isOpen({ argument, values, valueKind, argumentName, names, description }: OptionEvidence): boolean {
  if (argument === 'none' || values || valueKind || NAMES_FREE_TEXT.test(argumentName ?? names.at(-1) ?? ''))
    return false;
  return !valuesEnumerated(description ?? '', argumentName ?? 'value');
}

export class Checks {
  /** Each comparison in turn, so that the last ones can be taken back. */
  readonly made: { option: OptionEvidence; words: string[] }[] = [];
  /** Whether some of the code that may hold checks was not followed. */
  isCutShort = false;
  /** Called at the program's last parse, before anything that follows can change the parser. */
  onLastParse: () => void = () => {};
  private readonly handlers: { draft: Draft; call: () => unknown }[] = [];

  constructor(private readonly run: Run) {}

  note(option: OptionEvidence, constants: Value[]): void {
    if (constants.length > WORDS.max) return;
    this.made.push({ option, words: constants.filter(isKnownText).filter((word) => MAY_BE_VALUE.test(word)) });
  }

  /** Keeps a call that the library would make with this command's values. */
  addHandler(draft: Draft, call: () => unknown): void {
    if (!this.run.isOver) this.handlers.push({ draft, call });
  }

  /** Whether the evaluation is to go on after this parse, which would else end it. */
  goesOnAfter(draft: Draft): boolean {
    const { run } = this;
    if (!run.isCertain || run.isAside || !draft.liveOptions().some(isOpen)) return false;
    this.onLastParse();
    run.goOn(byEffort(STEPS.quick, STEPS.thorough));
    return true;
  }

  /** Follows the handlers, and gives the options their values. False if none has got any. */
  settle(): boolean {
    const { run } = this;
    this.isCutShort = run.isOver && run.stepsLeft < 0;
    let left = byEffort(STEPS.quick, STEPS.thorough);
    for (const { draft, call } of this.handlers) {
      if (left > 0 && !draft.liveOptions().some(isOpen)) continue;
      const steps = Math.min(left, STEPS_PER_HANDLER);
      run.goOn(0);
      if (steps > 0) collectingGaps([], () => run.attempt(() => void call(), steps));
      left -= steps - Math.max(run.stepsLeft, 0);
      this.isCutShort ||= run.stepsLeft <= 0;
    }
    const found = new Map<OptionEvidence, Set<string>>();
    for (const { option, words } of this.made) {
      const all = found.get(option) ?? new Set();
      found.set(option, all);
      for (const word of words) all.add(word);
    }
    const listed = [...found].filter(([option, words]) => !option.values && isChoice([...words]));
    for (const [option, words] of listed) Object.assign(option, { values: withoutTwins([...words]), valuesOpen: true });
    return listed.length > 0;
  }
}

function isChoice(words: string[]): boolean {
  return words.length >= WORDS.min && words.length <= WORDS.max && !words.every((word) => TRUTH.test(word));
}

/** A table may hold one thing as `json-stream` for users, and as `JSONStream` for code. */
function withoutTwins(words: string[]): string[] {
  const plain = new Set(words.filter((word) => word === word.toLowerCase()).map((word) => word.replaceAll('-', '')));
  return words.filter((word) => word === word.toLowerCase() || !plain.has(word.toLowerCase()));
}

/** Gives a command's options the values that the same ones have in a later picture of it. */
export function copyValues(from: CommandEvidence, to: CommandEvidence): void {
  const valuesByName = new Map(from.options.map(({ names, values }) => [names[0], values]));
  for (const option of to.options) {
    const values = valuesByName.get(option.names[0]);
    if (values && !option.values)
      Object.assign(option, { values, valuesOpen: true, argument: option.argument ?? 'required' });
  }
  const below = ({ subcommands, branches = [] }: CommandEvidence): [string, CommandEvidence][] =>
    [...subcommands, ...branches].map((each) => ['word' in each ? each.word : each.name, each]);
  const later = new Map(below(from));
  for (const [name, command] of below(to)) {
    const same = later.get(name);
    if (same) copyValues(same, command);
  }
}
