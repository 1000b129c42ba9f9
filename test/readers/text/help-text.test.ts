import { describe, expect, test } from 'vitest';
import { optionNamed, spellings } from '../../support/options.js';
import { commandOptions, descriptions, fromHelp } from './support.js';

describe('an entry', () => {
  test.each([
    ['  -a, --all    show all', '--all -a'],
    ['  -a --all     show all', '--all -a'],
    ['  -a|--all     show all', '--all -a'],
    ['  --all (-a)   show all', '--all -a'],
    ['  -a  ......  --all\n            show all', '--all -a'],
    ['  -a,\n  --all   show all', '--all -a'],
    ['\t-a\tshow all', '-a'],
    ['  -a : show all', '-a'],
    ['  -a: show all', '-a'],
    ['  -a - show all', '-a'],
    ['  -a show all', '-a'],
    ['  --line-numbers  --LINE-NUMBERS\n     show all', '--LINE-NUMBERS --line-numbers'],
    ['\u00a0\u00a0-a\u00a0\u00a0show all', '-a'],
    ['  -a (show all)', '-a'],
    ['  -w, --width=COLS  show all', '--width= -w='],
    ['  -w <n>, --width <n>\n        show all', '--width= -w='],
    ['  -w, --width   #   : show all', '--width= -w='],
    ['  -w cols   show all', '-w='],
    ['  -w COLS show all', '-w='],
    ['  -w [ --width ] arg (=8)   show all', '--width= -w='],
    ['  -Idir   show all', '-I='],
    ['  -i[SUFFIX], --in-place[=SUFFIX]  show all', '--in-place[=] -i[=]'],
    ['  -geometry width height   show all', '-geometry='],
    ['  --[no-]cache   show all', '--cache --no-cache'],
    ['  --colo[u]  show all', '--colou'],
    ['  -d[isplay] <host>  show all', '-d= -display='],
    ['  -b[atch]  show all', '-b -batch'],
    ['  -d[file]  show all', '-d[=]'],
    ['  -1 .. -3   show all', '-1 -2 -3'],
    ['  \x1b[1m-a\x1b[0m   show\n       all', '-a'],
    ['  -\b-a\ba   show all', '-a'],
  ])('%j', (text, expected) => {
    const spec = fromHelp(text);
    expect(spellings(spec).join(' ')).toBe(expected);
    expect(new Set(Object.values(descriptions(spec)))).toEqual(new Set(['show all']));
  });

  test.each([
    ['--root DIR', 'DIR', true],
    ['--root=<dir>', 'dir', undefined],
    ['-r DIR, --root=DIR', 'DIR', undefined],
    ['--root=USER[:GROUP]', 'USER', undefined],
    ['--root=[+]NUM', 'NUM', undefined],
    ['--root[=FILE[,FILE...]]', 'FILE', undefined],
  ])('%s names its argument', (heading, argumentName, separate) => {
    const option = optionNamed(fromHelp(`  ${heading}  set it`), '--root');
    expect([option.argumentName, option.separate]).toEqual([argumentName, separate]);
  });
});

describe('a description', () => {
  test.each([
    ['Be quiet.  Say nothing.', 'Be quiet'],
    ['This option sorts by name.', 'sorts by name'],
    ['use N jobs (default: %d)', 'use N jobs'],
    ['write to %s, at 100%%', 'write to ..., at 100%'],
    ['match case-\n         insensitively', 'match case-insensitively'],
    ['the same as\n         --other and more', 'the same as --other and more'],
    ['choose a mode:\n           fast   at once', 'choose a mode'],
    ['be odd\n  sane   same as even', 'be odd'],
  ])('%j', (text, description) => {
    expect(descriptions(fromHelp(`  -a     ${text}`))).toEqual({ '-a': description });
  });

  test('may stand right under its option', () => {
    const text = '  --tabs  OR  -t\n  Indent with tabs, and\n  nothing else.\n  --bare\n\n  Then a remark follows.';
    expect(descriptions(fromHelp(text))).toEqual({
      '--tabs -t': 'Indent with tabs, and nothing else',
      '--bare': undefined,
    });
  });

  test('may start with another option, refer to the one above, or share its line with a second entry', () => {
    const text = '  --more, --plus   --info plus the details\n  --also   ditto\n  -n  never ask      -q  be quiet';
    expect(descriptions(fromHelp(text))).toEqual({
      '--more --plus': '--info plus the details',
      '--also': '--info plus the details',
      '-n': 'never ask',
      '-q': 'be quiet',
    });
  });
});

test('wrapped sentences, examples and code are no entries', () => {
  const text = `Mandatory arguments are needed, and so
--sentence is needed too
  --count;
    -moz-transform: scaleX(-1);
  --continued /dev/x \\
Examples:
  -x file    an example
Files:
  -o FILE    write it`;
  expect(spellings(fromHelp(text))).toEqual(['-o=']);
});

test.each([
  ['usage: tool [-46AaC] [-b address]\n            [-L [addr:]port] host', '-4 -6 -A -C -L= -a -b='],
  ['usage: tool [-v | --version] [--exec-path[=<path>]] [--dir=<path>]', '--dir= --exec-path[=] --version -v'],
  ['usage: tool [-display host] [-all] [-help] [-options ...]', '-all -display= -help'],
  ['usage: tool --list[-full]', '--list'],
  ['usage: tool [-k [-i] [-w]] name\n   or: tool -l [name]', '-i -k -l -w'],
  ['Usage:\n  tool [-abc] FILE\n\nRead -z twice.', '-a -b -c'],
])('the synopsis %j', (text, expected) => expect(spellings(fromHelp(text)).join(' ')).toBe(expected));

describe('values', () => {
  test.each([
    ['--x={fast,slow}  pace', 'fast slow'],
    ['--x <fast|slow>  pace', 'fast slow'],
    ['--x[=(yes|no)]  pace', 'yes no'],
    ["--x=WHEN  colour it; WHEN is 'always', 'never', or 'auto'", 'always never auto'],
    ['--x <WHEN>  colour it [possible values: auto, never]', 'auto never'],
    ['--x=WORD  sort by WORD: none (-U), size (-S), time', 'none size time'],
    ['--x=FMT  the format. Must be one of text or json.', 'text json'],
    ['--x=MODE  the mode (fast|slow)', 'fast slow'],
    ['--x=MODE  the mode:\n      fast   at once\n      slow   some day', 'fast slow'],
    [
      "--x[=WHEN]  colour it\n\nThe WHEN argument defaults to 'always' and can also be 'auto' or 'never'.",
      'always auto never',
    ],
    ['--x=FORMAT  write it\n\nFORMAT is one of the following:\n  gnu    new\n  v7     old', 'gnu v7'],
    ['--x=on   start\n  --x=off  stop', 'on off'],
  ])('%j', (text, values) => expect(optionNamed(fromHelp(`  ${text}`), '--x').values).toEqual(values.split(' ')));

  test.each([
    '--x=<file|dir>  read it',
    '--x <data|filename>  send it',
    '--x=<recipe>  cook it\n  --x=recipe  cook it again',
    '--x=script-file  run it\n  --x=WHAT  run that',
    '--x=UNIT  a unit (e.g. kb, mb, gb)',
    '--x=WHAT  this can be repeated or omitted.',
    '--x=FILE  read one of: a.txt, b.txt, c.txt',
    '--x=WHAT  do it (quickly, if possible)',
  ])('none in %j', (text) => expect(optionNamed(fromHelp(`  ${text}`), '--x').values).toBeUndefined());

  test('a letter that stands for one value takes no argument, and does not describe the long option', () => {
    const spec = fromHelp('  -p, --style=slash   add a slash\n  --style=WORD   set the style');
    expect(spellings(spec)).toEqual(['--style=', '-p']);
    expect(descriptions(spec)).toEqual({ '-p': 'add a slash', '--style': 'set the style' });
  });
});

describe('subcommands', () => {
  const list = 'Commands:\n  add FILE   Add a file\n  rm, remove   Remove it\n\nOptions:\n  -v   be loud\n';

  test('come from a list, with their own options kept apart', () => {
    const spec = fromHelp(`Usage: tool [OPTIONS] COMMAND\n\n${list}\nOptions for add:\n  -f   force it`);
    expect(spellings(spec)).toEqual(['-v']);
    expect(commandOptions(spec)).toEqual({ add: ['-f'], rm: [], remove: [] });
    expect(spec.subcommands[0].description).toBe('Add a file');
  });

  test('get no options of their own from a synopsis that shows only general ones', () => {
    const spec = fromHelp('Usage: tool add [-v] FILE\n       tool sync [-v] [-n]\n\n  -v   be loud');
    expect(commandOptions(spec)).toEqual({ add: [], sync: ['-v', '-n'] });
  });

  test('need a place in the synopsis', () => {
    expect(fromHelp(`Usage: tool [-c command] FILE\n\n${list}`).subcommands).toEqual([]);
  });

  test.each([
    ['Usage: tool add [-f] FILE\n       tool list [--all]\n       tool --version', { add: ['-f'], list: ['--all'] }],
    ['Usage: tool [--version] {add FILE | list}', { add: [], list: [] }],
    ['Usage: tool [--version] <command>\n\nCommands:\n  add, list', { add: [], list: [] }],
    ['Usage: tool [--version] source dest\n       tool file', {}],
  ])('in %j', (text, expected) => {
    expect(commandOptions(fromHelp(text))).toEqual(expected);
    expect(spellings(fromHelp(text))).toEqual(['--version']);
  });
});

test('rows of dashes lead from an option to its description', () => {
  const spec = fromHelp(`Options:
    -c, --carry-on   - - - - - Go on after an error, and
                               say so at the end.
    --max-parallel <number>  - Run this many at once.
    --path <string>  - - - - - Look for it here.
`);
  expect(descriptions(spec)).toEqual({
    '-c --carry-on': 'Go on after an error, and say so at the end',
    '--max-parallel': 'Run this many at once',
    '--path': 'Look for it here',
  });
});

test('a name with a sign in it is taken whole or not at all, and never as a fragment', () => {
  const { options } = fromHelp('Usage: tool\n  --disable-@files   read no lists\n  --with-$name   use it\n  -q   hush');
  expect(options.flatMap(({ names }) => names)).toEqual(['--disable-@files', '-q']);
});

test("clap's mark for an option that repeats ends its name, and constants that run together are no name", () => {
  const { options } = fromHelp(
    'Options:\n  -q, --quiet...\n          Say less\n  -h, --help\n          Help\n-n--number--base',
  );
  expect(options.flatMap(({ names }) => names)).toEqual(['-q', '--quiet', '-h', '--help']);
});
