import type { Finding } from '../../../spec/model.js';
import { Draft } from '../draft.js';
import { Manual } from '../mentions.js';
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
  readonly subcommands = new Map<string, Command>();
  description: string | undefined;
  /** Whether an option that it does not know is an error, so that none reaches another program. */
  isStrict = false;
  /** Whether getopt(1) has vetted the arguments, so that a branch for any other option is dead. */
  isVetted = false;

  /** `operandPosition` is that of the argument which would name a subcommand. */
  constructor(readonly operandPosition: number) {}

  tableFor(parser: string): Draft {
    this.table ??= new Draft(parser);
    return this.table;
  }

  /** Comments and the names of variables come last in rank, as a usage text says these things better. */
  toFindings(path: string, text: string): Finding[] {
    const [draft, remarks] = this.toDrafts(new Manual(text));
    const lastResort = remarks.toFindings(path, false).map((finding): Finding => ({ ...finding, rank: 'man' }));
    return [...draft.toFindings(path, this.table !== undefined), ...lastResort];
  }

  private toDrafts(manual: Manual): [Draft, Draft] {
    const draft = this.table ?? new Draft('sh');
    const remarks = new Draft(draft.source);
    const gathered = new Branches(manual);
    const named = this.branches.map((branch) => ({
      ...branch,
      names: gathered.add({ ...branch, spellings: ownSpellings(branch, manual) }),
    }));
    if (gathered.writeTo(draft).length > 0) draft.whole = false;
    for (const { names, values, variable, comment } of named) {
      const options = names.flatMap((name) => draft.find(name) ?? []);
      const takesValue = options.some(({ argument }) => argument === 'required' || argument === 'optional');
      if (takesValue && values.length > 0)
        for (const option of options) option.values = [...new Set([...(option.values ?? []), ...values])];
      const argumentName = takesValue ? variable?.replace(/^_*(?:opt|arg)?_+/i, '').toUpperCase() : undefined;
      if (comment || argumentName) remarks.add(names, { description: comment, argumentName });
    }
    const converted = new Map(
      [...new Set(this.subcommands.values())].map((command) => [command, command.toDrafts(manual)]),
    );
    for (const [name, command] of this.subcommands) {
      const [subcommand, itsRemarks] = converted.get(command) as [Draft, Draft];
      draft.attach(name, subcommand);
      itsRemarks.description = command.description;
      remarks.attach(name, itsRemarks);
    }
    return [draft, remarks];
  }
}

/** Of another command's options, a script's own are those that it answers itself and documents, such as `--help`. */
function ownSpellings({ spellings, isPassedOn, leaves, takesNext }: OptionBranch, manual: Manual): string[] {
  if (!isPassedOn) return spellings;
  return leaves && !takesNext ? spellings.filter((each) => each.endsWith(ANYTHING) || manual.count(each) > 1) : [];
}
