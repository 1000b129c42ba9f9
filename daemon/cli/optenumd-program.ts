import { Command } from 'commander';
import { VERSION } from '../../src/version.js';

export interface Flags {
  prewarm?: boolean;
  foreground?: boolean;
}

export function defineProgram(): Command {
  return new Command('optenumd')
    .description(
      'Start the daemon that answers TAB, unless it is running, and have it watch this PATH. ' +
        'Returns as soon as the daemon answers, so it is safe in a login script.',
    )
    .option('--prewarm', 'analyze every command on the PATH in the background')
    .option('--foreground', 'be the daemon instead of starting one, as under systemd')
    .version(`optenumd ${VERSION}`, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', '\nSee `optenumctl stats` for its state, and `optenumctl stop` to end it.');
}
