import { Command, Option } from 'commander';
import { EXPORT_FORMATS, type ExportFormat } from '../dialects/names.js';
import { VERSION } from '../version.js';

export interface Flags {
  1?: boolean;
  2?: boolean;
  b?: boolean;
  l?: boolean;
  json?: boolean;
  man: boolean;
  root?: string;
  explain?: boolean;
  format?: ExportFormat;
}

export function defineProgram(): Command {
  return new Command('optenum')
    .description('Print the options of a command, read out of its file. The command is never run.')
    .argument('[COMMAND|FILE...]', 'a command on the PATH, or the path of a program')
    .addOption(new Option('-1', 'print only options with one dash').conflicts('2'))
    .option('-2', 'print only options with two dashes')
    .option('-b', 'stop at the first table of options')
    .option('-l', 'list the supported parser functions')
    .addOption(new Option('--json', 'print one line of JSON for each operand').conflicts('explain'))
    .option('--explain', 'show each option with its argument, description and origin, or why there is none')
    .addOption(
      new Option('--format <SHELL>', 'print a standalone completion file')
        .choices(EXPORT_FORMATS)
        .conflicts(['json', 'explain']),
    )
    .option('--no-man', 'read no manual pages')
    .option('--root <DIR>', 'look for libraries, modules, manual pages and absolute link targets under DIR')
    .version(`optenum ${VERSION}`, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help');
}
