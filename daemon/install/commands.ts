import { Argument, type Command } from 'commander';
import { SHELLS, type Shell } from '../../src/dialects/dialects.js';

/** Each action loads its own code, so that the other commands start no slower. */
export function addInstallCommands(program: Command): void {
  program
    .command('init')
    .description("print a shell's shim, ready to be saved and sourced")
    .addArgument(new Argument('<SHELL>', 'the shell').choices(SHELLS))
    .addHelpText('after', '\nExample:\n  optenumctl init bash > ~/.optenum.bash && . ~/.optenum.bash')
    .action(async (shell: Shell) => (await import('./shim.js')).printShim(shell));
  program
    .command('install')
    .description("hook up your shells, with one marked line in each one's startup file")
    .addArgument(new Argument('[SHELL...]', 'the shells; by default, each one on the PATH').choices(SHELLS))
    .option('--systemd', 'also set up user units that start the daemon and prewarm it at login')
    .option('--launchd', 'on macOS, also set up an agent that does the same')
    .addHelpText('after', '\nIt can be repeated, and says what it changes. `optenumctl uninstall` undoes it.')
    .action(async (shells: Shell[], flags) => (await import('./install.js')).install(shells, flags));
  program
    .command('uninstall')
    .description('undo `install`, and stop the daemon')
    .action(async () => (await import('./install.js')).uninstall());
  program
    .command('doctor')
    .description('check each link from startup file to analysis, and say how to mend a broken one')
    .argument('[COMMAND...]', 'a command for which TAB does not do what you expect; or, after --, the words of a line')
    .addHelpText(
      'after',
      '\nIt starts each hooked shell once, and the daemon. The status is 1 if a link is broken.\n' +
        "With a line, it says why the last word completes as it does:\n  optenumctl doctor -- make -f site.mk ''",
    )
    .action(async (words: string[]) => {
      if (words.length > 1) await (await import('../diagnose/line.js')).explainLine(words);
      else await (await import('./doctor.js')).doctor(words[0]);
    });
}
