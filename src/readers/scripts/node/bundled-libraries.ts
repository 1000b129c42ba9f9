/** A library's class or function, as it is known after a bundler has copied it into a program and renamed it. */
export interface BundledLibrary {
  /** The methods of the class, or texts in the function, that together only it has and that minifying leaves. */
  marks: string[];
  module: string;
  member?: string;
}

/** The first mark of each is searched for in every function, so it should be the rarest. */
export const BUNDLED: BundledLibrary[] = [
  { marks: ['_findOption', 'parseOptions', 'addCommand'], module: 'commander', member: 'Command' },
  { marks: ['makeOptionMandatory', 'hideHelp', 'choices'], module: 'commander', member: 'Option' },
  { marks: ['runMatchedCommand', 'unsetMatchedCommand', 'outputVersion'], module: 'cac' },
  { marks: ['argOptional', 'argRequired', 'choices'], module: 'commander', member: 'Argument' },
  // Up to version 4, commander's class is a function that sets these.
  { marks: ['._execs', '._allowUnknownOption', '._args'], module: 'commander', member: 'Command' },
  { marks: ['getInternalMethods', 'commandDir', 'demandCommand'], module: 'yargs/yargs' },
  // Up to version 16, yargs is a function.
  { marks: ['._getLoggerOutput', '.demandCommand', '.commandDir'], module: 'yargs/yargs' },
  // The module that copies a parser's methods to the function that it exports, up to version 16 and in 17.
  { marks: ['.__lookupGetter__(', '.$0', '.parsed', '.exports'], module: 'yargs/yargs', member: 'bundledIndex' },
  { marks: ['.constructor.prototype)', '.$0', '.parsed', '.exports'], module: 'yargs/yargs', member: 'bundledIndex' },
  { marks: ['cooked:', 'remain:', 'original:'], module: 'nopt' },
  { marks: ['_version', 'command', 'describe', 'example'], module: 'sade' },
  { marks: ['allBools', 'unknownFn', 'stopEarly'], module: 'minimist' },
  { marks: ['.unknown(', '.charCodeAt(', '.boolean', 'no-'], module: 'mri' },
  { marks: ['specification object is required'], module: 'arg' },
  { marks: ['unnormalizedFlags', 'showVersion', 'autoHelp'], module: 'meow' },
  { marks: ['UNKNOWN_VALUE', 'UNKNOWN_OPTION', 'stopAtFirstUnknown'], module: 'command-line-args' },
  { marks: ['flagList', 'optList', 'numList'], module: 'jackspeak', member: 'Jack' },
  { marks: ['runExit', 'register', 'definitions'], module: 'clipanion', member: 'Cli' },
  { marks: ['No version specified', 'rawArgs'], module: 'citty', member: 'runMain' },
  { marks: ['E_NO_COMMAND', 'subCommands'], module: 'citty', member: 'runCommand' },
  { marks: ['Invalid script name', 'Options is required'], module: 'cleye', member: 'cli' },
  { marks: ['have subcommands and positional args'], module: '@drizzle-team/brocli', member: 'command' },
  { marks: ['.argSource', 'omitKeysOfUndefinedOptions'], module: '@drizzle-team/brocli', member: 'run' },
];
