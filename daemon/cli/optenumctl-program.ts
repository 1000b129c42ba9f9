import { Command } from 'commander';
import { VERSION } from '../../src/version.js';
import { addInstallCommands } from '../install/commands.js';

const actions = () => import('./actions.js');

export function defineProgram(): Command {
  const program = new Command('optenumctl')
    .description('Hook optenum into your shells, and query or control its daemon.')
    .version(`optenumctl ${VERSION}`, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [COMMAND]', 'print the help of a command')
    .showHelpAfterError('(add --help for usage)');
  program
    .command('stats')
    .description("print the daemon's state: cache, hits and misses, watched directories, latency")
    .option('--json', 'print one line of JSON')
    .action(async (flags) => (await actions()).stats(flags));
  program
    .command('complete')
    .description('print what TAB would offer for the last word')
    .argument('<WORD...>', 'the command line, after --')
    .addHelpText(
      'after',
      '\nEach line is a candidate, then a tab and its description.\n\nExamples:\n' +
        '  optenumctl complete -- ls --co\n  optenumctl complete -- sort --sort=',
    )
    .action(async (words) => (await actions()).complete(words));
  program
    .command('show')
    .description("print a command's options as the daemon knows them, analyzing it if need be")
    .argument('<COMMAND>', 'a command on the PATH, or the path of a program')
    .option('--json', 'print one line of JSON')
    .action(async (command, flags) => (await actions()).show(command, flags));
  program
    .command('teach')
    .description("learn a command's options from its help text, which you pipe in")
    .argument('<COMMAND>', 'a command on the PATH')
    .argument('[SUBCOMMAND...]', 'the subcommand that the text is about')
    .addHelpText('after', '\nExamples:\n  mvn --help | optenumctl teach mvn\n  gh pr --help | optenumctl teach gh pr')
    .action(async (command, subcommands) => (await import('../teach/teach.js')).teach(command, subcommands));
  program
    .command('forget')
    .description('undo `teach` for a command')
    .argument('<COMMAND>', 'the command that was taught')
    .action(async (command) => (await import('../teach/teach.js')).forget(command));
  program
    .command('report')
    .description('print what a bug report about a command needs, with no private text')
    .argument('<COMMAND>', 'a command on the PATH, or the path of a program')
    .action(async (command) => (await import('../diagnose/bug-report.js')).printBugReport(command));
  program
    .command('invalidate')
    .description('drop a command from the cache, or all of them')
    .argument('[COMMAND]', 'a command on the PATH, or the path of a program')
    .addHelpText('after', '\nA changed program is noticed without this. Use it to retry one that passed a limit.')
    .action(async (command) => (await actions()).invalidate(command));
  program
    .command('prewarm')
    .description('analyze every command on the PATH, and wait until that is done')
    .addHelpText('after', '\nIf interrupted, the daemon goes on in the background.')
    .action(async () => (await actions()).prewarm());
  program
    .command('stop')
    .description('stop the daemon; the next TAB starts it again')
    .action(async () => (await actions()).stop());
  addInstallCommands(program);
  return program;
}
