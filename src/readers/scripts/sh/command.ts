import { type Account, fromText } from '../../../spec/evidence.js';
import type { ParserTraits } from '../../../spec/model.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { Mentions } from '../mentions.js';
import { endOptionsAtFirstOperand } from '../operands.js';
import { ANYTHING } from '../patterns.js';
import { type Branch, Branches } from '../spellings.js';

export interface OptionBranch extends Branch {
  /** The position of the argument that was compared; the option's value is the one after it. */
  position: number;
  /** What the value is compared with, and the variable that it is kept in. */
  values: string[];
  variable?: string;
  comment?: string;
  /** Whether it ends by leaving the loop or the script. */
  leaves: boolean;
  /** Whether the loop goes on to collect the option for another command. */
  isPassedOn?: boolean;
}

/** The script, or one of its subcommands. */
export class Command {
  private static made = 0;
  readonly id = Command.made++;
  /** What `getopts` and its kin are given. */
  table: Draft | undefined;
  readonly branches: OptionBranch[] = [];
  /** By the words that the first operand is compared with. Those of one `case` arm may share a command. */
  readonly subcommands = new Map<string, Command>();
  description: string | undefined;
  /** Whether an option that it does not know is an error, so that none reaches another program. */
  isStrict = false;
  /** Whether getopt(1) has vetted the arguments, so that a branch for any other option is dead. */
  isVetted = false;
  /** How many `branches` it had at a loop that ends at the first operand. With more, another loop reads on. */
  branchesAtBreak: number | undefined;
  private indexed: { length: number; byName: Map<string, unknown> } | undefined;

  /** `operandPosition` is that of the argument which would name a subcommand. */
  constructor(readonly operandPosition: number) {}

  tableFor(parser: string, traits: ParserTraits): Draft {
    this.table ??= new Draft(parser, traits);
    return this.table;
  }

  isInTable(name: string): boolean {
    if (!this.table) return false;
    const { length } = this.table.options;
    if (this.indexed?.length !== length) this.indexed = { length, byName: this.table.byName() };
    return this.indexed.byName.has(name);
  }

  /** Comments and the names of variables are kept apart, as a usage text says these things better. */
  toAccounts(path: string, text: string, isWrapper: boolean): Account[] {
    const mentions = new Mentions(text);
    const [draft, remarks] = this.toDrafts(mentions, isWrapper);
    return [
      ...draft.toAccounts(path, this.table !== undefined).map((each) => ({ ...each, mentions: mentions.beyond(1) })),
      ...remarks.toAccounts(path, false).map((each) => ({ ...each, ...fromText('remarks', each.origin) })),
    ];
  }

  private toDrafts(mentions: Mentions, isWrapper = false): [Draft, Draft] {
    const draft = this.table ?? new Draft('sh', WHOLE_WORD_TRAITS);
    const remarks = new Draft(draft.source);
    const gathered = new Branches(mentions);
    const named = this.branches.map((branch) => ({
      ...branch,
      names: gathered.add({ ...branch, spellings: ownSpellings(branch, mentions) }),
    }));
    if (gathered.writeTo(draft).length > 0) draft.whole = false;
    // The program behind a wrapper may take options after its operands.
    if (this.branchesAtBreak === this.branches.length && !this.table && !isWrapper) endOptionsAtFirstOperand(draft);
    const byName = draft.byName();
    for (const { names, values, variable, comment } of named) {
      const options = names.flatMap((name) => byName.get(name) ?? []);
      const takesValue = options.some(({ argument }) => argument === 'required' || argument === 'optional');
      if (takesValue && values.length > 0)
        for (const option of options) option.values = [...new Set([...(option.values ?? []), ...values])];
      const argumentName = takesValue ? variable?.replace(/^_*(?:opt|arg)?_+/i, '').toUpperCase() : undefined;
      if (comment || argumentName) remarks.add(names, { description: comment, argumentName });
    }
    const converted = new Map(
      [...new Set(this.subcommands.values())].map((command) => [command, command.toDrafts(mentions)]),
    );
    for (const [word, command] of this.subcommands) {
      const [subcommand, itsRemarks] = converted.get(command) as [Draft, Draft];
      const facts = { code: command.id, choosesCode: true };
      itsRemarks.description = command.description;
      draft.branches.set(word, { ...facts, draft: subcommand });
      remarks.branches.set(word, { ...facts, draft: itsRemarks });
    }
    return [draft, remarks];
  }
}

/** Of another command's options, a script's own are those that it answers itself and documents, such as `--help`. */
function ownSpellings({ spellings, isPassedOn, leaves, takesNext }: OptionBranch, mentions: Mentions): string[] {
  if (!isPassedOn) return spellings;
  return leaves && !takesNext ? spellings.filter((each) => each.endsWith(ANYTHING) || mentions.count(each) > 1) : [];
}
