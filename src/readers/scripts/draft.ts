import type { Gap } from '../../gaps/gap.js';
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

export type DraftBranch = Pick<Branch, 'code' | 'ownName' | 'choosesCode'> & { draft: Draft };

/** A command's options and subcommands, as a reader gathers them. */
export class Draft {
  options: OptionEvidence[] = [];
  readonly operands: OperandSpec[] = [];
  readonly subcommands = new Map<string, Draft>();
  /** The words that the script's own code looks for in a subcommand's place, and the parser that each leads to. */
  readonly branches = new Map<string, DraftBranch>();
  /** What was not seen of this subcommand. A gap in the program itself is reported with `noteGap`. */
  readonly gaps: Gap[] = [];
  /** Those whose options, present and future, this one has too. */
  readonly included: Draft[] = [];
  /** The subcommand that runs when none is named. Its options work here, but not under the others. */
  defaultCommand: Draft | undefined;
  /** Whether the first operand has to be a subcommand, provided that there are any and none is the default. */
  demandsSubcommand = false;
  readonly aliases: unknown[] = [];
  description: unknown;
  hidden = false;
  /** False once anything that the parser was given could not be read. */
  whole = true;
  /** A subcommand that was left out. */
  isUnread = false;
  private isOverLimit = false;

  /** `source` is a label for people. */
  constructor(
    readonly source: string,
    public traits?: ParserTraits,
  ) {}

  /** The entry stays live, so that what is learnt later can be added to it. */
  add(names: readonly unknown[], details: Omit<OptionEvidence, 'names' | 'source'> = {}): OptionEvidence {
    if (!names.every(isKnownText)) this.whole = false;
    const option = { ...details, names: names.filter(isKnownText).filter(isOptionName), source: this.source };
    if (this.options.length < LIMITS.tableRows) this.options.push(option);
    else this.isOverLimit = true;
    return option;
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
    const room = LIMITS.tableRows - this.options.length;
    this.options.push(...other.options.slice(0, room).map((option) => ({ ...option, names: [...option.names] })));
    this.operands.push(...other.operands.slice(0, LIMITS.tableRows - this.operands.length));
    for (const [name, subcommand] of other.subcommands) this.attach(name, subcommand);
    for (const [word, branch] of other.branches) this.branches.set(word, branch);
    this.whole &&= other.whole;
  }

  attach(name: unknown, subcommand: Draft): void {
    if (isCommandName(name)) this.subcommands.set(name, subcommand);
  }

  /** Nothing for an empty draft. `exact` says that the reader saw the parser at work, not just being set up. */
  toAccounts(path: string, exact: boolean): Account[] {
    const output = { rows: LIMITS.tableRows, exact: exact && this.isWhole };
    const spec = this.toSpec([], output);
    const isCut = this.isOverLimit || output.rows < -1;
    const limit = isCut ? `only the first ${LIMITS.tableRows} options and subcommands were read` : undefined;
    return isEmpty(spec) && !spec.branches
      ? []
      : [{ ...spec, ...fromCode(`${this.source} in ${path}`, output.exact && !isCut), limit }];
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

  /** An option of another draft keeps the traits of that draft's parser. */
  private allOptions(): OptionEvidence[] {
    const own = this.family(false);
    return [...new Set([...own, ...this.family()])].flatMap((draft) => {
      const traits = own.includes(draft) ? draft.traits : { ...draft.traits, afterSubcommand: false };
      if (!traits || traits === this.traits) return draft.options;
      return draft.options.map((option) => ({ ...option, traits: { ...traits, ...option.traits } }));
    });
  }

  /** `output.rows` is how many more options and subcommands there is room for. */
  private toSpec(ancestors: Draft[], output: { rows: number; exact: boolean }): CommandEvidence {
    const seen = new Set<string>();
    const options = this.allOptions()
      .map((option) => ({
        ...withKnownParts(option),
        names: option.names.filter((name) => isOptionName(name) && !seen.has(name) && seen.add(name)),
        argumentName: knownWord(option.argumentName),
        excludes: option.excludes?.filter(isOptionName),
      }))
      .filter((option) => option.names.length > 0);
    output.rows -= options.length + 1;
    const path = [...ancestors, this];
    const below = (draft: Draft): Omit<Branch, 'word'>[] => {
      if (path.includes(draft) || path.length > LIMITS.nesting || output.rows < 0) return [];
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
    return {
      options,
      operands: operands.length > 0 ? operands : undefined,
      subcommands,
      ...(branches.length > 0 && { branches }),
      ...(this.gaps.length > 0 && { gaps: [...this.gaps] }),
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

/** `-x` for one letter, `--name` for more. */
export function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}
