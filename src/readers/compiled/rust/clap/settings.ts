import type { Instance } from '../instance.js';

export interface ClapVersion {
  major: number;
  minor: number;
  patch: number;
}

export type CommandSetting =
  | 'subcommandRequired'
  | 'externalSubcommands'
  | 'inferLongNames'
  | 'multicall'
  | 'trailingValues'
  | 'negativeNumbers'
  | 'propagateVersion'
  | 'disableVersionFlag'
  | 'disableHelpFlag'
  | 'disableHelpSubcommand'
  | 'hidden';

export type ArgumentSetting =
  | 'required'
  | 'global'
  | 'hidden'
  | 'requireEquals'
  | 'last'
  | 'exclusive'
  /** Before clap 4, only a command has these two. */
  | 'trailingValues'
  | 'negativeNumbers'
  /** These three are gone from clap 4. */
  | 'takesValue'
  | 'repeats'
  | 'manyValues';

/** The number of each setting's bit, from clap's `AppSettings` or `ArgSettings`. */
type Bits<Setting extends string> = Readonly<Partial<Record<Setting, number>>>;

const COMMAND_2: Bits<CommandSetting> = {
  subcommandRequired: 1,
  propagateVersion: 3,
  disableVersionFlag: 11,
  hidden: 12,
  trailingValues: 13,
  negativeNumbers: 27,
  externalSubcommands: 15,
  disableHelpSubcommand: 29,
  disableHelpFlag: 41,
};
const COMMAND_3: Bits<CommandSetting> = {
  ...COMMAND_2,
  disableVersionFlag: 10,
  hidden: 11,
  trailingValues: 12,
  negativeNumbers: 25,
  externalSubcommands: 14,
  disableHelpSubcommand: 27,
  inferLongNames: 43,
  multicall: 45,
};
const ARGUMENT: Bits<ArgumentSetting> = {
  required: 0,
  global: 3,
  hidden: 4,
  requireEquals: 13,
  last: 14,
  exclusive: 23,
};
const ARGUMENT_2: Bits<ArgumentSetting> = { ...ARGUMENT, takesValue: 5, repeats: 1, manyValues: 1 };
const ARGUMENT_3: Bits<ArgumentSetting> = { ...ARGUMENT_2, manyValues: 20 };
const ARGUMENT_4: Bits<ArgumentSetting> = { ...ARGUMENT, trailingValues: 5, negativeNumbers: 6 };
const RENUMBERED_ARGUMENT: Bits<ArgumentSetting> = {
  required: 0,
  global: 1,
  hidden: 2,
  negativeNumbers: 6,
  requireEquals: 7,
  last: 8,
  trailingValues: 9,
};
/** The feature `env` puts two more settings before it. */
const [EXCLUSIVE, EXCLUSIVE_WITH_ENV] = [14, 16];

/** clap 4.4 numbered them anew, in 32 bits. 4.4.8 put `FlattenHelp` before those about help, which moved them up. */
function renumbered(version: ClapVersion | undefined): Bits<CommandSetting> {
  const first = version?.minor === 4 && version.patch < 8 ? 18 : 19;
  return {
    negativeNumbers: 2,
    trailingValues: 5,
    inferLongNames: 7,
    subcommandRequired: 9,
    externalSubcommands: 10,
    multicall: 11,
    disableHelpFlag: first,
    disableHelpSubcommand: first + 1,
    disableVersionFlag: first + 2,
    propagateVersion: first + 3,
    hidden: first + 4,
  };
}

/** Reads what calls such as `disable_help_flag` left in the commands and arguments of one program. */
export class Settings {
  /** The variants of `ArgAction`, after which `None` comes. clap 4 had fewer at first. */
  readonly actionCount: number;
  private readonly commandBits: Bits<CommandSetting>;
  private readonly argumentBits: Bits<ArgumentSetting>;

  constructor(root: Instance, major: number, version: ClapVersion | undefined) {
    const isRenumbered = root.struct.fields.get('settings')?.type.bytes === 4;
    this.actionCount = major === 4 && !isRenumbered ? 7 : 9;
    this.commandBits = isRenumbered ? renumbered(version) : major === 2 ? COMMAND_2 : COMMAND_3;
    this.argumentBits = isRenumbered ? RENUMBERED_ARGUMENT : ({ 2: ARGUMENT_2, 3: ARGUMENT_3 }[major] ?? ARGUMENT_4);
  }

  /** `lineage` is a command and those above it, whose global settings hold for it too. */
  ofCommand(lineage: readonly [Instance, ...Instance[]], setting: CommandSetting): boolean {
    const bit = this.commandBits[setting];
    return isSet(lineage[0], 'settings', bit) || lineage.some((command) => isSet(command, 'globalSettings', bit));
  }

  ofArgument(argument: Instance, setting: ArgumentSetting): boolean {
    const exclusive = argument.declares('env') ? EXCLUSIVE_WITH_ENV : EXCLUSIVE;
    return isSet(argument, 'settings', this.argumentBits[setting] ?? (setting === 'exclusive' ? exclusive : undefined));
  }
}

function isSet(instance: Instance, field: string, bit: number | undefined): boolean {
  return bit !== undefined && Math.floor((instance.number(field) ?? 0) / 2 ** bit) % 2 === 1;
}
