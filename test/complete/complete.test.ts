import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { argumentKindOf } from '../../src/complete/argument-kind.js';
import { complete } from '../../src/complete/complete.js';
import { compile } from '../support/compile.js';
import { specOf } from '../support/options.js';
import { scratch } from '../support/scratch.js';

const completion = (spec, line) => complete(spec, line.split(' ').slice(0, -1), line.split(' ').at(-1));

/** The candidates as whole words, or else the kind. */
function offered(spec, line) {
  const { kind, stem, candidates } = completion(spec, line);
  return candidates.length > 0 ? candidates.map(({ text }) => stem + text).join(' ') : `${stem}<${kind}>`;
}

const script = (text) => specOf(join(scratch({ tool: text }), 'tool'));
const argparse = (lines) =>
  script(
    `#!/usr/bin/python3\nimport argparse\np = argparse.ArgumentParser(add_help=False)\n${lines}\np.parse_args()\n`,
  );
const usage = (text) => script(`#!/bin/sh\ncat <<END\n${text}\nEND\n`);

/** Reads one program, and checks what each line offers for it. */
function lines(title, read, table, more = () => {}) {
  describe(title, () => {
    const spec = {};
    beforeAll(async () => {
      Object.assign(spec, await read());
    });
    test.each(table)('%j offers %j', (line, expected) => expect(offered(spec, line)).toBe(expected));
    more((line) => completion(spec, line));
  });
}

lines(
  'getopt_long',
  () => specOf(compile('shell/catalog.c')),
  [
    ['--a', '--all'],
    ['--w', '--width='],
    ['--col', '--color'],
    ['---s', '<operand>'],
    ['-a', '-a'],
    ['-al', '<operand>'],
    ['-- --a', '<operand>'],
    ['-w -- --a', '--all'],
    ['-w --a', '<none>'],
    ['--wid --a', '<none>'],
    ['-w3 --a', '--all'],
    ['--width=3 --a', '--all'],
    ['--color --a', '--all'],
    ['--color a', '<operand>'],
    ['file - --a', '--all'],
    ['--color=a', '--color=always --color=auto'],
    ['--col=n', '--col=never'],
    ['--color=z', '<operand>'],
    ['--sort ', 'size time'],
    ['-xs si', 'size'],
    ['-xssi', '-xssize'],
    ['--input=a', '--input=<file>'],
    ['--cache ', '<directory>'],
    ['--from=', '<operand>'],
    ['-wno', '-w<none>'],
    ['-w./no', '-w<file>'],
    ['-xv', '-xva -xvw -xvs'],
    ['-xw', '-xw'],
    ['-xq', '<operand>'],
  ],
  (at) => {
    test('no space follows an option whose argument is optional', () => {
      expect(at('--col').candidates).toMatchObject([{ text: '--color', unfinished: true }]);
    });
    test('descriptions come without escape sequences', () => {
      expect(at('--al').candidates[0].description).toBe('show all of it');
    });
  },
);

lines('getopt_long_only', () => specOf(compile('shell/catalog.c', { flags: ['-O2', '-DLONG_ONLY'] })), [
  ['-al', '-all'],
  ['--al', '--all'],
  ['-width --a', '<none>'],
]);

lines(
  'a loop that compares whole words',
  () => script('#!/bin/sh\nfor w; do case $w in -a) ;; -b) ;; -c) ;; esac; done\n'),
  [
    ['-', '-a -b -c'],
    ['-ab', '<operand>'],
  ],
);

lines(
  'argparse',
  () =>
    argparse(`p.add_argument("--size", nargs=2, choices=["big", "small"])
p.add_argument("--tags", nargs="+", choices=["red", "green"])
p.add_argument("--color", nargs="?", choices=["on", "off"])
p.add_argument("--from", metavar="FILE", choices=["stdin"])
p.add_argument("project")
commands = p.add_subparsers()
commands.add_parser("backup", aliases=["b"], add_help=False).add_argument("--tag")
commands.add_parser("bare", add_help=False)`),
  [
    ['--si', '--size'],
    ['--size big s', 'small'],
    ['--size big small --c', '--color'],
    ['--size=b', '<operand>'],
    ['--tags red green r', 'red'],
    ['--tags red --c', '--color'],
    ['--color of', 'off'],
    ['--color --f', '--from='],
    ['ba', '<operand>'],
    ['demo ba', 'backup bare'],
    ['--color on demo ba', 'backup bare'],
    ['demo backup --', '--tag='],
    ['demo b --', '--tag='],
    ['demo bare --', '<operand>'],
    ['demo backup ba', '<operand>'],
  ],
  (at) => {
    test('files go beside values only for a file, and not beside a subcommand that is demanded', () => {
      expect(['--from st', '--color o', 'demo ba'].map((line) => at(line).withFiles)).toEqual([
        true,
        undefined,
        undefined,
      ]);
    });
  },
);

lines(
  'a program that is known by its usage text alone',
  () =>
    usage(`Usage: tool [OPTIONS] COMMAND

Commands:
  backup   Save a snapshot
  bare     Do nothing

Options:
  -a          all of them
  -b          be brief
  -c          count them
  --url URL   where to go

Options for backup:
  --tag=NAME  mark it`),
  [
    ['-ab', '-abc'],
    ['--u', '--url'],
    ['--url backup ba', 'backup bare'],
    ['file ba', '<operand>'],
    ['backup --', '--tag='],
    ['backup --url --t', '<operand>'],
    ['bare --u', '--url'],
  ],
  (at) => test('files go beside its subcommands', () => expect(at('ba').withFiles).toBe(true)),
);

lines(
  'long options with one dash, from a usage text',
  () =>
    usage(
      'Usage: tool [OPTIONS]\n  -H   follow some\n  -L   follow all\n  -name PATTERN   match it\n  -type {d,f}   the kind',
    ),
  [
    ['-n', '-name'],
    ['-HL', '<operand>'],
    ['-name -', '<operand>'],
    ['-type ', 'd f'],
    ['--n', '<operand>'],
  ],
);

lines(
  'a word after an option that may take one',
  () =>
    script(
      '#!/usr/bin/python3\nimport sys\nif "--repo" in sys.argv: pass\nprint("""Usage: tool COMMAND\n\nCommands:\n  backup   Save it\n  check    Check it\n""")\n',
    ),
  [['--repo here b', 'backup']],
);

test.each(
  Object.entries({
    file: ['FILE', '<filename>', 'LOG_FILE', 'logfile', 'PATH', 'FILE...', 'FILE|DIR', 'dir_or_file', 'DIR|URL'],
    directory: ['DIR', 'directory', 'OUTDIR', 'DIR_PATH'],
    user: ['USER', 'username', 'LOGIN'],
    group: ['GROUP'],
    host: ['HOST', 'remote-hostname'],
    pid: ['PID', 'PPID', 'pidlist'],
    signal: ['SIGNAL', 'sig'],
    none: ['N', 'NUM', 'BLOCK_SIZE', '<seconds>', 'WHEN', 'N|COUNT'],
    unknown: ['', 'NAME', 'string', 'N|NAME', 'FILE_TYPE', 'PROFILE', 'USER_AGENT', 'SIGNATURE', 'GHOST', 'RAPID'],
  }),
)('argument names of the kind %s', (kind, names) => {
  for (const argumentName of names) expect(argumentKindOf({ argumentName }) ?? 'unknown', argumentName).toBe(kind);
});
