const ARGUMENTS = { '=': 'required', '[=]': 'optional', '?': undefined, '': 'none' };

/** `option('-w --width=')`: the mark after the last name gives the argument, as in `spellings`. */
export function option(written, more = {}) {
  const [, names, mark] = /^(.*?)(=|\[=\]|(?<!-)\?|)$/.exec(written);
  return { names: names.split(' '), argument: ARGUMENTS[mark], source: 'getopt_long', ...more };
}

export function command(options, subcommands = [], more = {}) {
  return { options: options.map((each) => (typeof each === 'string' ? option(each) : each)), subcommands, ...more };
}

export const HOSTILE = 'x$(touch ran)`touch ran`(touch ran)*\'"!;&:\\[]';

export const TOOL = command(
  [
    option('-a --all', { description: 'show [all] of it: 100% in C:\\dir' }),
    '-v',
    '-x',
    '-?',
    option('-w --width=', { argumentName: 'COLS', description: 'set the width' }),
    option('--color[=]', { values: ['always', 'auto', 'never'] }),
    option('-s --sort=', { values: ['size', 'time', 'two words', 'a:b', 'bad\x1b[0m'] }),
    option('--url=', { separate: true }),
    option('--secret=', { hidden: true }),
    option('--input=', { argumentName: 'FILE' }),
    option('--cache=', { argumentName: 'DIR' }),
    option('--user=', { argumentName: 'USER' }),
    option('--kill=', { argumentName: 'SIGNAL' }),
    option('--evil=', { values: [HOSTILE], argumentName: HOSTILE, description: `\x1b]0;owned\x07${HOSTILE}` }),
    option('--evoke', { description: 'last' }),
  ],
  [
    command(['--tag='], [], { name: 'backup', description: 'save a snapshot' }),
    command([], [], { name: 'bare' }),
    command(['--terse'], [command(['--fetch'], [], { name: 'add' })], { name: 'remote' }),
    command([], [], { name: HOSTILE, description: HOSTILE }),
  ],
);
