import { Budget, isWithin, type Task } from '../../gaps/budget.js';
import { type Gap, withoutRepeats } from '../../gaps/gap.js';
import { collectingGaps, withOwnGaps } from '../../gaps/notice.js';
import { LIMITS } from '../../host/limits.js';
import {
  type Account,
  type Branch,
  type CommandEvidence,
  fromCode,
  isEmpty,
  type OptionEvidence,
} from '../../spec/evidence.js';
import type { Coverage, OperandSpec, ParserTraits, ValueSpec } from '../../spec/model.js';
import { isOptionName } from '../../spec/text.js';
import { isKnownText, STAND_IN, toDescription } from './text.js';

const ROWS: Task = { doing: 'listing its options and subcommands', unit: 'rows' };
const LEVELS: Task = { doing: 'listing its subcommands', unit: 'levels', lacks: 'subcommands' };

export type DraftBranch = Pick<Branch, 'code' | 'ownName' | 'choosesCode'> & { draft: Draft };

/** A command's options and subcommands, as a reader gathers them. */
export class Draft {
  options: OptionEvidence[] = [];
  readonly operands: OperandSpec[] = [];
  readonly subcommands = new Map<string, Draft>();
  /** The words that the script's own code looks for in a subcommand's place, and the parser that each leads to. */
  branches = new Map<string, DraftBranch>();
  /** What was not seen of this command. It is told only if the draft is. */
  readonly gaps: Gap[] = [];
  /** Those whose options, present and future, this one has too. */
  readonly included: Draft[] = [];
  /** The subcommand that runs when none is named. Its options work here, but not under the others. */
  defaultCommand: Draft | undefined;
  /** Whether the first operand has to be a subcommand, provided that there are any and none is the default. */
  demandsSubcommand = false;
  /** Whether the parser reads no option after the first operand. */
  stopsAtOperand = false;
  readonly aliases: unknown[] = [];
  description: unknown;
  hidden = false;
  /** False once anything that the parser was given could not be read. */
  whole = true;
  /** A subcommand that was left out. */
  isUnread = false;
  /** How many options and commands its whole tree may list. A reader whose own steps bound the tree can raise it. */
  maxRows: number = LIMITS.tableRows;

  /** `source` is a label for people. */
  constructor(
    readonly source: string,
    public traits?: ParserTraits,
  ) {}

  /** The entry stays live, so that what is learnt later can be added to it. */
  add(names: readonly unknown[], details: Omit<OptionEvidence, 'names' | 'source'> = {}): OptionEvidence {
    if (!names.every(isKnownText)) this.whole = false;
    if (names.length > 0 && !names.some(isKnownText)) this.miss('options');
    const option = { ...details, names: names.filter(isKnownText).filter(isOptionName), source: this.source };
    if (this.options.length < LIMITS.tableRows) this.options.push(option);
    else if (this.gaps.length === 0) collectingGaps(this.gaps, () => isWithin(Infinity, LIMITS.tableRows, ROWS));
    return option;
  }

  /** Notes that the parser was given options or subcommands whose names could not be worked out. */
  miss(what: 'options' | 'subcommands'): void {
    const text = `some of its ${what} are declared in a way that could not be followed`;
    if (this.gaps.some((gap) => gap.text === text)) return;
    this.gaps.push({ cause: 'parser-not-followed', text, ...(what === 'subcommands' && { lacks: what }) });
  }

  /** How many options and subcommands it has. */
  get size(): number {
    return this.family().reduce(
      (sum, { options, subcommands, branches }) =>
        sum + subcommands.size + branches.size + options.filter(({ names }) => names.length > 0).length,
      0,
    );
  }

  /** The options as they are now, for many lookups in a row. */
  byName(): Map<string, OptionEvidence> {
    return new Map(this.options.toReversed().flatMap((option) => option.names.map((name) => [name, option])));
  }

  remove(name: unknown): void {
    for (const option of this.options) option.names = option.names.filter((each) => each !== name);
  }

  /** Takes over what another has now, but not what that is given later. */
  copy(other: Draft): void {
    for (const option of other.options) Object.assign(this.add([]), option, { names: [...option.names] });
    this.operands.push(...other.operands.slice(0, LIMITS.tableRows - this.operands.length));
    for (const [name, subcommand] of other.subcommands) this.attach(name, subcommand);
    for (const [word, branch] of other.branches) this.branches.set(word, branch);
    this.whole &&= other.whole;
  }

  attach(name: unknown, subcommand: Draft): void {
    if (isCommandName(name)) this.subcommands.set(name, subcommand);
    else if (name !== null && !isKnownText(name)) this.miss('subcommands');
  }

  /** Nothing for an empty draft. `exact` says that the reader saw the parser at work, not just being set up. */
  toAccounts(path: string, exact: boolean): Account[] {
    const output = { rows: new Budget(this.maxRows, ROWS), exact: exact && this.isWhole };
    const spec = withOwnGaps(() => this.toSpec([], output));
    const isBlank = isEmpty(spec) && !spec.branches && !spec.gaps;
    return isBlank ? [] : [{ ...spec, ...fromCode(`${this.source} in ${path}`, output.exact) }];
  }

  private get isWhole(): boolean {
    return this.family().every((draft) => draft.whole);
  }

  /** This draft, and all whose options it has too. */
  private family(withDefaultCommands = true): Draft[] {
    const family = new Set<Draft>([this]);
    for (const { included, defaultCommand } of family) {
      for (const other of included) family.add(other);
      if (defaultCommand && withDefaultCommands) family.add(defaultCommand);
    }
    return [...family];
  }

  /** The entries of all its options, so that what is learnt later can be added to them. */
  liveOptions(): OptionEvidence[] {
    return this.family().flatMap(({ options }) => options);
  }

  /** An option of another draft keeps the traits of that draft's parser. */
  allOptions(): OptionEvidence[] {
    const own = this.family(false);
    return [...new Set([...own, ...this.family()])].flatMap((draft) => {
      const traits = own.includes(draft) ? draft.traits : { ...draft.traits, afterSubcommand: false };
      if (!traits || traits === this.traits) return draft.options;
      return draft.options.map((option) => ({ ...option, traits: { ...traits, ...option.traits } }));
    });
  }

  private toSpec(ancestors: Draft[], output: { rows: Budget; exact: boolean }): CommandEvidence {
    const seen = new Set<string>();
    const options = this.allOptions()
      .map((option) => ({
        ...withKnownParts(option),
        names: option.names.filter((name) => isOptionName(name) && !seen.has(name) && seen.add(name)),
        argumentName: knownWord(option.argumentName),
        excludes: option.excludes?.filter(isOptionName),
      }))
      .filter((option) => option.names.length > 0);
    output.rows.spend(options.length);
    const path = [...ancestors, this];
    const below = (draft: Draft): Omit<Branch, 'word'>[] => {
      if (path.includes(draft) || !isWithin(path.length, LIMITS.nesting, LEVELS) || !output.rows.spend()) return [];
      const aliases = draft.aliases.filter(isCommandName);
      return [
        {
          aliases: aliases.length > 0 ? aliases : undefined,
          description: toDescription(draft.description),
          hidden: draft.hidden || undefined,
          ...draft.toSpec(path, output),
        },
      ];
    };
    const subcommands = [...new Map(this.family().flatMap((draft) => [...draft.subcommands]))].flatMap(
      ([name, draft]) => below(draft).map((command) => ({ name, ...command })),
    );
    const branches = [...new Map(this.family().flatMap((draft) => [...draft.branches]))].flatMap(
      ([word, { draft, ...facts }]) => below(draft).map((command) => ({ word, ...facts, ...command })),
    );
    const operands: OperandSpec[] =
      this.demandsSubcommand && subcommands.length > 0 && !this.defaultCommand
        ? [{ valueKind: 'subcommand' }]
        : this.operands.map((operand) => ({ ...withKnownParts(operand), name: knownWord(operand.name) }));
    if (this.stopsAtOperand) operands[0] = { ...(operands[0] ?? { valueCount: { min: 0 } }), endsOptions: true };
    // A gap in what subcommands inherit is told once, by the command that they inherit it from.
    const above = new Set(ancestors.flatMap((draft) => draft.family()));
    const gaps = withoutRepeats(this.family().flatMap((draft) => (above.has(draft) ? [] : draft.gaps)));
    return {
      options,
      operands: operands.length > 0 ? operands : undefined,
      subcommands,
      ...(branches.length > 0 && { branches }),
      ...(gaps.length > 0 && { gaps }),
      traits: this.traits,
      coverage: this.coverage(output.exact),
    };
  }

  /** A library that gives each subcommand a parser of its own shows even that one has no options. */
  private coverage(isExact: boolean): Coverage | undefined {
    if (this.isUnread) return 'unread';
    if (!this.isWhole) return 'partial';
    return isExact && this.traits?.afterSubcommand === false ? 'whole' : undefined;
  }
}

export function largest(drafts: readonly Draft[]): Draft | undefined {
  return drafts.toSorted((a, b) => b.size - a.size)[0];
}

function isCommandName(name: unknown): name is string {
  return isKnownText(name) && /^[\p{L}\p{N}][\p{L}\p{N}_.:+-]*$/u.test(name);
}

function knownWord(text: string | undefined): string | undefined {
  return text === undefined || STAND_IN.test(text) ? undefined : text;
}

/** A reader may hand over texts with parts that only the running program knows. None of those gets past here. */
function withKnownParts<T extends ValueSpec & { description?: string }>(spec: T): T {
  const described = Object.entries(spec.valueDescriptions ?? {}).filter((pair) => !STAND_IN.test(pair.join()));
  return {
    ...spec,
    values: spec.values?.filter((value) => !STAND_IN.test(value)),
    valueDescriptions: described.length > 0 ? Object.fromEntries(described) : undefined,
    separator: knownWord(spec.separator),
    description: toDescription(spec.description),
  };
}
