import { LIMITS } from '../../host/limits.js';
import { type Account, type CommandEvidence, fromCode, isEmpty, type OptionEvidence } from '../../spec/evidence.js';
import type { OperandSpec, ParserTraits } from '../../spec/model.js';
import { isOptionName } from '../../spec/text.js';
import { isKnownText, STAND_IN, toDescription } from './text.js';

/** A command's options and subcommands, as a reader gathers them. */
export class Draft {
  options: OptionEvidence[] = [];
  readonly operands: OperandSpec[] = [];
  readonly subcommands = new Map<string, Draft>();
  /** Those whose options, present and future, this one has too. */
  readonly included: Draft[] = [];
  description: unknown;
  hidden = false;
  /** False once anything that the parser was given could not be read. */
  whole = true;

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
    return option;
  }

  /** How many options and subcommands it has. */
  get size(): number {
    return this.family().reduce(
      (sum, { options, subcommands }) =>
        sum + subcommands.size + options.filter(({ names }) => names.length > 0).length,
      0,
    );
  }

  find(name: string): OptionEvidence | undefined {
    return this.options.find((option) => option.names.includes(name));
  }

  remove(name: unknown): void {
    for (const option of this.options) option.names = option.names.filter((each) => each !== name);
  }

  attach(name: unknown, subcommand: Draft): void {
    if (isKnownText(name) && /^[\p{L}\p{N}][\p{L}\p{N}_.:+-]*$/u.test(name)) this.subcommands.set(name, subcommand);
  }

  /** Nothing for an empty draft. `exact` says that the reader saw the parser at work, not just being set up. */
  toAccounts(path: string, exact: boolean): Account[] {
    const spec = this.toSpec([], { rows: LIMITS.tableRows });
    return isEmpty(spec) ? [] : [{ ...spec, ...fromCode(`${this.source} in ${path}`, exact && this.isWhole) }];
  }

  private get isWhole(): boolean {
    return this.family().every((draft) => draft.whole);
  }

  private family(): Draft[] {
    const family = new Set<Draft>([this]);
    for (const draft of family) for (const other of draft.included) family.add(other);
    return [...family];
  }

  private toSpec(ancestors: Draft[], room: { rows: number }): CommandEvidence {
    const seen = new Set<string>();
    const options = this.family()
      .flatMap((draft) => draft.options)
      .map((option) => ({
        ...option,
        names: option.names.filter((name) => !seen.has(name) && seen.add(name)),
        description: toDescription(option.description),
        values: option.values?.filter((value) => !STAND_IN.test(value)),
      }))
      .filter((option) => option.names.length > 0);
    room.rows -= options.length + 1;
    const path = [...ancestors, this];
    const subcommands = [...new Map(this.family().flatMap((draft) => [...draft.subcommands]))].flatMap(
      ([name, draft]) =>
        draft.hidden || path.includes(draft) || path.length > LIMITS.nesting || room.rows < 0
          ? []
          : [{ name, description: toDescription(draft.description), ...draft.toSpec(path, room) }],
    );
    const operands = this.operands.length > 0 ? this.operands : undefined;
    return { options, operands, subcommands, traits: this.traits, coverage: this.isWhole ? undefined : 'partial' };
  }
}

/** `-x` for one letter, `--name` for more. */
export function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}
